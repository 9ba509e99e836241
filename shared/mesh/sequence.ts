import { FrameError, MAX_FRAME_BYTES } from '#shared/protocol/frame.ts';
import { CHUNK_BYTES, numbered, readNumbered, type Piece } from './packets.ts';

/** How far a packet may overtake others: by the largest frame, and a few small ones. */
export const WINDOW = Math.ceil(MAX_FRAME_BYTES / CHUNK_BYTES) + 8;
/** A larger packet is so many datagrams that the wire soon sees a gap by itself. */
const SMALL_BYTES = 2 ** 14;
const KEPT = 8;
const MAX_REPEATS = 3;
/** In milliseconds. Beyond the longest wait, the wire's own timer is the quicker. */
const [FIRST_ANSWER, LEAST_WAIT, LONGEST_WAIT] = [25, 10, 1_000];
const ANSWERS = 7;

interface Unconfirmed {
  number: number;
  packet: Uint8Array;
  sentAt: number;
  repeats: number;
}

export interface SequenceEvents {
  /** Each piece once, in the order of sending. */
  deliver(piece: Piece): void;
  repeat(packet: Uint8Array): void;
  /** A later packet has come before this one. */
  miss(number: number): void;
}

/**
 * Numbers what leaves and orders what arrives. The wire resends a lost packet only after a long timer, for which all
 * peers would wait, so small ones are repeated sooner: when the other end sees a gap, or its answer is overdue.
 * Receipts ride on the packets that go anyway. No repeat is needed for a packet to arrive in the end.
 */
export class Sequence {
  private sent = 0;
  private received = 0;
  private readonly ahead = new Map<number, Piece>();
  private readonly unconfirmed: Unconfirmed[] = [];
  /** The times that the latest receipts took. They include the neighbour's work, so a slow one is given longer. */
  private readonly answers = [FIRST_ANSWER];
  private timer?: ReturnType<typeof setTimeout>;
  private alarmAt = Infinity;

  constructor(private readonly events: SequenceEvents) {}

  /** Returns the packet, to be sent at once. */
  wrap(piece: Piece): Uint8Array {
    const number = this.sent++;
    const packet = numbered(piece, number, this.received);
    if (packet.length > SMALL_BYTES) return packet;
    if (this.unconfirmed.push({ number, packet, sentAt: performance.now(), repeats: 0 }) > KEPT) {
      this.unconfirmed.shift();
    }
    this.watch();
    return packet;
  }

  accept(packet: Uint8Array): void {
    const piece = readNumbered(packet);
    if (piece.number >= this.received + WINDOW) throw new FrameError('packets far out of order');
    this.confirm(piece.received);
    if (piece.number < this.received) return;
    this.ahead.set(piece.number, piece);
    if (piece.number > this.received && packet.length <= SMALL_BYTES) this.events.miss(this.received);
    for (let next; (next = this.ahead.get(this.received));) {
      this.ahead.delete(this.received++);
      this.events.deliver(next);
    }
  }

  repeat(number: number): void {
    const entry = this.unconfirmed.find((each) => each.number === number);
    if (entry && entry.repeats++ < MAX_REPEATS) this.events.repeat(entry.packet);
  }

  close(): void {
    clearTimeout(this.timer);
    this.unconfirmed.length = 0;
    this.ahead.clear();
  }

  private confirm(count: number): void {
    let latest: Unconfirmed | undefined;
    while (this.unconfirmed.length > 0 && this.unconfirmed[0].number < count)
      latest = this.unconfirmed.shift();
    if (latest && this.answers.push(performance.now() - latest.sentAt) > ANSWERS) this.answers.shift();
  }

  /**
   * Only the newest packet is timed: its arrival shows any gap before it. One timer serves many rounds.
   * It is repeated but once, since a sum's packets get no prompt answer even when they arrive.
   */
  private watch(): void {
    const newest = this.unconfirmed.at(-1);
    if (!newest || newest.repeats > 0) return;
    const usual = [...this.answers].sort((a, b) => a - b)[this.answers.length >> 1];
    const wait = LEAST_WAIT + 2 * usual;
    const [dueAt, now] = [newest.sentAt + wait, performance.now()];
    if (wait > LONGEST_WAIT || dueAt >= this.alarmAt) return;
    clearTimeout(this.timer);
    this.alarmAt = Math.max(dueAt, now + 1);
    this.timer = setTimeout(() => this.ring(newest), Math.ceil(this.alarmAt - now));
  }

  private ring(watched: Unconfirmed): void {
    this.alarmAt = Infinity;
    if (watched === this.unconfirmed.at(-1)) this.repeat(watched.number);
    this.watch();
  }
}
