// Follows a run on the ten digits in the worker: this peer's model as a reader, its marks, and what it sends.
import type { AgentEvent } from '#shared/agent/events.ts';
import { neighboursOf } from '#shared/graph/graph.ts';
import { decode, ROUND } from '#shared/masking/fixed-point.ts';
import type { ReleaseEvent } from '#shared/release/linked-gate.ts';
import { readWords } from '#shared/protocol/frame.ts';
import type { Seat } from '#shared/network/link.ts';
import type { Progress } from '#shared/room/runner.ts';
import type { Study } from '#shared/study/study.ts';
import type { Watcher } from '#shared/worker/local-runner.ts';
import { PIXEL_NAMES, type Digit } from './digit.ts';
import { marksOf, readerOf, type Reader } from './reader.ts';

/** One round's message to one neighbour, with an image for each class. */
export interface Message {
  round: number;
  to: string;
  /** False where the study has no masks, or the neighbour has no other link to share one with. */
  isMasked: boolean;
  /** The numbers that left, and the vector that they stand for. */
  sent: Float64Array;
  plain: Float64Array;
}

export interface Glimpse {
  reader: Reader;
  marks: number[];
  /** The first is made of this peer's own rows alone. */
  first?: Message;
  latest?: Message;
}

export class DigitWatcher implements Watcher {
  #design?: Extract<AgentEvent, { type: 'terms' }>;
  #first?: Message;
  #latest?: Message;
  #isDue = true;
  #round = 0;
  /** The neighbour with the most links, and how many it has. */
  readonly #to: number;
  readonly #senders: number;

  /** @param test gives nothing in a room that is not about digits */
  constructor(
    private readonly job: { study: Study; seat: Seat },
    private readonly test: () => Digit[] | undefined,
  ) {
    const neighbours = neighboursOf(job.seat.graph);
    [this.#to] = neighbours[job.seat.self].toSorted((a, b) => neighbours[b].length - neighbours[a].length);
    this.#senders = neighbours[this.#to]?.length ?? 0;
  }

  note(event: AgentEvent): void {
    if (event.type === 'terms') this.#design = event;
    else if (event.type === 'round') this.#round = event.round;
    else if (event.type === 'sent' && event.kind === 'round' && event.to === this.#to) this.#keep(event);
  }

  report({ w }: Progress): Glimpse | undefined {
    const [test, { terms = [], classNames, inOwnUnits } = {}] = [this.test(), this.#design];
    if (!test || !classNames || !inOwnUnits || !w.some(Boolean)) return undefined;
    const reader = readerOf(terms, classNames, inOwnUnits(w), this.job.study.normalizeRows);
    this.#isDue = true;
    return reader && { reader, marks: marksOf(reader, test), first: this.#first, latest: this.#latest };
  }

  #keep({ payload, values, wire }: ReleaseEvent): void {
    // One message for each report is enough, and only one with every pixel is an image.
    if (!this.#isDue || String(this.#design?.terms) !== String(PIXEL_NAMES))
      return void (this.#isDue = false);
    const plain = Float64Array.from(values() as number[]);
    if (!plain.some(Boolean)) return;
    // The last word counts the senders.
    const words = wire && readWords(payload, payload.length / 4).subarray(0, -1);
    this.#latest = {
      round: this.#round + 1,
      to: this.job.seat.names[this.#to],
      isMasked: Boolean(wire) && this.#senders > 1,
      sent: words ? decode(words, ROUND, 1) : plain,
      plain,
    };
    this.#first ??= this.#latest;
    this.#isDue = false;
  }
}
