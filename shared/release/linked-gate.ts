import type { Keyring } from '#shared/masking/identity.ts';
import type { Masks } from '#shared/masking/masks.ts';
import type { Link, Seat } from '#shared/network/link.ts';
import { Mailbox } from '#shared/network/mailbox.ts';
import { Mailroom, type SentEvent } from '#shared/network/mailroom.ts';
import { LinkedNetwork } from '#shared/network/network.ts';
import { Reducer } from '#shared/network/reducer.ts';
import type { Mixing } from '#shared/network/round-codecs.ts';
import { shareOf, type Share } from '#shared/network/shares.ts';
import { addNoise } from '#shared/privacy/noise.ts';
import { Clearance, GateError } from './clearance.ts';
import { FAILURE, HIGHEST_COLUMN, LAST_MODEL, MASK_KEYS, OFFER } from './declared/opening.ts';
import type { NoisyGate, RoundGate } from './gate.ts';
import { agreeOnKeys, type Opening } from './keys.ts';
import { agreeOnLevels, type Agreed, type Offer } from './levels.ts';
import { GUARDS, type Declared, type Guard, type Release } from './release.ts';

/** Parts the releases that travel in one message, in its topic. */
const AND = ', with ';

/** A frame left this agent. `holds` is what the plan declares of it. */
export type ReleaseEvent = SentEvent & { holds: string };

export interface LaneOptions {
  declared: readonly Declared[];
  observe?(event: ReleaseEvent): void;
  /** Awaited before each round and Newton step. */
  turn?(): Promise<void> | undefined;
}

/** One lane's only way to the neighbours. It is made once its user has consented. */
class LinkedGate implements RoundGate, NoisyGate {
  readonly seat: Seat;
  protected readonly clearance: Clearance;
  protected readonly mailbox: Mailbox;
  protected readonly reducer: Reducer;
  private masked?: LinkedNetwork;

  constructor(
    mailroom: Mailroom,
    private readonly lane: number,
    private readonly options: LaneOptions,
  ) {
    const words = new Map<string, string>();
    const holdsOf = (topic: string): string => {
      const parts = (): string[] => topic.split(AND).map((id) => this.clearance.find(id)?.holds ?? '');
      return words.get(topic) ?? words.set(topic, parts().join(' ')).get(topic)!;
    };
    this.seat = mailroom.seat;
    this.clearance = new Clearance(options.declared);
    this.clearance.pass(GUARDS.consent);
    this.mailbox = new Mailbox(mailroom, lane, (event) =>
      options.observe?.(Object.assign(event, { holds: holdsOf(event.topic) })),
    );
    this.reducer = new Reducer(this.mailbox, this.seat);
  }

  /** The rounds finished. */
  get round(): number {
    return this.mailbox.round;
  }

  /** The longest chain of messages that this lane has heard the end of. */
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

  admit(release: Release): void {
    this.clearance.admit(release, 'masked');
  }

  pass(guard: Guard): void {
    this.clearance.pass(guard);
  }

  turn(): Promise<void> | undefined {
    const held = this.options.turn?.();
    return held && this.mailbox.wait(held);
  }

  async sum(release: Release | readonly Release[], shares: readonly Share[]): Promise<Float64Array[]> {
    return this.network.sum(this.topicOf([release].flat(), 'masked'), shares);
  }

  sumAlong(
    release: Release | readonly Release[],
    shares: readonly Share[],
  ): () => Float64Array[] | undefined {
    return this.network.sumAlong(this.topicOf([release].flat(), 'masked'), shares);
  }

  async sumWithNoise(release: Release, values: Float64Array, deviation: number): Promise<Float64Array> {
    const topic = this.topicOf([release], 'noisy');
    const [totals] = await this.network.sum(topic, [shareOf(this, addNoise(values, deviation))]);
    return totals;
  }

  /** The vector is masked unless it is declared as a clear one. */
  exchange(release: Release, mixing: Mixing): Promise<Float64Array> {
    const isClear = this.clearance.find(release.id)?.form === 'clear round';
    const { id } = this.clearance.admit(release, isClear ? 'clear round' : 'round');
    const send = (): Promise<Float64Array> => this.network.exchange(id, mixing, !isClear);
    return this.turn()?.then(send) ?? send();
  }

  protected useMasks(masks: Masks): void {
    this.masked ??= new LinkedNetwork(this.seat, this.mailbox, this.reducer, masks.inLane(this.lane));
  }

  protected topicOf(releases: readonly Release[], form?: Release['form']): string {
    return releases.map((release) => this.clearance.admit(release, form).id).join(AND);
  }

  private get network(): LinkedNetwork {
    if (!this.masked) throw new GateError('Nothing can be masked before the keys are agreed.');
    return this.masked;
  }
}

/** The gate of one analysis. */
export class AnalysisGate extends LinkedGate {
  /** @param cleared resolves once the plan has its keys, and its cohort has been counted */
  constructor(
    mailroom: Mailroom,
    lane: number,
    options: LaneOptions,
    private readonly cleared: Promise<{ masks: Masks; depth: number }>,
  ) {
    super(mailroom, lane, options);
  }

  /** Takes up the chain of messages of whatever this lane had to wait for. */
  follow(depth: number): void {
    this.mailbox.depth = Math.max(this.mailbox.depth, depth);
  }

  /** After it, the lane can sum. */
  async open(): Promise<void> {
    const { masks, depth } = await this.cleared;
    this.follow(depth);
    this.useMasks(masks);
    this.pass(GUARDS.cohort);
  }

  /** Opens the lane too. It travels beside the keys, unless its names must wait for the cohort's counts. */
  async agreeOnLevels(own: Offer): Promise<Agreed> {
    const named = own.columns.flatMap(({ levels, release }) => (levels.length > 0 ? release : []));
    const parts = [
      ...new Set(named),
      ...(own.highestIndex ? [HIGHEST_COLUMN] : []),
      ...(own.start ? [LAST_MODEL] : []),
    ];
    if (parts.some(({ guard }) => !this.clearance.hasPassed(guard))) await this.open();
    const topic = this.topicOf(parts.length > 0 ? parts : [OFFER]);
    const agreed = await agreeOnLevels(this.reducer, this.seat.self === 0, topic, own);
    await this.open();
    return agreed;
  }

  /** Ends this analysis, and no other. */
  quit(error: unknown): void {
    this.clearance.admit(FAILURE);
    this.mailbox.quit(error);
  }
}

/** The gate of a whole plan in one epoch. It alone holds the agent's links. */
export class PlanGate extends LinkedGate {
  private readonly mailroom: Mailroom;
  private masks?: Masks;

  /** @param links one for each neighbour, by its index */
  constructor(seat: Seat, links: ReadonlyMap<number, Link>, analyses: number, options: LaneOptions) {
    const holds = options.declared.find(({ id }) => id === FAILURE.id)?.holds ?? '';
    const mailroom = new Mailroom(seat, links, 1 + analyses, (event) =>
      options.observe?.({ ...event, holds }),
    );
    super(mailroom, 0, options);
    this.mailroom = mailroom;
  }

  /** @param plan all agents must bring the same */
  async agreeOnKeys(plan: unknown, minCount: number, keyring?: Keyring): Promise<Opening> {
    const topic = this.topicOf([MASK_KEYS]);
    const { masks, ...opening } = await agreeOnKeys(this.reducer, this.seat, {
      topic,
      plan,
      minCount,
      keyring,
    });
    this.useMasks((this.masks = masks));
    return opening;
  }

  /** @param cleared resolves once the analyses may sum */
  gateOf(analysis: number, options: LaneOptions, cleared: Promise<unknown>): AnalysisGate {
    const opened = cleared.then(() => ({ masks: this.masks!, depth: this.depth }));
    // The plan answers for it, where a lane ends before it asks.
    opened.catch(() => {});
    return new AnalysisGate(this.mailroom, 1 + analysis, options, opened);
  }

  /** Ends this agent's part without a word to the others. */
  close(error: unknown): void {
    this.mailroom.close(error);
  }

  /** Ends the run for everyone, with a reason only if it tells nothing of this site's rows. */
  fail(error: unknown): void {
    this.mailroom.fail(error);
  }

  /** What has ended the run, if anything has. */
  get failure(): { error: unknown } | undefined {
    return this.mailroom.failure;
  }
}
