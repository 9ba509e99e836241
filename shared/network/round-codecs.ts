import { neighboursOf } from '#shared/graph/graph.ts';
import { mix } from '#shared/graph/weights.ts';
import { addWords, decode, encodeRound, ROUND } from '#shared/masking/fixed-point.ts';
import type { Masks } from '#shared/masking/masks.ts';
import { bytesOf, readVector, readWords } from '#shared/protocol/frame.ts';
import type { Seat } from './link.ts';

/** An agent's part of a round, which gives it Σ b_s (own − v_s) over its neighbours s. */
export interface Mixing {
  vector: Float64Array;
  /** b_s, in the order of the seat's weights, and the same at both ends of a link. */
  weights: readonly number[];
  /** For each entry, a typical size that all agents know. */
  sizes: Float64Array;
}

/** The round's result alone gives it, so it costs no message and shows nothing more. */
export function disagreementOf({ vector, weights, sizes }: Mixing, mixed: Float64Array): number {
  let [gap, length] = [0, 0];
  for (let j = 0; j < mixed.length; j++) {
    gap += (mixed[j] / sizes[j]) ** 2;
    length += (vector[j] / sizes[j]) ** 2;
  }
  const weight = weights.reduce((sum, each) => sum + each, 0);
  return gap > 0 && length > 0 ? Math.sqrt(gap / length) / weight : 0;
}

/** One round's payloads, which all have one length. */
export interface RoundCodec {
  payloads: Uint8Array[];
  accept(payload: Uint8Array): void;
  /** Undefined if the masks did not cancel. */
  result(): Float64Array | undefined;
}

/** The paper's messages: each neighbour reads the vector. */
export function clearRound({ vector, weights }: Mixing): RoundCodec {
  const own = vector.map((value) => (Number.isFinite(value) ? value : 0));
  const received: Float64Array[] = [];
  return {
    payloads: weights.map(() => bytesOf(own)),
    accept: (payload) => void received.push(readVector(payload, own.length)),
    result: () => mix(own, received, weights),
  };
}

/** For each neighbour, the agents that send to it: those whom masked rounds need keys with. */
export function roundGroups({ graph, self }: Seat): number[][] {
  const neighbours = neighboursOf(graph);
  return neighbours[self].map((to) => neighbours[to]);
}

/**
 * The neighbours of each agent mask their terms b_s v_s among themselves, so that it learns only the sum. A sender
 * counts the same rounded term on its own side, so the network's results add up to 0, even if a term is cut short.
 */
export function maskedRounds({ graph, self }: Seat, masks: Masks): (mixing: Mixing) => RoundCodec {
  const neighbours = neighboursOf(graph);
  const degree = neighbours[self].length;
  // Used again in each round, since a frame is a copy.
  let scaled = new Float64Array();
  let [total, ...outgoing]: Uint32Array[] = [new Uint32Array(1)];

  return ({ vector, weights, sizes }) => {
    if (scaled.length !== vector.length) {
      scaled = new Float64Array(vector.length);
      // As in a sum, the last word counts the senders.
      [total, ...outgoing] = Array.from(
        { length: 1 + degree },
        () => new Uint32Array(ROUND.limbs * vector.length + 1),
      );
    }
    const given = new Float64Array(vector.length);
    total.fill(0);
    for (let j = 0; j < scaled.length; j++) scaled[j] = vector[j] / sizes[j];
    const payloads = neighbours[self].map((to, s) => {
      const words = outgoing[s];
      encodeRound(scaled, weights[s], neighbours[to].length, words, given);
      words[words.length - 1] = 1;
      masks.hideFrom(to, neighbours[to], words);
      return bytesOf(words);
    });
    return {
      payloads,
      accept: (payload) => addWords(total, readWords(payload, total.length)),
      result() {
        if (total[total.length - 1] !== degree) return undefined;
        if (degree === 0) return given;
        const taken = decode(total.subarray(0, -1), ROUND, degree);
        for (let j = 0; j < given.length; j++) given[j] = (given[j] - taken[j]) * sizes[j];
        return given;
      },
    };
  };
}
