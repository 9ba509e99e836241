import type { Evaluation } from '#shared/model/model.ts';
import { countsShare } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import { total } from '#shared/optim/vectors.ts';
import { SCORE_BINS } from '#shared/analyses/regression/releases.ts';

const BINS = 2_048;
const MOST_POINTS = 200;

/**
 * Counts of negative rows by score, then of positive rows. The bins are densest around `centre`, over about
 * `spread`, which all sites must share; they reach to ±∞.
 */
export function binnedCounts(
  predictors: Float64Array,
  labels: Float64Array,
  centre: number,
  spread: number,
  weights?: Float64Array,
): Float64Array {
  const counts = new Float64Array(2 * BINS);
  predictors.forEach((t, i) => {
    const apart = (t - centre) / (spread || 1);
    const bin = Math.min(BINS - 1, Math.floor((BINS / 2) * (1 + apart / (1 + Math.abs(apart)))));
    counts[labels[i] * BINS + bin] += weights?.[i] ?? 1;
  });
  return counts;
}

/** The held-out rows of all sites, and the fewest that a bin may show. */
export interface Binning {
  rows: number;
  minimum: number;
}

/**
 * `binnedCounts` with neighbouring bins joined until each holds the minimum, over all sites. The sum that settles
 * the joins leaves the outcomes out, and has no more bins than the rows could fill.
 * @param amounts what the bins hold, if it is weights and not rows
 */
export async function mergedCounts(
  gate: Gate,
  counts: Float64Array,
  { rows, minimum }: Binning,
  amounts = counts,
): Promise<Float64Array> {
  if (minimum < 2 || rows === 0) return amounts;
  const coarse = Math.max(1, Math.min(BINS, Math.floor(rows / minimum)));
  const coarseOf = (at: number): number => Math.floor(((at % BINS) * coarse) / BINS);
  const own = new Float64Array(coarse);
  counts.forEach((count, at) => (own[coarseOf(at)] += count));
  const [pooled] = await gate.sum(SCORE_BINS, [countsShare(own)]);

  let [bin, held, left] = [0, 0, rows];
  const joined = pooled.map((count) => {
    if (held >= minimum && left >= minimum) [bin, held] = [bin + 1, 0];
    held += count;
    left -= count;
    return bin;
  });
  const merged = new Float64Array(2 * BINS);
  amounts.forEach((amount, at) => (merged[at - (at % BINS) + joined[coarseOf(at)]] += amount));
  return merged;
}

/** Rows that share a bin count as ties. */
export function rocOf(counts: Float64Array): Evaluation['roc'] {
  const [negatives, positives] = [total(counts.subarray(0, BINS)), total(counts.subarray(BINS))];
  if (negatives === 0 || positives === 0) return undefined;
  const points: [number, number][] = [[0, 0]];
  let [falseSoFar, trueSoFar, area] = [0, 0, 0];
  for (let bin = BINS - 1; bin >= 0; bin--) {
    area += counts[bin] * (trueSoFar + counts[BINS + bin] / 2);
    falseSoFar += counts[bin];
    trueSoFar += counts[BINS + bin];
    const [x, y] = [falseSoFar / negatives, trueSoFar / positives];
    const [lastX, lastY] = points[points.length - 1];
    if (x - lastX + (y - lastY) >= 2 / MOST_POINTS || bin === 0) points.push([x, y]);
  }
  return { auc: area / (negatives * positives), points };
}
