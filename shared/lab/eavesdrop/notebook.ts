import type { AgentEvent } from '#shared/agent/events.ts';
import { neighboursOf, type Graph } from '#shared/graph/graph.ts';
import { spectrumOf } from '#shared/graph/spectrum.ts';
import { metropolisWeights } from '#shared/graph/weights.ts';
import { addWords, decode, ROUND } from '#shared/masking/fixed-point.ts';
import type { ReleaseEvent } from '#shared/release/linked-gate.ts';
import { stretched } from '#shared/optim/methods/inertial.ts';
import { readVector, readWords } from '#shared/protocol/frame.ts';

/** What one peer of a simulated P2D2 run knows: its own vectors, the bytes sent to it, and the pooled totals. */
export class Notebook {
  /** Its own vector of each round. */
  readonly said: Float64Array[] = [];
  readonly totals: { topic: string; values: Float64Array }[] = [];
  /** The typical sizes of a vector's entries, which all peers know. */
  sizes: Float64Array = new Float64Array();
  private readonly payloads: Map<number, Uint8Array[]>;
  private isMasked = false;

  constructor(
    private readonly graph: Graph,
    private readonly self: number,
  ) {
    this.payloads = new Map(neighboursOf(graph)[self].map((from) => [from, []]));
  }

  /** The rounds of which it has every message. */
  get rounds(): number {
    return Math.min(this.said.length, ...[...this.payloads.values()].map(({ length }) => length));
  }

  note(from: number, event: AgentEvent): void {
    if (event.type !== 'sent' || (from !== this.self && event.to !== this.self)) return;
    if (event.kind === 'total') this.noteTotal(event);
    if (event.kind !== 'round') return;
    if (from !== this.self) this.payloads.get(from)?.push(event.payload.slice());
    else if (this.payloads.keys().next().value === event.to) {
      this.said.push(Float64Array.from(event.values() as number[]));
      [this.sizes, this.isMasked] = [event.sizes ?? this.sizes, event.wire !== undefined];
    }
  }

  /** The nearest that it gets to one neighbour's vector: under masks, the weighted mean of all its neighbours'. */
  heard(neighbour: number, round: number): Float64Array {
    const { sizes, payloads } = this;
    if (!this.isMasked) return readVector(payloads.get(neighbour)![round], sizes.length);
    const total = new Uint32Array(ROUND.limbs * sizes.length + 1);
    for (const sent of payloads.values()) addWords(total, readWords(sent[round], total.length));
    const weights = stretched(metropolisWeights(this.graph)[this.self], spectrumOf(this.graph).sigmaMax);
    const weight = weights.reduce((sum, b) => sum + b, 0);
    return decode(total.subarray(0, -1), ROUND, payloads.size).map((sum, j) => (sum * sizes[j]) / weight);
  }

  /** A total may arrive and be passed on to several, and is kept once. */
  private noteTotal({ topic, values: read }: ReleaseEvent): void {
    const values = Float64Array.from(read() as number[]);
    const last = this.totals.at(-1);
    if (last?.topic !== topic || last.values.some((value, j) => value !== values[j]))
      this.totals.push({ topic, values });
  }
}
