// Quartiles that are fit to print: each is near the true one, or there are none.
import type { Gate } from '#shared/release/gate.ts';
import { pooledBrackets, type Bracket } from './quantiles.ts';
import type { Release } from '#shared/release/release.ts';

/** As shares of the interquartile range: the width at which a bin is split no further, and the largest error. */
const [FINE_WIDTH, MOST_ERROR] = [0.02, 0.1];

const placesAmong = (count: number): number[] => [1, 2, 3].map((k) => (k * (count - 1)) / 4);

/** Two values at each quartile, between which R's `quantile` interpolates. */
const ranks = (count: number): number[] =>
  placesAmong(count).flatMap((place) => [Math.floor(place), Math.ceil(place)]);

const isFine = ({ low, high }: Bracket, all: readonly Bracket[]): boolean =>
  // Two digits at least, for a skewed column whose lower quartile is small beside its range.
  high - low <= Math.min(FINE_WIDTH * (all[4].low - all[1].high), 0.101 * Math.abs(low));

/**
 * A bin with fewer rows than the minimum is not split. Nor are there quartiles with fewer than that beyond them.
 * @param columns this site's values, and the number of them at all sites
 */
export async function pooledQuartiles(
  gate: Gate,
  release: Release,
  columns: readonly { values: Float64Array; count: number }[],
  minimum: number,
): Promise<([number, number, number] | null)[]> {
  const large = columns.filter(({ count }) => count > 4 * minimum);
  const requests = large.map(({ values }) => ({ values, ranks }));
  const found = await pooledBrackets(
    gate,
    release,
    requests,
    (bracket, all) => bracket.within >= minimum && !isFine(bracket, all),
  );
  return columns.map((column) => {
    const brackets = found[large.indexOf(column)];
    if (!brackets) return null;
    const between = (read: (bracket: Bracket) => number): number[] =>
      placesAmong(column.count).map((place, k) => {
        const [below, above] = [read(brackets[2 * k]), read(brackets[2 * k + 1])];
        return below + (place % 1) * (above - below);
      });
    // Values that were written with few digits lie on a fine bin's lower edge.
    const values = between((each) => (isFine(each, brackets) ? each.low : (each.low + each.high) / 2));
    const [lows, highs] = [between(({ low }) => low), between(({ high }) => high)];
    const error = Math.max(...values.flatMap((value, k) => [value - lows[k], highs[k] - value]));
    const [first, median, third] = values.map((value) => Number(value.toPrecision(13)));
    return error <= MOST_ERROR * Math.max(0, lows[2] - highs[0]) ? [first, median, third] : null;
  });
}
