import type { Rows } from '#shared/optim/kernels/rows.ts';
import { decodeIntegers, encodeIntegers } from '#shared/masking/fixed-point.ts';
import type { Network, Share } from '#shared/network/network.ts';

/** Of each column of a design, then of the response, then of the exposure. Spreads have the divisor N. */
export interface Moments {
  count: number;
  means: Float64Array;
  spreads: Float64Array;
}

const SCALE = Number(1n << 128n);
const LIMBS = 16;
/** A spread this far below the mean is rounding: the column is constant. */
const ROUNDING = 1e-14;

/** Two passes, so that a large mean does not swallow a small spread. */
export function localMoments(rows: Rows, weights?: Float64Array): Moments {
  const { width, stride, values, response, offset } = rows;
  const count = weights ? weights.reduce((sum, weight) => sum + weight, 0) : rows.count;
  const means = new Float64Array(width + 2);
  const [sums, squares] = [new Float64Array(width + 2), new Float64Array(width + 2)];
  const add = (j: number, value: number): void => {
    const apart = value - means[j];
    sums[j] += apart;
    squares[j] += apart * apart;
  };
  for (let pass = 0; pass < 2 && count > 0; pass++) {
    sums.fill(0);
    squares.fill(0);
    for (let i = 0; i < rows.count; i++) {
      if (weights?.[i] === 0) continue;
      for (let j = 0, at = i * stride; j < width; j++) add(j, values[at + j]);
      add(width, response[i]);
      add(width + 1, Math.exp(offset[i]));
    }
    for (let j = 0; j < means.length; j++) means[j] += sums[j] / count;
  }
  const spreads = squares.map(
    (total, j) => Math.sqrt(Math.max(0, total - (sums[j] * sums[j]) / count) / count) || 0,
  );
  return { count, means, spreads };
}

/**
 * Each site sends n, Σx and Σx² as exact integers built from its own two passes. The pooled variance is then
 * a difference of exact integers, which cancels nothing, and takes one network sum instead of two.
 */
function momentsShare({ count, means, spreads }: Moments, peers: number): Share {
  const n = BigInt(count);
  const integers = [n];
  means.forEach((value, j) => {
    const [mean, spread] = [BigInt(Math.round(value * SCALE)), BigInt(Math.ceil(spreads[j] * SCALE))];
    integers.push(n * mean, n * (mean * mean + spread * spread));
  });
  return {
    words: encodeIntegers(integers, LIMBS, peers),
    read(words) {
      const totals = decodeIntegers(words, LIMBS, peers);
      const pooled = new Float64Array(1 + 2 * means.length);
      const rows = (pooled[0] = Number(totals[0]));
      for (let j = 0; j < means.length && rows > 0; j++) {
        const [sum, squares] = [totals[1 + 2 * j], totals[2 + 2 * j]];
        const mean = Number(sum) / SCALE / rows;
        const spread = Math.sqrt(Number(totals[0] * squares - sum * sum)) / SCALE / rows;
        pooled[1 + j] = mean;
        pooled[1 + means.length + j] = spread > ROUNDING * Math.abs(mean) ? spread : 0;
      }
      return pooled;
    },
  };
}

export async function poolMoments(network: Network, local: Moments): Promise<Moments> {
  const share = momentsShare(local, network.seat.graph.size);
  const [pooled] = await network.sum('row counts, means and spreads', [share]);
  const size = local.means.length;
  return { count: pooled[0], means: pooled.slice(1, 1 + size), spreads: pooled.slice(1 + size) };
}
