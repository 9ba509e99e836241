// What clustered errors need beside the products of the clusters' scores.
import { FAMILIES } from '#shared/families/index.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import { clusterSums } from '#shared/optim/scores.ts';
import { dot } from '#shared/optim/vectors.ts';
import type { Study } from '#shared/study/study.ts';
import { counted } from '#shared/wording.ts';

/** Below this many clusters of equal size, the intervals are known to be too narrow. */
const ENOUGH = 20;

/** This site's clusters, and the sum of their squared sizes. */
export function clusterCounts(rows: Rows): number[] {
  if (!rows.clusters) return [];
  const sizes = clusterSums(rows, new Float64Array(rows.count).fill(1));
  return [sizes.filter(Boolean).length, dot(sizes, sizes)];
}

export interface Clustering {
  /** Why there are no errors. */
  obstacle?: string;
  warnings: string[];
  /** Of the covariance: G/(G − 1) as in `vcovCL`, which `coxph` does not apply. */
  factor: number;
}

export function clusteringOf(
  { cluster, loss }: Study,
  [clusters, squares]: Float64Array,
  rows: number,
  minimum: number,
): Clustering {
  if (!cluster) return { warnings: [], factor: 1 };
  const [fewest, equal] = [Math.max(2, minimum), Math.round((rows * rows) / squares)];
  if (clusters < fewest)
    return {
      warnings: [],
      factor: 1,
      obstacle: `There are fewer than ${fewest} clusters of "${cluster}" in all.`,
    };
  const uneven = equal < 0.75 * clusters ? `, so unequal in size that they count as about ${equal}` : '';
  return {
    factor: FAMILIES[loss].strata ? 1 : clusters / (clusters - 1),
    warnings:
      equal < ENOUGH
        ? [
            `The errors rest on ${counted(clusters, 'cluster')} of "${cluster}"${uneven}. With so few, the intervals are too narrow.`,
          ]
        : [],
  };
}
