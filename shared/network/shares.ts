import { decode, encode, FINE, type Format } from '#shared/masking/fixed-point.ts';
import type { Seat } from './link.ts';

/** An agent's part of a network sum, and how to read the total. */
export interface Share {
  words: Uint32Array;
  read(total: Uint32Array): Float64Array;
}

/** @param unit a size that all agents know and that is typical of the values, which travel as multiples of it */
export function shareOf(
  { seat }: { seat: Seat },
  values: ArrayLike<number>,
  format: Format = FINE,
  unit = 1,
): Share {
  const peers = seat.graph.size;
  return {
    words: encode(unit === 1 ? values : Float64Array.from(values, (value) => value / unit), format, peers),
    read(total) {
      const sums = decode(total, format, peers);
      return unit === 1 ? sums : sums.map((value) => value * unit);
    },
  };
}

/** Small counts, a word each. */
export const countsShare = (counts: ArrayLike<number>): Share => ({
  words: Uint32Array.from(counts),
  read: (total) => Float64Array.from(total),
});
