import { familyOf } from '#shared/families/index.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import { solverRows, type Tuned } from '#shared/solvers/problem.ts';

/** In the layout of the family's cost. */
export function predictorsOf(study: Tuned, rows: Rows, w: Float64Array): Float64Array {
  const terms = { rows, pooledRows: rows.count, agents: 1, ridge: new Float64Array(w.length) };
  return familyOf(study)
    .cost({ ...terms, blocks: w.length / rows.width })
    .predictors(w);
}

/** Sums over rows from which every score follows. They add across sites. */
export function scoreSums(study: Tuned, table: Rows, w: Float64Array, chosen?: Float64Array): number[] {
  const family = familyOf(study);
  const { rows, weights } = solverRows(family, table, w.length, chosen);
  return family.scoreSums(rows, predictorsOf(study, rows, w), weights);
}
