import { concatBytes } from '@noble/hashes/utils.js';
import { encodeFrame, FrameError, type FrameKind } from '#shared/protocol/frame.ts';
import { abortLetter, type Letter, type Mailroom, type SentEvent } from './mailroom.ts';

/** One lane's frames: it tags what leaves, and checks that what arrives is in turn. */
export class Mailbox {
  /** The rounds finished. */
  round = 0;
  /** The longest chain of messages that this lane has heard the end of. */
  depth = 0;

  constructor(
    private readonly mailroom: Mailroom,
    private readonly lane: number,
    private readonly observe: (event: SentEvent) => void,
  ) {}

  /** @param enclosure travels in the same frame, after the letter */
  send(recipients: readonly number[], letter: Letter, enclosure?: Letter): void {
    const { mailroom, lane, round } = this;
    if (mailroom.failure) throw mailroom.failure.error;
    if (recipients.length === 0) return;
    const frame = encodeFrame({
      kind: letter.kind,
      epoch: mailroom.seat.epoch,
      lane,
      round,
      depth: this.depth + 1,
      payload: enclosure ? concatBytes(letter.payload, enclosure.payload) : letter.payload,
    });
    const enclosed = enclosure?.payload.length ?? 0;
    for (const to of recipients) {
      this.note(letter, to, frame.length - enclosed);
      if (enclosure) this.note(enclosure, to, enclosed);
      mailroom.post(to, frame);
    }
  }

  /** The neighbour's next frame, which must be of the given kind and of this round. */
  async receive<T>(from: number, kind: FrameKind, read: (payload: Uint8Array) => T): Promise<T> {
    const { mailroom } = this;
    const inbox = mailroom.inboxOf(this.lane, from);
    if (inbox.queue.length === 0) await this.wait(new Promise<void>((resolve) => (inbox.wake = resolve)));
    if (mailroom.failure) throw mailroom.failure.error;
    const frame = inbox.queue.shift();
    try {
      if (frame?.kind === 'abort') throw mailroom.errorIn(frame, from);
      if (frame?.kind !== kind || frame.round !== this.round) throw new FrameError('a frame out of turn');
      this.depth = Math.max(this.depth, frame.depth);
      return read(frame.payload);
    } catch (error) {
      throw mailroom.blame(from, error);
    }
  }

  /** Waits for something, unless the run fails first. A lane waits for one thing at a time. */
  wait(event: Promise<void>): Promise<void> {
    return new Promise((resolve, reject) => {
      const { failure, interrupts } = this.mailroom;
      if (failure) reject(failure.error);
      interrupts[this.lane] = reject;
      event.then(resolve, reject);
    });
  }

  /**
   * Ends this lane alone. The news waits its turn, so a neighbour that meets the same fault in the same totals never
   * reads it, and one that does not is spared an endless wait.
   */
  quit(error: unknown): void {
    const { mailroom } = this;
    if (!mailroom.failure) this.send(mailroom.neighbours, abortLetter(mailroom.newsOf(error)));
  }

  private note({ kind, topic, payload, values, wire, sizes }: Letter, to: number, bytes: number): void {
    this.observe({ type: 'sent', to, bytes, kind, topic, payload, values, wire, sizes });
  }
}
