import type { PrivateDesign } from '#shared/design/private/design.ts';
import { clamp, pick } from '#shared/optim/vectors.ts';
import type { NoisySums, Releases } from '#shared/release/noisy-sums.ts';
import type { Problem } from '#shared/solvers/problem.ts';
import { clippingOf } from '#shared/families/family.ts';
import { NOISY_SIZE } from '#shared/release/declared/noisy.ts';

/** The share of the solver's budget that measures how large the rows' gradients are. */
export const SIZES_SHARE = 0.04;
/** The most that the standardised coefficients' squares are expected to add up to, in units of the predictor. */
const MOST_SIGNAL = 12;

/** What both private solvers work from. All but the rows is the same at every agent. */
export interface Setting {
  design: PrivateDesign;
  problem: Problem;
  sums: NoisySums;
  mostSteps: number;
  /** Awaited after each step, with the steps that the whole fit takes. */
  onStep(w: Float64Array, total: number): Promise<void> | undefined;
}

export interface PrivateSolution {
  w: Float64Array;
  /** The last limit on a row's gradient, and the noise in each total of them, in the basis that they were summed in. */
  clip: number;
  noise: number;
  /** The deviation that the noise leaves in a combination of the coordinates, at a low curvature and at a high one. */
  deviationOf(combination: Float64Array): { cautious: number; hopeful: number };
  /** No curvature was summed, so the low one is the ridge alone. */
  isBound?: true;
}

/** How far the rows outweigh the noise. The limits on a row grow with it, so that their bias fades with the noise. */
export const richnessOf = ({ design, problem, sums }: Setting): number =>
  design.pooled.count / (sums.leastNoise * problem.live.length);

/** The limit on a row's gradient, as a multiple of the root mean square. It grows as the power 7/16. */
export function clipFactor(richness: number): number {
  const root = Math.sqrt(richness);
  return Math.max(1.2, (0.17 * root) / Math.sqrt(Math.sqrt(Math.sqrt(root))));
}

/** The loss's curvature, and a row's reach, in the model with no feature. */
export function typicalRow({ design, problem }: Setting): { curvature: number; reach: number } {
  const { loss, reach } = clippingOf(problem.family);
  const [mean, spread] = [design.pooled.means, design.pooled.spreads].map((of) => of[design.rows.width]);
  // Engines may round an exponential differently; 24 bits of it are the same on all.
  const curvature = Math.fround(loss.curvature(loss.link(mean), mean));
  return { curvature, reach: reach(mean + spread, mean, 1) };
}

/** The root mean square of the rows' sizes, from a guess and a noisy sum. It is at most three times the guess. */
export async function measureSize(
  releases: Releases,
  squaredSizes: (most: number) => number,
  guess: number,
  count: number,
): Promise<number> {
  const most = 3 * guess;
  const own = Float64Array.of(squaredSizes(most));
  const [total] = await releases.sum(NOISY_SIZE, own, 1);
  const [expected, blur] = [1 / 9, releases.noise / count];
  const trust = 1 / (1 + (2 * blur * 2 * blur) / (expected * expected));
  const share = expected + trust * (total / count - expected);
  return most * Math.sqrt(Math.min(1, Math.max(share, Math.min(blur, expected / 2))));
}

/**
 * For each live coordinate, one over the variance that a coefficient is expected to have before the rows are seen.
 * Against the noise, this sets a ridge that keeps a swamped fit near no model at all.
 */
export function priorPrecisions({ design, problem }: Setting, w: Float64Array): Float64Array {
  const { live, units, predictorUnit } = problem;
  const terms = live.filter((j) => j < design.terms.length);
  const found = terms.reduce((sum, j) => sum + w[j] * units[j] * w[j] * units[j], 0);
  const unit = predictorUnit * predictorUnit;
  const variance = clamp(found, unit, MOST_SIGNAL * unit) / (terms.length || 1);
  // However rare a level, its coefficient is seldom more than two units; nor is the intercept's change.
  const all = units.map((size, j) =>
    j < design.terms.length ? (size * size) / variance + design.isDummy[j] / (4 * unit) : 1 / (4 * unit),
  );
  return pick(all, live);
}
