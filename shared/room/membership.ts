import * as v from 'valibot';
import type { Edge } from '#shared/graph/graph.ts';
import type { Wish } from '#shared/graph/wish.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import type { Connect, Line } from '#shared/mesh/socket.ts';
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
import { BLANK_AGENDA, cardSchema, agendaSchema, type Card, type Agenda } from './notes.ts';
import { seatIds, wishOf, type Member, type Situation } from './situation.ts';
import { SERVER, type Traffic } from './traffic.ts';

export type Connection =
  | { is: 'connecting' | 'online' }
  /** `wasOnline`: the room is known, and only the server is missing. */
  | { is: 'offline'; wasOnline: boolean }
  | { is: 'refused'; reason: string };

export interface Credentials {
  secret: string;
  token: string;
  founds: boolean;
  charter: Charter | null;
}

export interface MembershipEvents {
  /** @param hasGap whether messages from the server may have been missed */
  change(hasGap: boolean): void;
  signal(from: string, epoch: number, data: unknown): void;
  /** A card to pass to the neighbours. */
  gossip(body: Uint8Array): void;
}

/** Stored charters were sealed under it. */
const AGENDA_LABEL = 'plan';

const gossipSchema = v.object({ peer: idSchema, card: v.string() });

/** A peer's dealings with the server: it seals what it sends, and believes only what opens. */
export class Membership {
  readonly self: string;
  connection: Connection = { is: 'connecting' };
  charter: Charter | null;
  agenda = BLANK_AGENDA;
  ice: Ice = { iceServers: [], iceTransportPolicy: 'all' };
  address: string | null = null;
  /** The last request that was turned down. */
  complaint?: string;
  private digest = '';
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
    this.self = digestOf(credentials.token);
    this.identities.set(this.self, card.identity);
    this.seal = new Seal(credentials.secret);
    this.charter = credentials.charter;
    this.line = connect({
      open: () => this.greet(),
      message: (message) => this.receive(message),
      lost: () => this.lose(),
    });
    this.outlet = new Outlet(this.line);
  }

  get situation(): Situation {
    const { self, agenda, digest, study, identities } = this;
    const connected = this.connection.is === 'online';
    const members = new Map(this.members).set(self, { card: this.card, online: true });
    const { founder: host = '', host: steerer = '' } = this.charter ?? {};
    return { self, host, steerer, connected, agenda, digest, study, members, identities };
  }

  postCard(): void {
    const card = this.sealedCard();
    if (this.connection.is === 'online') this.post({ type: 'card', card });
    else this.events.gossip(jsonBytes({ peer: this.self, card }));
  }

  /** The host's agenda takes effect here at once too, and is sent again if the server missed it. */
  postAgenda(changes: Partial<Agenda>): void {
    const agenda = { ...this.agenda, ...changes, serial: this.agenda.serial + 1, author: this.self };
    const box = this.seal.close(AGENDA_LABEL, agenda);
    this.complaint = undefined;
    if (box.length > MAX_AGENDA_LENGTH) {
      this.complaint = 'The study is too large to send. Use fewer columns, or shorter names.';
      return this.postAgenda({ plan: null, run: null });
    }
    this.adopt(agenda);
    const { run, epoch } = agenda;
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
    const [known, card] = [this.members.get(peer), this.seal.open(`card ${peer}`, box, cardSchema)];
    if (peer === this.self || !known || !card || card.stamp <= known.card.stamp) return;
    this.members.set(peer, { ...known, card });
    this.events.gossip(body);
    this.events.change(false);
  }

  close(reason: string): void {
    this.connection = { is: 'refused', reason };
    this.line.close();
  }

  private sealedCard(): string {
    this.outlet.admitCard(this.card);
    return this.seal.close(`card ${this.self}`, this.card);
  }

  private post(message: ClientMessage): void {
    const { id, holds } = this.outlet.post(message);
    const onCard = 'card' in message ? this.outlet.admitCard(this.card).map((field) => field.holds) : [];
    const about = { kind: 'signaling', topic: id, holds: [holds, ...onCard].join(' ') };
    this.traffic.note(about, SERVER, JSON.stringify(message).length);
  }

  private greet(): void {
    const { token, founds } = this.credentials;
    const { charter, seal } = this;
    this.post({
      type: 'hello',
      version: PROTOCOL_VERSION,
      room: seal.room,
      token,
      card: this.sealedCard(),
      founds,
      charter,
    });
  }

  private lose(): void {
    if (this.connection.is === 'refused' || this.connection.is === 'offline') return;
    this.connection = { is: 'offline', wasOnline: this.connection.is === 'online' };
    this.events.change(false);
  }

  private receive(raw: unknown): void {
    if (this.connection.is === 'refused') return;
    const parsed = v.safeParse(serverMessageSchema, raw, { abortEarly: true });
    if (parsed.success && parsed.output.type === 'signal') return this.hear(parsed.output);
    if (parsed.success) this.note(parsed.output);
    else this.close('The server sent something that this version does not understand: please reload.');
    this.events.change(parsed.success && parsed.output.type === 'welcome');
  }

  private hear({ from, epoch, box }: Extract<ServerMessage, { type: 'signal' }>): void {
    const data = this.seal.open(signalLabel(from, this.self, epoch), box, v.looseObject({}));
    if (data) this.events.signal(from, epoch, data);
  }

  private note(message: ServerMessage): void {
    switch (message.type) {
      case 'welcome': {
        const earlier = this.members;
        [this.connection, this.address, this.members] = [{ is: 'online' }, message.address, new Map()];
        for (const presence of message.roster) this.meet(presence);
        // After a restart the others are still on their way back.
        for (const id of seatIds(this.agenda.run)) {
          const card = earlier.get(id)?.card;
          if (card && !this.members.has(id)) this.members.set(id, { card, online: false });
        }
        this.postCard();
        if (this.follow(message)) this.postAgenda({});
        return;
      }
      case 'charter':
        return void this.follow(message);
      case 'presence':
        return this.meet(message);
      case 'refused':
        if (message.final) this.close(message.reason);
        else this.complaint = message.reason;
    }
  }

  private meet({ peer, card: box, online }: Presence): void {
    const card = box === null ? undefined : this.seal.open(`card ${peer}`, box, cardSchema);
    const known = this.members.get(peer)?.card;
    if (card && !this.identities.has(peer)) this.identities.set(peer, card.identity);
    // The server's copy of an absent peer's card may be older than what came over the links.
    if (card)
      this.members.set(peer, { card: !online && known && known.stamp > card.stamp ? known : card, online });
    else this.members.delete(peer);
  }

  /** Returns whether this peer is a host whose own agenda is ahead of the server's. */
  private follow({ charter, ice }: { charter: Charter; ice: Ice }): boolean {
    [this.charter, this.ice] = [charter, ice];
    const agenda =
      charter.agenda === null ? BLANK_AGENDA : this.seal.open(AGENDA_LABEL, charter.agenda, agendaSchema);
    if (!agenda) {
      this.close('The room’s study cannot be read by this version: please reload the page on every device.');
      return false;
    }
    const isOwn = charter.host === this.self && (agenda.author === this.self || agenda === BLANK_AGENDA);
    if (isOwn && agenda.serial < this.agenda.serial) return true;
    if (agenda.serial !== this.agenda.serial || agenda.author !== this.agenda.author) this.adopt(agenda);
    return false;
  }

  private adopt(agenda: Agenda): void {
    // An unchanged plan keeps its identity, which spares the page from reviewing it again.
    const isSamePlan = JSON.stringify(agenda.plan) === JSON.stringify(this.agenda.plan);
    this.agenda = isSamePlan ? { ...agenda, plan: this.agenda.plan } : agenda;
    if (!isSamePlan) this.study = agenda.plan ? soundStudy(agenda.plan) : undefined;
    this.digest = agenda.plan ? digestOf(JSON.stringify([agenda.plan, agenda.topology])) : '';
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
