import type { Range } from '#shared/design/encoding.ts';
import type { Accountant } from '#shared/privacy/accountant.ts';
import { addNoise } from '#shared/privacy/noise.ts';
import { shareOf, type Network } from '#shared/network/network.ts';

const SHARE = 0.15;
/** Bins double in width from 2⁻³² to 2⁴⁸, on either side of a bin for zero. */
const LEAST_EXPONENT = -32;
const PER_SIDE = 80;
const BINS = 2 * PER_SIDE + 1;
/** An empty bin passes this many deviations of the noise once in 300,000 times. */
const SIGNIFICANT = 4.5;

function binOf(value: number): number {
  const steps = Math.min(PER_SIDE, Math.max(0, Math.ceil(Math.log2(Math.abs(value))) - LEAST_EXPONENT));
  return PER_SIDE + Math.sign(value) * steps;
}

function edgesOf(bin: number): Range {
  const steps = bin - PER_SIDE;
  const outer =
    (Math.sign(steps) * Number(1n << BigInt(Math.abs(steps)))) / Number(1n << BigInt(-LEAST_EXPONENT));
  return steps < 0 ? [outer, outer / 2] : [outer / 2, outer];
}

/** Where most of each column's values lie, from a noisy histogram; undefined where no bin stands out. */
export async function privateRanges(
  network: Network,
  accountant: Accountant,
  rows: number,
  columns: readonly ((row: number) => number)[],
): Promise<(Range | undefined)[]> {
  if (columns.length === 0) return [];
  const counts = new Float64Array(columns.length * BINS);
  columns.forEach((valueAt, c) => {
    for (let i = 0; i < rows; i++) if (!Number.isNaN(valueAt(i))) counts[c * BINS + binOf(valueAt(i))] += 1;
  });
  const noise = accountant.charge(SHARE, Math.sqrt(columns.length));
  const [totals] = await network.sum('noisy histograms of the columns', [
    shareOf(network, addNoise(counts, noise)),
  ]);
  const bar = SIGNIFICANT * noise * Math.sqrt(network.seat.graph.size);
  return columns.map((_, c) => {
    const filled = [...Array(BINS).keys()].filter((bin) => totals[c * BINS + bin] > bar);
    if (filled.length === 0) return undefined;
    const range: Range = [edgesOf(filled[0])[0], edgesOf(filled[filled.length - 1])[1]];
    return range[0] < range[1] ? range : undefined;
  });
}
