import { RunError } from '#shared/errors.ts';
import { neighboursOf } from '#shared/graph/graph.ts';
import { spectrumOf } from '#shared/graph/spectrum.ts';
import { addWords, decode, encode, FINE, type Format } from '#shared/masking/fixed-point.ts';
import type { Masks } from '#shared/masking/masks.ts';
import { bytesOf, readVector, readWords } from '#shared/protocol/frame.ts';
import type { Seat } from './link.ts';
import type { Mailbox } from './mailbox.ts';
import type { Reducer } from './reducer.ts';

/** An agent's part of a network sum, and how to read the total. */
export interface Share {
  words: Uint32Array;
  read(total: Uint32Array): Float64Array;
}

/** The two primitives that carry a study once its columns are agreed. */
export interface Network {
  readonly seat: Seat;
  /** The exchanges that one sum takes. */
  readonly span: number;
  /** One round: sends a vector to each neighbour, and returns theirs in the order of the seat's weights. */
  exchange(vector: Float64Array): Promise<Float64Array[]>;
  /** Masked sums, which travel together. Every agent gets the same bytes, and none sees another's share. */
  sum(topic: string, shares: readonly Share[]): Promise<Float64Array[]>;
}

/** @param unit a size that all agents know and that is typical of the values, which travel as multiples of it */
export function shareOf(network: Network, values: ArrayLike<number>, format: Format = FINE, unit = 1): Share {
  const peers = network.seat.graph.size;
  return {
    words: encode(unit === 1 ? values : Float64Array.from(values, (value) => value / unit), format, peers),
    read(total) {
      const sums = decode(total, format, peers);
      return unit === 1 ? sums : sums.map((value) => value * unit);
    },
  };
}

export class LinkedNetwork implements Network {
  readonly span: number;
  private readonly neighbours: number[];

  constructor(
    readonly seat: Seat,
    private readonly mailbox: Mailbox,
    private readonly reducer: Reducer,
    private readonly masks: Masks,
    private readonly gate?: () => Promise<void> | undefined,
  ) {
    this.span = reducer.tree.span;
    this.neighbours = neighboursOf(seat.graph)[seat.self];
  }

  async exchange(vector: Float64Array): Promise<Float64Array[]> {
    const { mailbox, neighbours } = this;
    const held = this.gate?.();
    if (held) await mailbox.wait(held);
    mailbox.send(neighbours, {
      kind: 'round',
      topic: 'the method’s vector',
      payload: bytesOf(vector),
      values: () => [...vector],
    });
    const read = (payload: Uint8Array): Float64Array => readVector(payload, vector.length);
    const received: Float64Array[] = [];
    for (const from of neighbours) received.push(await mailbox.receive(from, 'round', read));
    mailbox.round += 1;
    return received;
  }

  async sum(topic: string, shares: readonly Share[]): Promise<Float64Array[]> {
    const starts = [0];
    for (const { words } of shares) starts.push(starts[starts.length - 1] + words.length);
    const length = starts[shares.length];
    // The last word counts the agents. It comes out right only if every mask met its partner.
    const words = new Uint32Array(length + 1);
    shares.forEach((share, i) => words.set(share.words, starts[i]));
    words[length] = 1;
    this.masks.hide(words);

    const readAll = (total: Uint32Array): Float64Array[] =>
      shares.map((share, i) => share.read(total.subarray(starts[i], starts[i + 1])));
    const total = await this.reducer.reduce<Uint32Array>(words, {
      topic,
      up: 'sum',
      down: 'total',
      merge(held, arrived) {
        addWords(held, arrived);
        return held;
      },
      write: bytesOf,
      read: (payload) => readWords(payload, length + 1),
      show: (value, complete) => (complete ? readAll(value).flatMap((part) => [...part]) : [...value]),
    });
    if (total[length] !== this.seat.graph.size) {
      throw new RunError(
        `The masked sum of ${topic} did not add up: a peer sent a damaged share. Run again.`,
      );
    }
    return readAll(total);
  }
}

/** For an agent that fits its own rows alone. */
export function loneNetwork(): Network {
  const graph = { size: 1, edges: [] };
  return {
    seat: { epoch: 0, self: 0, names: [''], graph, weights: [], spectrum: spectrumOf(graph) },
    span: 0,
    exchange: async () => [],
    sum: async (_, shares) => shares.map(({ words, read }) => read(words)),
  };
}
