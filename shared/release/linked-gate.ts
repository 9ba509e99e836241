import type { Keyring } from '#shared/masking/identity.ts';
import type { Link, Seat } from '#shared/network/link.ts';
import { Mailbox, type SentEvent } from '#shared/network/mailbox.ts';
import { LinkedNetwork } from '#shared/network/network.ts';
import { Reducer } from '#shared/network/reducer.ts';
import type { Mixing } from '#shared/network/round-codecs.ts';
import { shareOf, type Share } from '#shared/network/shares.ts';
import { addNoise } from '#shared/privacy/noise.ts';
import type { Study } from '#shared/study/study.ts';
import { Clearance, GateError } from './clearance.ts';
import { releasesInOffer } from './declared/opening.ts';
import type { NoisyGate, RoundGate } from './gate.ts';
import { agree, type Offer } from './offer.ts';
import { GUARDS, type Declared, type Guard, type Release } from './release.ts';

/** Parts the releases that travel in one message, in its topic. */
const AND = ', with ';

/** A frame left this agent. `holds` is what the study declares of it. */
export type ReleaseEvent = SentEvent & { holds: string };

export interface GateOptions {
  seat: Seat;
  /** One for each neighbour, by its index. */
  links: ReadonlyMap<number, Link>;
  declared: readonly Declared[];
  observe?(event: ReleaseEvent): void;
  /** Awaited before each round and Newton step. */
  turn?(): Promise<void> | undefined;
}

/** An agent's only way to its neighbours in one epoch. It is made once its user has consented. */
export class LinkedGate implements RoundGate, NoisyGate {
  readonly seat: Seat;
  private readonly clearance: Clearance;
  private readonly mailbox: Mailbox;
  private readonly reducer: Reducer;
  private agreed?: LinkedNetwork;

  constructor(private readonly options: GateOptions) {
    const { seat, links, declared, observe } = options;
    const words = new Map<string, string>();
    const holdsOf = (topic: string): string => {
      const parts = (): string[] => topic.split(AND).map((id) => this.clearance.find(id)?.holds ?? '');
      return words.get(topic) ?? words.set(topic, parts().join(' ')).get(topic)!;
    };
    this.seat = seat;
    this.clearance = new Clearance(declared);
    this.clearance.pass(GUARDS.consent);
    this.mailbox = new Mailbox(seat, links, (event) =>
      observe?.(Object.assign(event, { holds: holdsOf(event.topic) })),
    );
    this.reducer = new Reducer(this.mailbox, seat);
  }

  /** The rounds finished. */
  get round(): number {
    return this.mailbox.round;
  }

  /** The longest chain of messages that this agent has heard the end of. */
  get depth(): number {
    return this.mailbox.depth;
  }

  /** That chain at the end of the last sum: the same number at every agent. */
  get exchanges(): number {
    return this.reducer.exchanges;
  }

  get span(): number {
    return this.reducer.tree.span;
  }

  get disagreement(): number {
    return this.network.disagreement;
  }

  /** The first exchange, and the only one without masks, since it yields their keys. */
  async agree(study: Study, own: Offer, keyring?: Keyring): Promise<Offer> {
    const { seat, mailbox, reducer } = this;
    const topic = this.topicOf(releasesInOffer(study, own));
    const { masks, ...agreed } = await agree(reducer, seat, study, topic, own, keyring);
    this.agreed = new LinkedNetwork(seat, mailbox, reducer, masks, study.roundMasks, this.options.turn);
    return agreed;
  }

  admit(release: Release): void {
    this.clearance.admit(release, 'masked');
  }

  pass(guard: Guard): void {
    this.clearance.pass(guard);
  }

  turn(): Promise<void> | undefined {
    return this.network.turn();
  }

  async sum(release: Release | readonly Release[], shares: readonly Share[]): Promise<Float64Array[]> {
    return this.network.sum(this.topicOf([release].flat(), 'masked'), shares);
  }

  sumAlong(release: Release, shares: readonly Share[]): () => Float64Array[] | undefined {
    return this.network.sumAlong(this.topicOf([release], 'masked'), shares);
  }

  async sumWithNoise(release: Release, values: Float64Array, deviation: number): Promise<Float64Array> {
    const topic = this.topicOf([release], 'noisy');
    const [totals] = await this.network.sum(topic, [shareOf(this, addNoise(values, deviation))]);
    return totals;
  }

  exchange(release: Release, mixing: Mixing): Promise<Float64Array> {
    return this.network.exchange(this.clearance.admit(release, 'round').id, mixing);
  }

  /** Ends this agent's part without a word to the others. */
  close(error: unknown): void {
    this.mailbox.close(error);
  }

  /** Ends the run for everyone, with a reason only if it tells nothing of this site's rows. */
  fail(error: unknown): void {
    this.mailbox.fail(error);
  }

  private topicOf(releases: readonly Release[], form?: Release['form']): string {
    return releases.map((release) => this.clearance.admit(release, form).id).join(AND);
  }

  private get network(): LinkedNetwork {
    if (!this.agreed) throw new GateError('Nothing can be masked before the keys are agreed.');
    return this.agreed;
  }
}
