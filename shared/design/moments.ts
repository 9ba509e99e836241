import { weightsOf, type Rows } from '#shared/optim/kernels/rows.ts';
import { decodeIntegers, encodeIntegers, WIDE } from '#shared/masking/fixed-point.ts';
import { countsShare, shareOf, type Share } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import { dot, total } from '#shared/optim/vectors.ts';
import type { Release } from '#shared/release/release.ts';

/** Of each column of a design, then of the response, then of the exposure. Rows count by their weights, and spreads have the divisor N. */
export interface Moments {
  count: number;
  /** The sum of the prior weights, if the study has them. It then stands for N. */
  weight?: number;
  /** Where each class has coefficients: its part of N. */
  classMasses?: Float64Array;
  means: Float64Array;
  spreads: Float64Array;
}

export const massOf = ({ count, weight }: Pick<Moments, 'count' | 'weight'>): number => weight ?? count;

const SCALE = Number(1n << 128n);
const LIMBS = 16;
/** A sum of weights is no whole number, so it travels in fixed point too. */
const WEIGHTED_LIMBS = 24;
/** A spread this far below the mean is rounding: the column is constant. */
const ROUNDING = 1e-14;

const beyondRounding = (spread: number, mean: number): number =>
  spread > ROUNDING * Math.abs(mean) ? spread : 0;

/** Beyond any exposure's logarithm. Other offsets need no mean, and must only stay finite. */
const MOST_OFFSET = 60;

/** Adds the counted rows' deviations from the means, and their squares. Four rows share each visit to the sums. */
function addDeviations(
  { values, stride, width }: Pick<Rows, 'values' | 'stride' | 'width'>,
  counted: Int32Array,
  weights: Float64Array,
  [means, sums, squares]: Float64Array[],
): void {
  let i = 0;
  for (; i + 4 <= counted.length; i += 4) {
    const atA = counted[i] * stride;
    const atB = counted[i + 1] * stride;
    const atC = counted[i + 2] * stride;
    const atD = counted[i + 3] * stride;
    const ofA = weights[counted[i]];
    const ofB = weights[counted[i + 1]];
    const ofC = weights[counted[i + 2]];
    const ofD = weights[counted[i + 3]];
    for (let j = 0; j < width; j++) {
      const mean = means[j];
      const a = values[atA + j] - mean;
      const b = values[atB + j] - mean;
      const c = values[atC + j] - mean;
      const d = values[atD + j] - mean;
      sums[j] += ofA * a + ofB * b + (ofC * c + ofD * d);
      squares[j] += ofA * a * a + ofB * b * b + (ofC * c * c + ofD * d * d);
    }
  }
  for (; i < counted.length; i++) {
    for (let j = 0, at = counted[i] * stride; j < width; j++) {
      const apart = values[at + j] - means[j];
      sums[j] += weights[counted[i]] * apart;
      squares[j] += weights[counted[i]] * apart * apart;
    }
  }
}

/** The zeros of a column all deviate alike. */
function addSparseDeviations(
  rows: Rows,
  counted: number,
  weights: Float64Array,
  [means, sums, squares]: Float64Array[],
): void {
  const mass = total(weights);
  for (let j = 0; j < rows.width; j++) {
    const { rows: places, values, centre } = rows.cellsOf!(j);
    const mean = means[j] + centre;
    let [zeros, left] = [counted, mass];
    for (let at = 0; at < places.length; at++) {
      const [weight, apart] = [weights[places[at]], values[at] - mean];
      sums[j] += weight * apart;
      squares[j] += weight * apart * apart;
      zeros -= Number(weight !== 0);
      left -= weight;
    }
    if (zeros === 0) continue;
    sums[j] -= left * mean;
    squares[j] += left * mean * mean;
  }
}

/**
 * Two passes, so that a large mean does not swallow a small spread.
 * @param subset 1 for each row to take, and 0 for the rest; by default all
 * @param classes their number, if the response is the index of one
 */
export function localMoments(rows: Rows, subset?: Float64Array, classes = 0): Moments {
  const { width, response, offset } = rows;
  const weights = weightsOf(rows, subset) ?? new Float64Array(rows.count).fill(1);
  const chosen = new Int32Array(rows.count).map((_, i) => i).filter((i) => weights[i] !== 0);
  const mass = weights.reduce((sum, weight) => sum + weight, 0);
  const classMasses = classes > 0 ? new Float64Array(classes) : undefined;
  if (classMasses) for (const i of chosen) classMasses[response[i]] += weights[i];
  const size = {
    count: chosen.length,
    ...(rows.weights && { weight: mass }),
    ...(classMasses && { classMasses }),
  };
  const exposures = offset.map((value) => (value === 0 ? 1 : Math.exp(Math.min(value, MOST_OFFSET))));
  const [means, sums, squares] = Array.from({ length: 3 }, () => new Float64Array(width + 2));
  if (mass === 0) return { ...size, means, spreads: squares };

  rows.multiplyTransposed(weights, means);
  means.set([dot(weights, response), dot(weights, exposures)], width);
  for (let j = 0; j < means.length; j++) means[j] /= mass;
  if (rows.cellsOf) addSparseDeviations(rows, chosen.length, weights, [means, sums, squares]);
  else addDeviations(rows, chosen, weights, [means, sums, squares]);
  [response, exposures].forEach((values, k) => {
    const totals = [means, sums, squares].map((all) => all.subarray(width + k));
    addDeviations({ values, stride: 1, width: 1 }, chosen, weights, totals);
  });
  for (let j = 0; j < means.length; j++) means[j] += sums[j] / mass;
  const spreads = squares.map(
    (sum, j) => Math.sqrt(Math.max(0, sum - (sums[j] * sums[j]) / mass) / mass) || 0,
  );
  return { ...size, means, spreads: spreads.map((spread, j) => beyondRounding(spread, means[j])) };
}

/**
 * Each site sends n, Σx and Σx² as exact integers built from its own two passes. The pooled variance is then
 * a difference of exact integers, which cancels nothing, and takes one network sum instead of two.
 */
function momentsShare({ count, weight, means, spreads }: Moments, peers: number): Share {
  const [limbs, unit] = weight === undefined ? [LIMBS, 1] : [WEIGHTED_LIMBS, SCALE];
  const n = BigInt(Math.round((weight ?? count) * unit));
  const integers = [n];
  means.forEach((value, j) => {
    const [mean, spread] = [BigInt(Math.round(value * SCALE)), BigInt(Math.ceil(spreads[j] * SCALE))];
    integers.push(n * mean, n * (mean * mean + spread * spread));
  });
  return {
    words: encodeIntegers(integers, limbs, peers),
    read(words) {
      const totals = decodeIntegers(words, limbs, peers);
      const pooled = new Float64Array(1 + 2 * means.length);
      const rows = Number(totals[0]);
      pooled[0] = rows / unit;
      for (let j = 0; j < means.length && rows > 0; j++) {
        const [sum, squares] = [totals[1 + 2 * j], totals[2 + 2 * j]];
        const mean = Number(sum) / SCALE / rows;
        const spread = Math.sqrt(Number(totals[0] * squares - sum * sum)) / SCALE / rows;
        pooled[1 + j] = mean;
        pooled[1 + means.length + j] = beyondRounding(spread, mean);
      }
      return pooled;
    },
  };
}

export async function poolMoments(gate: Gate, release: Release, local: Moments): Promise<Moments> {
  const share = momentsShare(local, gate.seat.graph.size);
  const [pooled, rows, classMasses] = await gate.sum(release, [
    share,
    countsShare(local.weight === undefined ? [] : [local.count]),
    shareOf(gate, local.classMasses ?? [], WIDE),
  ]);
  const size = local.means.length;
  return {
    ...(rows.length > 0 ? { count: rows[0], weight: pooled[0] } : { count: pooled[0] }),
    ...(local.classMasses && { classMasses }),
    means: pooled.slice(1, 1 + size),
    spreads: pooled.slice(1 + size),
  };
}
