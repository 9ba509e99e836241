import { FAMILIES } from '#shared/families/index.ts';
import { weightsOf, type Rows } from '#shared/optim/kernels/rows.ts';
import type { Study } from '#shared/study/study.ts';

/** Sums over rows from which every score follows. They add across sites. */
export function scoreSums({ loss }: Study, rows: Rows, w: Float64Array, chosen?: Float64Array): number[] {
  const family = FAMILIES[loss];
  const cost = family.cost({ rows, pooledRows: rows.count, agents: 1, ridge: new Float64Array(w.length) });
  return family.scoreSums(rows.response, cost.predictors(w), weightsOf(rows, chosen), rows.times);
}
