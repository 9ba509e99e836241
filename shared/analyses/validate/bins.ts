// Rows in bins of prediction, and what follows from the outcomes in those bins.
import { ascending, binOf, keptEdges, runningTotals } from '#shared/design/joined-bins.ts';
import { WIDE } from '#shared/masking/fixed-point.ts';
import { waldOf, type Wald } from '#shared/model/estimate.ts';
import { rounded } from '#shared/model/format.ts';
import { countsShare, shareOf } from '#shared/network/shares.ts';
import { total } from '#shared/optim/vectors.ts';
import type { Gate } from '#shared/release/gate.ts';
import { BINNED_OUTCOMES, RISK_BINS } from './releases.ts';

export interface Bins {
  /** From −Infinity to Infinity. A prediction on an edge is in the bin above. */
  edges: number[];
  rows: number[];
}

function sumsIn(edges: readonly number[], predictions: Float64Array, values?: Float64Array): Float64Array {
  const sums = new Float64Array(edges.length - 1);
  predictions.forEach((prediction, row) => (sums[binOf(edges, prediction, 'above')] += values?.[row] ?? 1));
  return sums;
}

export const joinedSums = (sums: ArrayLike<number>, kept: readonly number[]): number[] =>
  kept.slice(1).map((end, at) => total(Array.from(sums).slice(kept[at], end)));

const joined = ({ edges, rows }: Bins, kept: readonly number[]): Bins => ({
  edges: kept.map((at) => edges[at]),
  rows: joinedSums(rows, kept),
});

/** @param claims edges that stay if they can, in turn */
export async function pooledBins(
  gate: Gate,
  predictions: Float64Array,
  fine: readonly number[],
  claims: readonly number[],
  minimum: number,
): Promise<Bins> {
  const edges = ascending([-Infinity, ...fine.map(rounded), ...claims, Infinity]);
  const [rows] = await gate.sum(RISK_BINS, [countsShare(sumsIn(edges, predictions))]);
  gate.pass(BINNED_OUTCOMES.guard);
  return joined(
    { edges, rows: [...rows] },
    keptEdges(
      [rows],
      claims.map((edge) => edges.indexOf(edge)),
      minimum,
    ),
  );
}

/** The places of the edges that come nearest to making so many groups of one size. */
export function evenEdges({ rows }: Bins, groups: number): number[] {
  const below = runningTotals(rows);
  const all = below.at(-1)!;
  const nearest = (wanted: number): number =>
    below.reduce(
      (best, count, at) => (Math.abs(count - wanted) < Math.abs(below[best] - wanted) ? at : best),
      0,
    );
  const inner = Array.from({ length: groups }, (_, group) => nearest((group * all) / groups));
  return ascending([...inner.filter((at) => below[at] < all), rows.length]);
}

export const evenBins = (bins: Bins, groups: number): Bins => joined(bins, evenEdges(bins, groups));

export const pooledSums = (
  gate: Gate,
  { edges }: Bins,
  predictions: Float64Array,
  series: readonly Float64Array[],
): Promise<Float64Array[]> =>
  gate.sum(
    BINNED_OUTCOMES,
    series.map((values) => shareOf(gate, sumsIn(edges, predictions, values), WIDE)),
  );

/** Rows of one bin count as ties. The interval is DeLong's, on the logit scale. */
export function aucOf(rows: readonly number[], events: Float64Array): { auc: number; interval?: Wald } {
  const others = events.map((count, at) => rows[at] - count);
  /** For a row of each bin: the share of these that lie below it. */
  const placements = (counts: Float64Array): number[] => {
    const below = runningTotals(counts);
    return Array.from(counts, (count, at) => (below[at] + count / 2) / below[counts.length]);
  };
  const meanOf = (counts: Float64Array, values: number[]): number =>
    total(values.map((value, at) => counts[at] * value)) / total(counts);
  const varianceOf = (counts: Float64Array, values: number[]): number => {
    const mean = meanOf(counts, values);
    return (
      meanOf(
        counts,
        values.map((value) => (value - mean) ** 2),
      ) /
      (total(counts) - 1)
    );
  };
  const auc = meanOf(events, placements(others));
  const error = Math.sqrt(varianceOf(events, placements(others)) + varianceOf(others, placements(events)));
  return {
    auc: rounded(auc),
    ...(error > 1e-12 && { interval: waldOf(Math.log(auc / (1 - auc)), error / (auc * (1 - auc))) }),
  };
}

/** Of treating the rows at or above a risk. Null unless that is an edge. */
export function netBenefitAt({ edges, rows }: Bins, events: Float64Array, threshold: number): number | null {
  const at = edges.indexOf(threshold);
  if (at < 0) return null;
  const [treated, rightly] = [total(rows.slice(at)), total(events.subarray(at))];
  return rounded((rightly - ((treated - rightly) * threshold) / (1 - threshold)) / total(rows));
}
