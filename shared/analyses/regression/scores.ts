import { FAMILIES } from '#shared/families/index.ts';
import { weightsOf, type Rows } from '#shared/optim/kernels/rows.ts';
import type { Study } from '#shared/study/study.ts';

/** In the layout of the family's cost. */
export function predictorsOf({ loss }: Study, rows: Rows, w: Float64Array): Float64Array {
  const terms = { rows, pooledRows: rows.count, agents: 1, ridge: new Float64Array(w.length) };
  return FAMILIES[loss].cost({ ...terms, blocks: w.length / rows.width }).predictors(w);
}

/** Sums over rows from which every score follows. They add across sites. */
export function scoreSums(study: Study, rows: Rows, w: Float64Array, chosen?: Float64Array): number[] {
  return FAMILIES[study.loss].scoreSums(
    rows.response,
    predictorsOf(study, rows, w),
    weightsOf(rows, chosen),
    rows.times,
  );
}
