// Bins that are joined until none holds just a few rows.
import { isSmall } from '#shared/privacy/demands.ts';

export function runningTotals(counts: ArrayLike<number>): number[] {
  let sum = 0;
  return [0, ...Array.from(counts, (count) => (sum += count))];
}

/**
 * The edges that stay, in order, such that between any two each series counts no rows or enough.
 * Edge k lies before bin k. The first and the last always stay.
 * @param preferred edges that have the first claim, in turn
 */
export function keptEdges(
  series: readonly ArrayLike<number>[],
  preferred: readonly number[],
  minimum: number,
): number[] {
  const totals = series.map(runningTotals);
  const kept = [0, series[0].length];
  const isSound = (from: number, to: number): boolean =>
    totals.every((total) => !isSmall(total[to] - total[from], minimum));
  for (const edge of [...preferred, ...totals[0].keys()]) {
    const next = kept.findIndex((other) => other >= edge);
    if (next > 0 && kept[next] > edge && isSound(kept[next - 1], edge) && isSound(edge, kept[next]))
      kept.splice(next, 0, edge);
  }
  return kept;
}

/** The bin of a value among ascending edges. A value on an edge goes to the bin on the given side of it. */
export function binOf(edges: readonly number[], value: number, side: 'below' | 'above'): number {
  let [low, high] = [0, edges.length - 2];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (edges[middle] < value || (edges[middle] === value && side === 'above')) low = middle;
    else high = middle - 1;
  }
  return low;
}

export const ascending = (values: readonly number[]): number[] => [...new Set(values)].sort((a, b) => a - b);
