// Standardised differences between groups, in absolute value.
import type { Summary } from '#shared/model/description.ts';
import { total } from '#shared/optim/vectors.ts';

function overPairs<T>(groups: readonly T[], between: (a: T, b: T) => number): { difference?: number } {
  const pairs = groups.flatMap((a, i) => groups.slice(0, i).map((b) => between(a, b)));
  const difference = total(pairs) / pairs.length;
  return Number.isFinite(difference) ? { difference } : {};
}

export const differenceOfMeans = (groups: readonly Summary[]): { difference?: number } =>
  overPairs(groups, (a, b) => {
    const [s, t] = [a.deviation ?? NaN, b.deviation ?? NaN];
    return Math.abs(a.mean - b.mean) / Math.sqrt((s * s + t * t) / 2);
  });

/**
 * The Mahalanobis distance between the shares of the levels, under the mean of the two multinomial covariances. That
 * is the covariance of the mean shares less a quarter of the difference's square, which gives a closed form.
 * @param counts for each level, its rows in each group
 */
export function differenceOfShares(counts: readonly number[][]): { difference?: number } {
  const shares = (counts[0] ?? []).map((_, group) => {
    const cells = counts.map((level) => level[group]);
    const size = total(cells);
    return cells.map((count) => count / size);
  });
  return overPairs(shares, (a, b) => {
    const apart = total(a.map((p, level) => (2 * (p - b[level]) * (p - b[level])) / (p + b[level] || 1)));
    return a.some((p, level) => p * b[level] > 0) ? Math.sqrt(apart / (1 - apart / 4)) : NaN;
  });
}
