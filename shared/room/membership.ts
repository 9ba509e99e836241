import * as v from 'valibot';
import type { Edge } from '#shared/graph/graph.ts';
import type { Wish } from '#shared/graph/wish.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import type { Connect, Line } from '#shared/mesh/socket.ts';
import type { Signer } from '#shared/masking/identity.ts';
import { Seal } from '#shared/masking/seal.ts';
import { jsonBytes, readJson } from '#shared/protocol/frame.ts';
import {
  digestOf,
  idSchema,
  MAX_AGENDA_LENGTH,
  PROTOCOL_VERSION,
  serverMessageSchema,
  type Charter,
  type ClientMessage,
  type Ice,
  type Presence,
  type ServerMessage,
  type Start,
} from '#shared/protocol/signaling.ts';
import { InputError } from '#shared/errors.ts';
import { onlyStudy, type Plan } from '#shared/plan/plan.ts';
import type { Study } from '#shared/study/study.ts';
import { Outlet } from '#shared/release/outlet.ts';
import { namesFounder } from './invitation.ts';
import { isGenuine, isHostKey, isOlder, mandateFor } from './mandate.ts';
import { BLANK_AGENDA, agendaSchema, termsOf, type Card, type Agenda, type Terms } from './notes.ts';
import { Passport } from './passport.ts';
import { nameOf, seatIds, wishOf, type Member, type Situation } from './situation.ts';
import { SERVER, type Traffic } from './traffic.ts';

export type Connection =
  | { is: 'connecting' | 'online' }
  /** `wasOnline`: the room is known, and only the server is missing. */
  | { is: 'offline'; wasOnline: boolean }
  | { is: 'refused'; reason: string };

export interface Credentials {
  secret: string;
  signer: Signer;
  token?: string;
  founds: boolean;
  charter: Charter | null;
}

export interface MembershipEvents {
  /** @param hasGap whether messages from the server may have been missed */
  change(hasGap: boolean): void;
  signal(from: string, epoch: number, data: unknown): void;
  parcel(from: string, box: string): void;
  /** A card to pass to the neighbours. */
  gossip(body: Uint8Array): void;
}

/** Stored charters were sealed under it. */
const AGENDA_LABEL = 'plan';

/** In place of the host's id, where the server names a peer that does not have the host's key. */
const UNKNOWN = 'unknown';

type Course = Partial<Pick<Agenda, 'epoch' | 'run'>>;

/** What a message from the server holds, opened. A card that fails its check is undefined. */
interface Checked {
  cards: (Card | undefined)[];
  agenda?: Agenda;
  isSigned?: boolean;
}

const gossipSchema = v.object({ peer: idSchema, card: v.string() });

/** A peer's dealings with the server: it seals what it sends, and believes only what opens and is signed. */
export class Membership {
  readonly self: string;
  connection: Connection = { is: 'connecting' };
  charter: Charter | null;
  agenda = BLANK_AGENDA;
  ice: Ice = { iceServers: [], iceTransportPolicy: 'all' };
  address: string | null = null;
  /** The last request that was turned down. */
  complaint?: string;
  /** Why the server's agenda is not taken, for as long as it is not. */
  dispute?: string;
  /** The last card or record that was refused. */
  forgery?: string;
  private digest = '';
  private host = '';
  /** The stored agenda, until the server's is known. */
  private recalled?: Agenda;
  private inbox: Promise<unknown> = Promise.resolve();
  private readonly passport: Passport;
  private study?: Study;
  private members = new Map<string, Member>();
  private readonly identities = new Map<string, string>();
  private readonly seal: Seal;
  readonly outlet: Outlet;
  private readonly line: Line;

  constructor(
    connect: Connect,
    private readonly credentials: Credentials,
    /** A change takes effect here at once. The others see it after `postCard`. */
    public card: Card,
    private readonly traffic: Traffic,
    private readonly events: MembershipEvents,
  ) {
    const { secret, signer, token, charter } = credentials;
    this.seal = new Seal(secret);
    this.passport = new Passport(secret, this.seal, signer, token);
    this.self = this.passport.id;
    this.identities.set(this.self, card.identity);
    this.charter = charter;
    this.recalled = charter ? this.agendaIn(charter) : undefined;
    this.findHost();
    this.line = connect({
      open: () => this.inTurn(undefined, () => this.greet()),
      message: (message) => this.receive(message),
      lost: () => this.inTurn(undefined, () => this.lose()),
    });
    this.outlet = new Outlet(this.line);
  }

  get situation(): Situation {
    const { self, host, agenda, digest, study, identities } = this;
    const connected = this.connection.is === 'online';
    const members = new Map(this.members).set(self, { card: this.card, online: true });
    const steerer = this.charter?.host ?? '';
    return { self, host, steerer, connected, agenda, digest, study, members, identities };
  }

  postCard(): void {
    const card = this.sealedCard();
    if (this.connection.is === 'online') this.post({ type: 'card', card });
    else this.events.gossip(jsonBytes({ peer: this.self, card }));
  }

  /**
   * Signs new terms, which only the host's key can.
   * @param heir the key that is the host's from now on
   */
  postTerms(changes: Partial<Terms>, course: Course = {}, heir?: string): void {
    const { secret, signer } = this.credentials;
    const terms = { ...termsOf(this.agenda), ...changes, edition: this.agenda.edition + 1 };
    this.postAgenda({
      ...terms,
      ...course,
      mandate: mandateFor(secret, signer, this.agenda.mandate, terms, heir),
    });
  }

  /** It takes effect here at once too, and is sent again if the server missed it. */
  postAgenda(changes: Partial<Agenda>): void {
    const agenda = { ...this.agenda, ...changes, serial: this.agenda.serial + 1, author: this.self };
    const { serial, author, epoch, run, mandate } = agenda;
    const box = this.seal.close(AGENDA_LABEL, { serial, author, epoch, run, mandate });
    this.complaint = undefined;
    if (box.length > MAX_AGENDA_LENGTH) {
      if (agenda.plan && this.host === this.self) this.postTerms({ plan: null }, { run: null });
      this.complaint = 'The study is too large to send. Use fewer columns, or shorter names.';
      return;
    }
    this.adopt(agenda);
    const start = run && run.state !== 'gathering' ? startOf(epoch, seatIds(run), wishOf(agenda, run)) : null;
    this.request({ type: 'agenda', agenda: box, start });
  }

  signal(to: string, epoch: number, data: unknown): void {
    this.request({
      type: 'signal',
      to,
      epoch,
      box: this.seal.close(signalLabel(this.self, to, epoch), data),
    });
  }

  request(message: ClientMessage): void {
    if (this.connection.is === 'online') this.post(message);
  }

  /** A card that a neighbour passed on. */
  overhear(body: Uint8Array): void {
    const { peer, card: box } = readJson(body, gossipSchema);
    if (peer === this.self || !this.members.has(peer)) return;
    this.inTurn(this.passport.open(peer, box), (card) => {
      const known = this.members.get(peer);
      if (!known || (card && card.stamp <= known.card.stamp)) return;
      if (this.meet({ peer, card: box, online: known.online }, card)) this.events.gossip(body);
      this.events.change(false);
    });
  }

  close(reason: string): void {
    this.connection = { is: 'refused', reason };
    this.line.close();
  }

  private sealedCard(): string {
    this.outlet.admitCard(this.card);
    return this.passport.close(this.card);
  }

  private post(message: ClientMessage): void {
    const { id, holds } = this.outlet.post(message);
    const onCard = 'card' in message ? this.outlet.admitCard(this.card).map((field) => field.holds) : [];
    const about = { kind: 'signaling', topic: id, holds: [holds, ...onCard].join(' ') };
    this.traffic.note(about, SERVER, JSON.stringify(message).length);
  }

  private greet(): void {
    const { founds } = this.credentials;
    const { charter, seal } = this;
    const { token, tag } = this.passport;
    this.post({
      type: 'hello',
      version: PROTOCOL_VERSION,
      room: seal.room,
      token,
      tag,
      card: this.sealedCard(),
      founds,
      charter,
    });
  }

  private lose(): void {
    if (this.connection.is === 'offline') return;
    this.connection = { is: 'offline', wasOnline: this.connection.is === 'online' };
    this.events.change(false);
  }

  /** Signatures are checked side by side, but all that happens takes effect in the order of its coming. */
  private inTurn<T>(checking: T | Promise<T>, act: (checked: T) => void): void {
    const turn = Promise.all([checking, this.inbox]);
    this.inbox = turn;
    void turn.then(([checked]) => this.connection.is === 'refused' || act(checked));
  }

  private receive(raw: unknown): void {
    const { success, output: message } = v.safeParse(serverMessageSchema, raw, { abortEarly: true });
    const reason = 'The server sent something that this version does not understand: please reload.';
    const taken: ServerMessage = success ? message : { type: 'refused', reason, final: true };
    this.inTurn(this.check(taken), (checked) => {
      if (taken.type === 'signal') return this.hear(taken);
      if (taken.type === 'parcel') return this.events.parcel(taken.from, taken.box);
      this.note(taken, checked);
      this.events.change(taken.type === 'welcome');
    });
  }

  private async check(message: ServerMessage): Promise<Checked> {
    const roster = message.type === 'welcome' ? message.roster : message.type === 'presence' ? [message] : [];
    const cards = roster.map(({ peer, card }) =>
      card === null ? undefined : this.passport.open(peer, card),
    );
    const agenda = 'charter' in message ? this.agendaIn(message.charter) : undefined;
    const isKnown = agenda && JSON.stringify(agenda.mandate) === JSON.stringify(this.agenda.mandate);
    const isSigned = agenda && (isKnown || (await isGenuine(this.credentials.secret, agenda.mandate)));
    return { cards: await Promise.all(cards), agenda, isSigned };
  }

  private agendaIn({ agenda }: Charter): Agenda | undefined {
    return agenda === null ? BLANK_AGENDA : this.seal.open(AGENDA_LABEL, agenda, agendaSchema);
  }

  private hear({ from, epoch, box }: Extract<ServerMessage, { type: 'signal' }>): void {
    const data = this.seal.open(signalLabel(from, this.self, epoch), box, v.looseObject({}));
    if (data) this.events.signal(from, epoch, data);
  }

  private note(message: ServerMessage, checked: Checked): void {
    switch (message.type) {
      case 'welcome': {
        const earlier = this.members;
        [this.connection, this.address, this.members] = [{ is: 'online' }, message.address, new Map()];
        message.roster.forEach((presence, at) => this.meet(presence, checked.cards[at]));
        // After a restart the others are still on their way back.
        for (const id of seatIds(this.agenda.run)) {
          const card = earlier.get(id)?.card;
          if (card && !this.members.has(id)) this.members.set(id, { card, online: false });
        }
        this.postCard();
        return this.follow(message, checked);
      }
      case 'charter':
        return this.follow(message, checked);
      case 'presence':
        return void this.meet(message, checked.cards[0]);
      case 'refused':
        if (message.final) this.close(message.reason);
        else this.complaint = message.reason;
    }
  }

  /** Returns whether the card is taken. */
  private meet({ peer, card: box, online }: Presence, card?: Card): boolean {
    const known = this.members.get(peer)?.card;
    if (!card || card.identity !== (this.identities.get(peer) ?? card.identity)) {
      if (box !== null) {
        const name = known ? nameOf(this.situation, peer) : 'a newcomer';
        this.forgery = `A card in the name of ${name} is refused: it was altered, or not signed by that peer’s key.`;
      }
      if (box !== null && known) this.members.set(peer, { card: known, online });
      else this.members.delete(peer);
      return false;
    }
    // The server's copy of an absent peer's card may be older than what came over the links.
    this.members.set(peer, { card: !online && known && known.stamp > card.stamp ? known : card, online });
    if (!this.identities.has(peer)) {
      this.identities.set(peer, card.identity);
      this.findHost();
    }
    return true;
  }

  private follow(message: Extract<ServerMessage, { ice: Ice }>, { agenda, isSigned }: Checked): void {
    const { charter, ice, type } = message;
    const [before, held, steers] = [this.charter, this.recalled ?? this.agenda, charter.host === this.self];
    [this.charter, this.ice, this.dispute, this.recalled] = [charter, ice, undefined, undefined];
    if (!agenda)
      return this.close(
        'The room’s study was altered, or is of another version: please reload the page on every device.',
      );
    const isOwn = steers && (agenda.author === this.self || agenda === BLANK_AGENDA);
    if (isSigned && isOwn && agenda.serial < this.agenda.serial) {
      if (type === 'welcome') this.postAgenda({});
    } else if (!isSigned || isOlder(agenda, held)) {
      // The stored copy stays the one that was believed.
      this.charter = { ...charter, agenda: before?.agenda ?? null, assignment: null };
      this.adopt({ ...held, run: steers && held === this.agenda ? held.run : null });
      if (steers) this.postAgenda({});
      else
        this.dispute = `A plan that came by way of ${this.members.get(agenda.author)?.card.name ?? 'the server'} is refused: ${isSigned ? 'it is older than the one that you hold' : 'the host did not sign it'}.`;
    } else if (
      agenda.serial !== this.agenda.serial ||
      agenda.author !== this.agenda.author ||
      agenda.edition !== this.agenda.edition
    )
      this.adopt(agenda);
    this.findHost();
  }

  private findHost(): void {
    const [{ secret }, founder] = [this.credentials, this.charter?.founder];
    if (!founder || !namesFounder(secret)) return void (this.host = founder ?? '');
    const { mandate } = this.recalled ?? this.agenda;
    const [holder] = [...this.identities].find(([, key]) => isHostKey(secret, mandate, key)) ?? [];
    this.host = holder ?? (this.identities.has(founder) ? UNKNOWN : founder);
  }

  private adopt(agenda: Agenda): void {
    // An unchanged plan keeps its identity, which spares the page from reviewing it again.
    const isSamePlan = JSON.stringify(agenda.plan) === JSON.stringify(this.agenda.plan);
    this.agenda = isSamePlan ? { ...agenda, plan: this.agenda.plan } : agenda;
    if (!isSamePlan) this.study = agenda.plan ? soundStudy(agenda.plan) : undefined;
    this.digest = agenda.plan
      ? digestOf(JSON.stringify([agenda.plan, agenda.topology, agenda.coordinator]))
      : '';
    this.findHost();
  }
}

function soundStudy(plan: Plan): Study | undefined {
  try {
    return onlyStudy(plan);
  } catch (error) {
    // The site's own check of the plan says why.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The seed also draws folds and held-out rows, so it stays here: the server gets only the links drawn from it. */
function startOf(epoch: number, seats: string[], { size, topology, seed, avoid }: Wish): Start {
  const pairs = (edges: readonly Edge[]): Start['avoid'] => edges.map(([a, b]) => [a, b]);
  const drawn = topology === 'random' ? pairs(buildTopology(topology, size, seed).edges) : undefined;
  return { epoch, seats, topology, drawn, avoid: pairs(avoid) };
}

const signalLabel = (from: string, to: string, epoch: number): string => `signal ${from} ${to} ${epoch}`;
