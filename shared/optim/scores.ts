import { allocateRows } from './kernels/index.ts';
import type { Rows } from './kernels/rows.ts';

/** By cluster. Without clusters, each row is one. */
export function clusterSums({ clusters }: Rows, byRow: Float64Array): Float64Array {
  if (!clusters) return byRow;
  let count = 0;
  for (let i = 0; i < clusters.length; i++) count = Math.max(count, clusters[i] + 1);
  const sums = new Float64Array(count);
  for (let i = 0; i < byRow.length; i++) sums[clusters[i]] += byRow[i];
  return sums;
}

/**
 * (1/N) Σ g gᵀ over the clusters, as a lower triangle.
 * @param scoresOf each row's part in the gradient's coordinate j
 */
export function productsByCluster(
  { rows, pooledRows }: { rows: Rows; pooledRows: number },
  coordinates: Int32Array,
  scoresOf: (j: number) => Float64Array,
): Float64Array {
  const { length } = clusterSums(rows, new Float64Array(rows.count));
  const sums = allocateRows(length, coordinates.length);
  coordinates.forEach((j, a) =>
    clusterSums(rows, scoresOf(j)).forEach((sum, at) => (sums.values[at * sums.stride + a] = sum)),
  );
  return sums.gram(new Float64Array(length).fill(1 / pooledRows), Int32Array.from(coordinates.keys()));
}
