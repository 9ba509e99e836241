import * as v from 'valibot';
import { isOwnFault, messageOf, OWN_FAULT, RelayedError, RunError } from '#shared/errors.ts';
import {
  bundleOf,
  decodeFrame,
  encodeFrame,
  FrameError,
  framesIn,
  jsonBytes,
  readJson,
  type Frame,
  type FrameKind,
} from '#shared/protocol/frame.ts';
import type { Link, Seat } from './link.ts';

/** In lock step an honest neighbour is never this many frames ahead. */
const MAX_QUEUED = 4;
const MAX_REASON = 2_000;
/** A larger frame gains nothing by company, and a bundle must stay within the largest frame. */
const MOST_BUNDLED_BYTES = 2 ** 18;
/** Lanes that one bundle woke all send within so many microtasks of each other. A timer would be clamped in a hidden tab. */
const QUIET_TICKS = 24;

const abortSchema = v.object({
  origin: v.pipe(v.number(), v.integer(), v.minValue(0)),
  /** Null for a fault of that agent's own. */
  reason: v.nullable(v.pipe(v.string(), v.maxLength(MAX_REASON))),
});
type Abort = v.InferOutput<typeof abortSchema>;

/** What a link delivered cannot be used. Only one agent may know of it, so it ends the whole run. */
export class WireError extends RunError {}

export interface Letter {
  kind: FrameKind;
  /** What it is about, in a few words. */
  topic: string;
  payload: Uint8Array;
  /** The payload as a transcript shows it. */
  values: () => unknown[];
  /** The masked words of a round, which are all that leaves: its `values` stay with the sender. */
  wire?: () => number[];
  /** Of a round: the typical sizes that all agents know, in multiples of which the masked words count. */
  sizes?: Float64Array;
}

/** A frame left this agent. */
export type SentEvent = Letter & { type: 'sent'; to: number; bytes: number };

export interface Inbox {
  queue: Frame[];
  wake?: () => void;
}

export const abortLetter = (news: Abort): Letter => ({
  kind: 'abort',
  topic: 'that the run failed',
  payload: jsonBytes(news),
  values: () => [news],
});

/**
 * An agent's links, which its lanes share. Lane 0 is the plan's, and each analysis has the next. It sorts what
 * arrives, bundles what leaves at one time, and spreads the news of a failure of the whole run.
 */
export class Mailroom {
  failure?: { error: unknown };
  /** By lane: ends its wait when the run fails. */
  readonly interrupts: ((error: unknown) => void)[] = [];
  private readonly inboxes: Map<number, Inbox>[];
  private readonly outboxes = new Map<number, Uint8Array[]>();
  private quietTicks?: number;
  private readonly relayed = new WeakMap<object, Abort>();

  constructor(
    readonly seat: Seat,
    private readonly links: ReadonlyMap<number, Link>,
    lanes: number,
    private readonly observe: (event: SentEvent) => void,
  ) {
    this.inboxes = Array.from(
      { length: lanes },
      () => new Map(this.neighbours.map((peer) => [peer, { queue: [] }])),
    );
    for (const [peer, link] of links) link.listen((bytes) => this.accept(peer, bytes));
  }

  get neighbours(): number[] {
    return [...this.links.keys()];
  }

  inboxOf(lane: number, peer: number): Inbox {
    const inbox = this.inboxes[lane].get(peer);
    if (!inbox) throw new WireError(`There is no link to ${this.seat.names[peer]}.`);
    return inbox;
  }

  post(to: number, frame: Uint8Array): void {
    const link = this.links.get(to);
    if (!link) throw new WireError(`There is no link to ${this.seat.names[to]}.`);
    if (this.inboxes.length <= 2) return link.send(frame);
    if (frame.length > MOST_BUNDLED_BYTES) {
      this.flush();
      return link.send(frame);
    }
    this.outboxes.set(to, [...(this.outboxes.get(to) ?? []), frame]);
    const isWatched = this.quietTicks !== undefined;
    this.quietTicks = 0;
    if (!isWatched) void this.flushOnceQuiet();
  }

  /** Ends this agent's part without a word to the others, who learn of a stop or a new epoch from the room. */
  close(error: unknown): void {
    this.flush();
    const failure = (this.failure ??= { error });
    this.interrupts.forEach((interrupt) => interrupt(failure.error));
  }

  /** Ends the run for everyone. */
  fail(error: unknown, from?: number): void {
    if (this.failure) return;
    this.close(error);
    const letter = abortLetter(this.newsOf(error));
    const frame = encodeFrame({ ...letter, epoch: this.seat.epoch, round: 0, depth: 0 });
    for (const [to, link] of this.links) {
      if (to === from) continue;
      this.observe({ ...letter, type: 'sent', to, bytes: frame.length });
      link.send(frame);
    }
  }

  /** It has a reason only if that tells nothing of this site's rows. */
  newsOf(error: unknown): Abort {
    const reason = isOwnFault(error) ? null : messageOf(error).slice(0, MAX_REASON);
    return this.relayed.get(error as object) ?? { origin: this.seat.self, reason };
  }

  errorIn({ payload }: Frame, from: number): RelayedError {
    const news = readJson(payload, abortSchema);
    const origin = news.origin < this.seat.names.length ? news.origin : from;
    const error = new RelayedError(
      `${this.seat.names[origin]} ${news.reason === null ? OWN_FAULT : `reports: ${news.reason}`}`,
    );
    this.relayed.set(error, news);
    return error;
  }

  blame(peer: number, error: unknown): unknown {
    if (!(error instanceof FrameError)) return error;
    return new WireError(
      `${this.seat.names[peer]} sent ${error.message}. Run again, or go on without that peer.`,
    );
  }

  private async flushOnceQuiet(): Promise<void> {
    while ((this.quietTicks = (this.quietTicks ?? 0) + 1) < QUIET_TICKS) await undefined;
    this.quietTicks = undefined;
    try {
      this.flush();
    } catch (error) {
      this.close(error);
    }
  }

  private flush(): void {
    for (const [to, frames] of this.outboxes) {
      this.outboxes.delete(to);
      this.links.get(to)?.send(frames.length === 1 ? frames[0] : bundleOf(this.seat.epoch, frames));
    }
  }

  private accept(from: number, bytes: Uint8Array): void {
    if (this.failure) return;
    try {
      const frame = decodeFrame(bytes);
      if (frame.epoch < this.seat.epoch) return;
      for (const each of frame.kind === 'bundle' ? framesIn(frame) : [frame]) this.sort(from, each);
    } catch (error) {
      this.fail(this.blame(from, error));
    }
  }

  private sort(from: number, frame: Frame): void {
    const { kind, epoch, lane = 0 } = frame;
    if (epoch !== this.seat.epoch) throw new FrameError('a frame of a later epoch');
    if (lane >= this.inboxes.length) throw new FrameError('a frame of an analysis that the plan lacks');
    if (kind === 'abort' && lane === 0) return this.fail(this.errorIn(frame, from), from);
    const inbox = this.inboxOf(lane, from);
    if (inbox.queue.push(frame) > MAX_QUEUED) throw new FrameError('frames out of turn');
    inbox.wake?.();
  }
}
