import { concatBytes } from '@noble/hashes/utils.js';
import * as v from 'valibot';
import { isOwnFault, messageOf, OWN_FAULT, RelayedError, RunError } from '#shared/errors.ts';
import {
  decodeFrame,
  encodeFrame,
  FrameError,
  jsonBytes,
  readJson,
  type Frame,
  type FrameKind,
} from '#shared/protocol/frame.ts';
import type { Link, Seat } from './link.ts';

/** In lock step an honest neighbour is never this many frames ahead. */
const MAX_QUEUED = 4;
const MAX_REASON = 2_000;

const abortSchema = v.object({
  origin: v.pipe(v.number(), v.integer(), v.minValue(0)),
  /** Null for a fault of that agent's own. */
  reason: v.nullable(v.pipe(v.string(), v.maxLength(MAX_REASON))),
});
type Abort = v.InferOutput<typeof abortSchema>;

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

interface Inbox {
  link: Link;
  queue: Frame[];
  wake?: () => void;
}

/** An agent's links: tags what leaves, checks and queues what arrives, and spreads the news of a failure. */
export class Mailbox {
  /** The rounds finished. */
  round = 0;
  /** The longest chain of messages that this agent has heard the end of. */
  depth = 0;
  private readonly inboxes = new Map<number, Inbox>();
  private failure?: { error: unknown };
  private interrupt?: (error: unknown) => void;

  constructor(
    private readonly seat: Seat,
    links: ReadonlyMap<number, Link>,
    private readonly observe: (event: SentEvent) => void,
  ) {
    for (const [peer, link] of links) this.inboxes.set(peer, { link, queue: [] });
    for (const [peer, link] of links) link.listen((bytes) => this.accept(peer, bytes));
  }

  /** @param enclosure travels in the same frame, after the letter */
  send(recipients: readonly number[], letter: Letter, enclosure?: Letter): void {
    const { kind } = letter;
    if (this.failure && kind !== 'abort') throw this.failure.error;
    if (recipients.length === 0) return;
    const frame = encodeFrame({
      kind,
      epoch: this.seat.epoch,
      round: this.round,
      depth: this.depth + 1,
      payload: enclosure ? concatBytes(letter.payload, enclosure.payload) : letter.payload,
    });
    const enclosed = enclosure?.payload.length ?? 0;
    for (const to of recipients) {
      this.note(letter, to, frame.length - enclosed);
      if (enclosure) this.note(enclosure, to, enclosed);
      this.inboxOf(to).link.send(frame);
    }
  }

  /** The neighbour's next frame, which must be of the given kind and of this round. */
  async receive<T>(from: number, kind: FrameKind, read: (payload: Uint8Array) => T): Promise<T> {
    const inbox = this.inboxOf(from);
    if (inbox.queue.length === 0) await this.wait(new Promise<void>((resolve) => (inbox.wake = resolve)));
    if (this.failure) throw this.failure.error;
    const frame = inbox.queue.shift();
    try {
      if (frame?.kind !== kind || frame.round !== this.round) throw new FrameError('a frame out of turn');
      this.depth = Math.max(this.depth, frame.depth);
      return read(frame.payload);
    } catch (error) {
      throw this.blame(from, error);
    }
  }

  /** Waits for something, unless the run fails first. An agent waits for one thing at a time. */
  wait(event: Promise<void>): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.failure) reject(this.failure.error);
      this.interrupt = reject;
      event.then(resolve, reject);
    });
  }

  /** Ends this agent's part without a word to the others, who learn of a stop or a new epoch from the room. */
  close(error: unknown): void {
    this.failure ??= { error };
    this.interrupt?.(this.failure.error);
  }

  /** Ends the run for everyone, with a reason only if it tells nothing of this site's rows. */
  fail(error: unknown): void {
    const reason = isOwnFault(error) ? null : messageOf(error).slice(0, MAX_REASON);
    this.abort(error, { origin: this.seat.self, reason });
  }

  private note({ kind, topic, payload, values, wire, sizes }: Letter, to: number, bytes: number): void {
    this.observe({ type: 'sent', to, bytes, kind, topic, payload, values, wire, sizes });
  }

  private abort(error: unknown, news: Abort, from?: number): void {
    if (this.failure) return;
    this.close(error);
    const others = [...this.inboxes.keys()].filter((peer) => peer !== from);
    this.send(others, {
      kind: 'abort',
      topic: 'that the run failed',
      payload: jsonBytes(news),
      values: () => [news],
    });
  }

  private accept(from: number, bytes: Uint8Array): void {
    if (this.failure) return;
    const inbox = this.inboxOf(from);
    try {
      const frame = decodeFrame(bytes);
      if (frame.epoch < this.seat.epoch) return;
      if (frame.epoch > this.seat.epoch) throw new FrameError('a frame of a later epoch');
      if (frame.kind === 'abort') {
        const news = readJson(frame.payload, abortSchema);
        const origin = news.origin < this.seat.names.length ? news.origin : from;
        const words = news.reason === null ? OWN_FAULT : `reports: ${news.reason}`;
        this.abort(new RelayedError(`${this.seat.names[origin]} ${words}`), news, from);
        return;
      }
      if (inbox.queue.push(frame) > MAX_QUEUED) throw new FrameError('frames out of turn');
      inbox.wake?.();
    } catch (error) {
      this.fail(this.blame(from, error));
    }
  }

  private blame(peer: number, error: unknown): unknown {
    if (!(error instanceof FrameError)) return error;
    return new RunError(
      `${this.seat.names[peer]} sent ${error.message}. Run again, or go on without that peer.`,
    );
  }

  private inboxOf(peer: number): Inbox {
    const inbox = this.inboxes.get(peer);
    if (!inbox) throw new RunError(`There is no link to ${this.seat.names[peer]}.`);
    return inbox;
  }
}
