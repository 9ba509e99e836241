import type { Range } from '#shared/design/term-groups.ts';
import type { NoisySums } from '#shared/release/noisy-sums.ts';
import { NOISY_HISTOGRAMS } from '#shared/release/declared/noisy.ts';

const SHARE = 0.15;
/** Bins double in width from 2⁻³² to 2⁴⁸, on either side of a bin for zero. */
const LEAST_EXPONENT = -32;
const PER_SIDE = 80;
const BINS = 2 * PER_SIDE + 1;
/** Most bins are far from the sizes that data have, and it is those that chance would fill. */
const USUAL_EXPONENTS = [-7, 20];
/** Beside a filled bin, less evidence will do. */
const NEXT_TO_FILLED = 2;
/** In widths of the estimated range: three more bins. */
const MARGIN = 7;

function binOf(value: number): number {
  const steps = Math.min(PER_SIDE, Math.max(0, Math.ceil(Math.log2(Math.abs(value))) - LEAST_EXPONENT));
  return PER_SIDE + Math.sign(value) * steps;
}

/** The deviations of the noise that a bin must pass. An empty one passes 4.5 once in 300,000 times. */
function barOf(bin: number): number {
  const exponent = Math.abs(bin - PER_SIDE) + LEAST_EXPONENT;
  return bin === PER_SIDE || (exponent >= USUAL_EXPONENTS[0] && exponent <= USUAL_EXPONENTS[1]) ? 4.5 : 5.5;
}

function edgesOf(bin: number): Range {
  const steps = bin - PER_SIDE;
  const outer =
    (Math.sign(steps) * Number(1n << BigInt(Math.abs(steps)))) / Number(1n << BigInt(-LEAST_EXPONENT));
  return steps < 0 ? [outer, outer / 2] : [outer / 2, outer];
}

/** Where most of each column's values lie, from a noisy histogram; undefined where no bin stands out. */
export async function privateRanges(
  sums: NoisySums,
  rows: number,
  columns: readonly ((row: number) => number)[],
): Promise<(Range | undefined)[]> {
  if (columns.length === 0) return [];
  const counts = new Float64Array(columns.length * BINS);
  columns.forEach((valueAt, c) => {
    for (let i = 0; i < rows; i++) if (!Number.isNaN(valueAt(i))) counts[c * BINS + binOf(valueAt(i))] += 1;
  });
  const release = sums.reserve(SHARE);
  const sensitivity = Math.sqrt(columns.length);
  const totals = await release.sum(NOISY_HISTOGRAMS, counts, sensitivity);
  const noise = release.noise * sensitivity;
  return columns.map((_, c) => {
    const own = totals.subarray(c * BINS, (c + 1) * BINS);
    const isFilled = (count: number, bin: number): boolean => count > barOf(bin) * noise;
    let [first, last] = [own.findIndex(isFilled), own.findLastIndex(isFilled)];
    if (first < 0) return undefined;
    while (first !== PER_SIDE && own[first - 1] > NEXT_TO_FILLED * noise) first--;
    while (last !== PER_SIDE && own[last + 1] > NEXT_TO_FILLED * noise) last++;
    const range: Range = [edgesOf(first)[0], edgesOf(last)[1]];
    return range[0] < range[1] ? range : undefined;
  });
}

/**
 * The range that the fit cuts values to. The tails hold too few rows to show in a histogram, but cutting them
 * would bias the fit, and a long row is weighted down in any case. It gains no sign that the estimate lacks.
 */
export function widened([low, high]: Range): Range {
  const margin = MARGIN * (high - low);
  return [
    low < 0 ? low - margin : Math.max(0, low - margin),
    high > 0 ? high + margin : Math.min(0, high + margin),
  ];
}
