import { COUNTS } from '#shared/masking/fixed-point.ts';
import { shareOf } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import type { Release } from '#shared/release/release.ts';

/** Beyond these powers of ten, values share a bin. */
const [LEAST_POWER, MOST_POWER] = [-20, 16];
const MOST_DIGITS = 10;
/** A bin is narrow enough at this share of the rows. */
const FINE_SHARE = 0.002;

/** Rows from `digits` × 10^`power` up to `steps` such steps on. Decimal edges are the same in every engine. */
interface Bin {
  digits: number;
  power: number;
  steps: number;
}

const edge = ({ digits, power }: Bin, step: number): number => Number(`${digits + step}e${power}`);

const powers = Array.from({ length: MOST_POWER - LEAST_POWER }, (_, i) => LEAST_POWER + i);
const DECADES: Bin[] = [
  ...powers.toReversed().map((power) => ({ digits: -10, power, steps: 9 })),
  { digits: -1, power: LEAST_POWER, steps: 1 },
  { digits: 0, power: LEAST_POWER, steps: 1 },
  ...powers.map((power) => ({ digits: 1, power, steps: 9 })),
];

function partsOf({ digits, power, steps }: Bin): Bin[] {
  if (steps === 1) return partsOf({ digits: 10 * digits, power: power - 1, steps: 10 });
  return Array.from({ length: steps }, (_, i) => ({ digits: digits + i, power, steps: 1 }));
}

function countBelow(sorted: Float64Array, limit: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The search for the value at one rank: the pooled rows before its bin, and in it. */
interface Search {
  column: number;
  rank: number;
  bin: Bin;
  before: number;
  within: number;
}

export interface QuantileRequest {
  /** This site's values. NaN is passed over. */
  values: Float64Array;
  /** The ranks wanted among so many pooled values, counted from 0. */
  ranks(count: number): number[];
  /** Whether the first and last are to lie within the data, which a value between a bin's edges need not. */
  hasEnds?: boolean;
}

/** Where the value at a rank lies, as far as the counts tell. The ends are equal if it is known. */
export interface Bracket {
  low: number;
  high: number;
  /** The pooled values in its bin, and in its whole column. */
  within: number;
  size: number;
  /** The value if those in the bin are evenly spread. NaN for a column with no value. */
  guess: number;
}

/**
 * Finds pooled ranks from masked counts alone: by powers of ten first, and then a digit at a time in the bins that
 * hold a wanted rank. The totals thus show the power of ten of a value far from the rest, and further digits only of
 * a value among many.
 * @param isWide whether to split a bin, given all those of its column
 */
export async function pooledBrackets(
  gate: Gate,
  release: Release,
  requests: readonly QuantileRequest[],
  isWide: (bracket: Bracket, all: readonly Bracket[], column: number) => boolean,
): Promise<Bracket[][]> {
  if (requests.length === 0) return [];
  const sorted = requests.map(({ values }) => values.filter((value) => !Number.isNaN(value)).sort());
  const tally = (column: number, bins: readonly Bin[]): number[] =>
    bins.map(
      (bin) => countBelow(sorted[column], edge(bin, bin.steps)) - countBelow(sorted[column], edge(bin, 0)),
    );
  const sum = (counts: number[][]): Promise<Float64Array[]> =>
    gate.sum(
      release,
      counts.map((each) => shareOf(gate, each, COUNTS)),
    );
  const narrow = (search: Search, bins: readonly Bin[], counts: Float64Array): void => {
    let index = 0;
    while (index < bins.length - 1 && search.before + counts[index] <= search.rank + 0.5)
      search.before += counts[index++];
    Object.assign(search, { bin: bins[index], within: counts[index] });
  };

  const limits = [edge(DECADES[0], 0), edge(DECADES[DECADES.length - 1], 8)];
  for (const values of sorted)
    values.forEach((x, i) => (values[i] = Math.min(Math.max(x, limits[0]), limits[1])));
  const [fractional, ...decades] = await sum([
    sorted.map((values) => Number(!values.every(Number.isInteger))),
    ...sorted.map((_, column) => tally(column, DECADES)),
  ]);
  const sizes = decades.map((counts) => counts.reduce((total, count) => total + count, 0));
  const searches = requests.map(({ ranks }, column) =>
    ranks(sizes[column]).map((rank) => {
      const search = { column, rank, bin: DECADES[0], before: 0, within: 0 };
      narrow(search, DECADES, decades[column]);
      return search;
    }),
  );

  const bracketOf = ({ column, rank, bin, before, within }: Search): Bracket => {
    const [isWhole, size] = [fractional[column] === 0, sizes[column]];
    const isExact = bin.steps === 1 && (bin.power <= LEAST_POWER || (isWhole && bin.power <= 0));
    const low = edge(bin, 0);
    if (within === 0) return { low, high: low, within, size, guess: NaN };
    if (isExact) return { low, high: low, within, size, guess: low };
    const tenths = Math.floor((10 * bin.steps * (rank + 0.5 - before)) / within);
    const guess = edge({ ...bin, digits: 10 * bin.digits, power: bin.power - 1 }, tenths);
    return { low, high: edge(bin, bin.steps), within, size, guess: isWhole ? Math.floor(guess) : guess };
  };
  for (let digit = 0; ; digit++) {
    const brackets = searches.map((each) => each.map(bracketOf));
    const isOpen = (bracket: Bracket, column: number): boolean =>
      bracket.low < bracket.high && isWide(bracket, brackets[column], column);
    const open = searches.flatMap((each, column) =>
      each.filter((_, i) => isOpen(brackets[column][i], column)),
    );
    if (open.length === 0 || digit === MOST_DIGITS) {
      // Still crowded after all the digits: these rows are tied.
      return brackets.map((each, column) =>
        each.map((one) => (isOpen(one, column) ? { ...one, high: one.low, guess: one.low } : one)),
      );
    }
    const totals = await sum(open.map(({ column, bin }) => tally(column, partsOf(bin))));
    open.forEach((search, i) => narrow(search, partsOf(search.bin), totals[i]));
  }
}

/**
 * Rough pooled quantiles, as for knots. A bin is split only if it has ten times the minimum count, or at an end three times, so that few rows
 * give coarse values. Within the last bin a value is interpolated. A column with no value gives NaN.
 */
export async function pooledQuantiles(
  gate: Gate,
  release: Release,
  requests: readonly QuantileRequest[],
  minCount: number,
): Promise<number[][]> {
  const isWide = (bracket: Bracket, all: readonly Bracket[], column: number): boolean => {
    const isEnd = requests[column].hasEnds && (bracket === all[0] || bracket === all.at(-1));
    return bracket.within >= Math.max(2, (isEnd ? 3 : 10) * minCount, FINE_SHARE * bracket.size);
  };
  const brackets = await pooledBrackets(gate, release, requests, isWide);
  return brackets.map((each, column) => {
    const guesses = each.map(({ guess }) => guess);
    if (!requests[column].hasEnds) return guesses;
    // A bin's inner edge has rows beyond it for certain. It serves unless it would pass the next value.
    const [last, { high }, { low }] = [each.length - 1, each[0], each[each.length - 1]];
    if (high < Math.min(low, guesses[1])) guesses[0] = high;
    if (low > Math.max(high, guesses[last - 1])) guesses[last] = low;
    return guesses;
  });
}
