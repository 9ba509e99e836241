import { InputError, messageOf, RunError } from '#shared/errors.ts';
import type { Outcome } from '#shared/agent/events.ts';
import { RelayedError } from '#shared/network/mailbox.ts';
import { neighboursOf } from '#shared/graph/graph.ts';
import { Channel } from '#shared/mesh/channel.ts';
import type { Dial } from '#shared/mesh/wire.ts';
import type { Ice } from '#shared/protocol/signaling.ts';
import { MAX_REASON, type LinkReport, type Turn } from './notes.ts';
import type { Job, Report, Runner, RunningAgent } from './runner.ts';
import type { Traffic } from './traffic.ts';

/** Links outlive their epoch by this long, so that its last words get through. */
const LINGER_MS = 2_000;

export type Ending =
  | { state: 'done'; outcome: Outcome }
  /** `message` is for this peer; `shareable` quotes no cell. */
  | { state: 'failed'; message: string; shareable: string }
  | { state: 'stopped' | 'lost' };

export interface Surroundings {
  dial: Dial;
  ice: Ice;
  runner: Runner;
  traffic: Traffic;
  signal(to: number, data: unknown): void;
  gossip(body: Uint8Array): void;
  /** Just before the agent first touches the rows. */
  onLaunch(): void;
  onReport(report: Report): void;
  onChange(): void;
}

const ASIDES = { ping: 'heartbeats', gossip: 'sealed cards, while the server is away' };

/** One peer's part in one epoch: it connects to its neighbours, then runs the agent over those links. */
export class Attempt {
  ending?: Ending;
  private readonly channels = new Map<number, Channel>();
  private agent?: RunningAgent;
  private delay = 0;
  /** The links as they were when the epoch was closed. */
  private lastLinks?: LinkReport[];

  constructor(
    readonly job: Job,
    private readonly around: Surroundings,
  ) {}

  connect(): void {
    const { self, graph, names } = this.job.seat;
    const { dial, ice, traffic } = this.around;
    try {
      for (const to of neighboursOf(graph)[self]) {
        const channel = new Channel(
          dial,
          { initiator: self < to, ice },
          {
            signal: (data) => this.around.signal(to, data),
            gossip: this.around.gossip,
            change: () => this.changed(),
            fault: ({ message }) =>
              this.fail(new RunError(`${names[to]} sent ${message}. Run again, or go on without that peer.`)),
            sent: (tag, bytes) => traffic.note('link', ASIDES[tag], names[to], bytes),
          },
        );
        this.channels.set(to, channel);
      }
    } catch (error) {
      this.fail(new RunError(`WebRTC is not available here: ${messageOf(error)}`));
    }
    this.changed();
  }

  get turn(): Turn {
    const { ending } = this;
    const reason = ending?.state === 'failed' ? ending.shareable.slice(0, MAX_REASON) : undefined;
    return { epoch: this.job.seat.epoch, state: ending?.state ?? 'working', reason, links: this.links };
  }

  get hasLaunched(): boolean {
    return this.agent !== undefined;
  }

  private get links(): LinkReport[] {
    return (
      this.lastLinks ??
      [...this.channels].map(([to, { state, relayed, roundTrip }]) => ({
        to,
        state,
        relayed,
        roundTrip: roundTrip && Number(roundTrip.toPrecision(2)),
      }))
    );
  }

  signal(from: number, data: unknown): void {
    this.channels.get(from)?.signal(data);
  }

  gossip(body: Uint8Array): void {
    for (const channel of this.channels.values()) channel.gossip(body);
  }

  excuse(): void {
    for (const channel of this.channels.values()) channel.excuse();
  }

  tick(elapsed: number): void {
    if (!this.lastLinks) for (const channel of this.channels.values()) channel.tick(elapsed);
  }

  pace(delay: number): void {
    this.delay = delay;
    this.agent?.pace(delay);
  }

  end(ending: Ending): void {
    if (this.ending) return;
    this.ending = ending;
    this.agent?.stop();
    this.around.onChange();
  }

  /** Until this is called, a peer that is done keeps its links: its neighbours may still need its last frames. */
  close(linger = LINGER_MS): void {
    const isFirst = !this.lastLinks;
    this.lastLinks = this.links;
    this.end({ state: 'lost' });
    const hangUp = (): void => this.channels.forEach((channel) => channel.close());
    if (linger === 0) hangUp();
    else if (isFirst) setTimeout(hangUp, linger);
  }

  private changed(): void {
    if (this.lastLinks) return;
    const { seat } = this.job;
    const open = [...this.channels.values()].filter(({ state }) => state === 'open');
    if (!this.agent && !this.ending && open.length === seat.weights.length) this.launch();
    this.around.onChange();
  }

  private launch(): void {
    this.around.onLaunch();
    this.agent = this.around.runner(this.job, this.channels, this.around.onReport);
    this.agent.pace(this.delay);
    this.agent.outcome.then(
      (outcome) => this.end({ state: 'done', outcome }),
      (error: unknown) => this.fail(error),
    );
  }

  private fail(error: unknown): void {
    const { names, self } = this.job.seat;
    const message = messageOf(error);
    const told = error instanceof InputError ? error.shareable : message;
    const shareable = error instanceof RelayedError ? message : `${names[self]} reports: ${told}`;
    this.end({ state: 'failed', message, shareable });
  }
}
