import type { Site } from '#shared/analyses/site.ts';
import { countsShare } from '#shared/network/shares.ts';
import type { PlanRecord } from '#shared/plan/record.ts';
import { isSmall, USUAL_MINIMUM } from '#shared/privacy/demands.ts';
import { COHORT_COUNTS } from '#shared/release/declared/plan.ts';
import type { Gate } from '#shared/release/gate.ts';
import { nearnessWords, pairsOf, refusalOver, type RowSet } from './row-sets.ts';

export interface CohortCounts extends Pick<PlanRecord, 'flow' | 'completeRows' | 'warnings'> {
  /** By analysis: its rows at all sites. */
  sizes?: ArrayLike<number>;
}

/**
 * Hides each count that lies within a few rows of one that is shown, since the difference would be a small count.
 * The analyses' own rows are always shown, so it works from the last step back.
 */
export function withhold(
  counts: readonly number[],
  shown: readonly number[],
  minimum: number,
): (number | null)[] {
  const known = [0, ...shown];
  return counts
    .toReversed()
    .map((count) => {
      if (known.some((other) => isSmall(Math.abs(count - other), minimum))) return null;
      known.push(count);
      return count;
    })
    .toReversed();
}

const stepsOf = ({ plan }: Site): string[] => ['rows read', ...plan.include];

/** Where no exact count may be summed, or none is needed. */
export const uncounted = (site: Site): CohortCounts => ({
  flow: stepsOf(site).map((step) => ({ step, rows: null })),
  ...(site.plan.sameRows && { completeRows: null }),
  warnings: [],
});

/** One masked sum: the flow of rows, each analysis's rows, and the rows by which any two sets differ. */
export async function countCohort(
  gate: Gate,
  site: Site,
  sets: readonly RowSet[],
  minimum: number | null,
): Promise<CohortCounts> {
  const warned = minimum === 0 ? 0 : Math.max(minimum ?? 0, USUAL_MINIMUM);
  const pairs = warned > 0 ? pairsOf(site, sets) : [];
  const [flow, sizes, apart] = await gate.sum(
    COHORT_COUNTS,
    [
      [...site.flow, site.cohort.rows],
      sets.map(({ lines }) => lines.length),
      pairs.map(({ rows }) => rows(warned)),
    ].map(countsShare),
  );
  // An analysis of too few rows sends nothing.
  const nearAt = (least: number): typeof pairs =>
    pairs.filter(
      ({ analyses }, at) => isSmall(apart[at], least) && analyses.every((one) => sizes[one] >= least),
    );
  const refused = nearAt(minimum ?? 0);
  if (minimum && refused.length > 0) {
    // The first peer to fail stops the rest. After this sum, or a failure in it, each has the remedy.
    await gate.sum(COHORT_COUNTS, []).catch(() => {});
    throw refusalOver(refused, minimum);
  }
  const near = nearAt(warned);
  const shown = withhold([...flow], [...sizes], warned);
  return {
    flow: stepsOf(site).map((step, at) => ({ step, rows: shown[at] })),
    ...(site.plan.sameRows && { completeRows: shown[shown.length - 1] }),
    warnings:
      near.length > 0 ? [`${nearnessWords(near, warned)} A minimum count would stop such a run.`] : [],
    sizes,
  };
}
