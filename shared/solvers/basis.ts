import { shareOf } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import { allocateRows } from '#shared/optim/kernels/index.ts';
import { withOutcomes, type Rows } from '#shared/optim/kernels/rows.ts';
import { DenseMetric, unpackTriangle } from '#shared/optim/metric/dense.ts';
import { Factor } from '#shared/optim/metric/factor.ts';
import { Triangle } from '#shared/optim/metric/triangle.ts';
import { l1 } from '#shared/optim/penalties/l1.ts';
import { addScaled, place } from '#shared/optim/vectors.ts';
import type { Curvature } from './curvature.ts';
import { outermost, type Problem } from './problem.ts';
import type { Survey } from './survey.ts';
import { REBASED_PRODUCTS } from '#shared/release/declared/fit.ts';

/** A pivot this far below its diagonal has lost half of float64's digits. */
export const LOSES_DIGITS = 1e-7;
/** Each pass wins back about six digits. */
const PASSES = 3;
/** What is left of a column beside the others is rounding if it is this small beside the column's own values. */
const DEPENDENT = 1e-13;
const MOST_DEPTH = 3;

/** An unpenalised problem on uncorrelated combinations of its columns, for a correction v to some model. */
export interface Basis {
  problem: Problem;
  modelAt(v: Float64Array): Float64Array;
  /** For each of its live coordinates, the change of the model that a unit of it makes. */
  directions: Float64Array[];
  /** The coordinates that depend linearly on one another. The last of each such group takes no part. */
  dependent: number[];
  /** The same basis, for a correction to another model. It takes over the rows, so this one is then spent. */
  movedTo(at: Pick<Survey, 'w' | 'predictors'>): Basis;
}

/** Whether the Hessian, which has the square of the rows' condition number, is too coarse to go by. */
export const needsBasis = (problem: Problem, { metric }: Curvature): boolean =>
  problem.isUnpenalised &&
  outermost(problem).depth < MOST_DEPTH &&
  metric instanceof DenseMetric &&
  metric.leastPivot < LOSES_DIGITS;

/**
 * Shifted Cholesky QR (Fukaya et al., 2020) of the pooled rows: each site transforms its rows by the factor of the
 * pooled Gram matrix, and they are summed again. Rank is judged only after that, and in a first change of basis
 * only. A later one weighs the rows by their curvature, as some may have come to count for nothing.
 */
export async function rebase(
  gate: Gate,
  outer: Problem,
  { w: base, predictors }: Pick<Survey, 'w' | 'predictors'>,
): Promise<Basis> {
  const { units, magnitudes, cost } = outer;
  // All blocks share the rows, and so the change of columns.
  const {
    blocks = 1,
    rows: { width },
  } = cost.terms;
  const live = Int32Array.from(new Set(outer.live.map((j) => j % width)));
  const movingBlocks = [...new Set(outer.live.map((j) => Math.floor(j / width)))];
  const before = outermost(outer);
  const isFirst = before.depth === 0;
  const directionsOf = (triangle: Triangle, columns: ArrayLike<number>): Float64Array[] =>
    triangle
      .inverse()
      .map((column) => place(column, columns, new Float64Array(width)).map((by, j) => by / units[j]));

  let triangle = Triangle.identity(live.length);
  const scratch = withOutcomes(allocateRows(cost.terms.rows.count, live.length), cost.terms.rows);
  for (let pass = 0, isSound = false; pass < PASSES && !isSound; pass++) {
    combine(cost.terms.rows, directionsOf(triangle, live), scratch);
    const factor = await pooledFactor(gate, outer, scratch, movingBlocks, isFirst ? undefined : predictors);
    triangle = triangle.after(factor);
    isSound = Math.min(...factor.pivots) > LOSES_DIGITS;
  }
  const least = Float64Array.from(live, (j) => (isFirst ? (DEPENDENT * magnitudes[j]) / units[j] : 0));
  const { kept, reduced, involved } = triangle.independent(least);
  const combinations = directionsOf(
    reduced,
    kept.map((i) => live[i]),
  );

  const rows = kept.length === live.length ? scratch : allocateRows(scratch.count, kept.length);
  combine(cost.terms.rows, combinations, rows);
  withOutcomes(rows, cost.terms.rows);
  const all = (value: number): Float64Array => new Float64Array(blocks * kept.length).fill(value);
  const coordinates = Int32Array.from(
    movingBlocks.flatMap((block) => kept.map((_, i) => block * kept.length + i)),
  );
  const directions = movingBlocks.flatMap((block) =>
    combinations.map((combination) => {
      const direction = new Float64Array(base.length);
      direction.set(combination, block * width);
      return direction;
    }),
  );
  const movedTo: Basis['movedTo'] = (at) => {
    if (blocks === 1) rows.offset.set(at.predictors);
    const modelAt = (v: Float64Array): Float64Array => {
      const w = at.w.slice();
      directions.forEach((direction, i) => addScaled(w, v[coordinates[i]], direction));
      return w;
    };
    const problem: Problem = {
      ...outer,
      cost: outer.family.cost({
        ...cost.terms,
        rows,
        ridge: all(0),
        ...(blocks > 1 && { base: at.predictors, centring: undefined }),
      }),
      penalty: l1(all(0)),
      origin: all(0),
      live: coordinates,
      intercepts: [],
      shifts: undefined,
      units: all(1),
      sizes: all(outer.predictorUnit),
      outer: {
        ...before,
        modelAt: (v) => before.modelAt(modelAt(v)),
        depth: before.depth + 1,
        ...(isFirst && { blur: Number.EPSILON / reduced.leastDiagonal }),
      },
    };
    return { problem, modelAt, directions, dependent: involved.map((i) => live[i]), movedTo };
  };
  return movedTo({ w: base, predictors });
}

function combine(rows: Rows, directions: readonly Float64Array[], into: Rows): void {
  const column = new Float64Array(rows.count);
  directions.forEach((direction, j) => {
    rows.multiply(direction, column);
    for (let i = 0; i < rows.count; i++) into.values[i * into.stride + j] = column[i];
  });
}

async function pooledFactor(
  gate: Gate,
  problem: Problem,
  rows: Rows,
  blocks: readonly number[],
  predictors?: Float64Array,
): Promise<Factor> {
  const { cost, family, residualUnit, predictorUnit } = problem;
  const { weights = new Float64Array(rows.count).fill(1), pooledRows } = cost.terms;
  const columns = Int32Array.from({ length: rows.width }, (_, j) => j);
  const curved = (at: Float64Array): Float64Array => {
    const hessian = family.cost({ ...cost.terms, rows }).hessian(at);
    const [sum, ...rest] = blocks.map((block) =>
      hessian.triangle(columns.map((j) => block * rows.width + j)),
    );
    for (const part of rest) addScaled(sum, 1, part);
    return sum;
  };
  const [own, unit] = predictors
    ? [curved(predictors), residualUnit / predictorUnit]
    : [rows.gram(weights, columns), pooledRows];
  const [gram] = await gate.sum(REBASED_PRODUCTS, [
    shareOf(
      gate,
      own.map((sum) => sum / unit),
    ),
  ]);
  // Above the sum's rounding, so that no pivot is 0 or less.
  const shift = 1e-14 * Math.max(100, rows.width);
  const factor = new Factor();
  unpackTriangle(gram, rows.width).forEach((row, j) => {
    row[j] += shift;
    factor.append(row, (pivot) => Math.max(pivot, shift));
  });
  return factor;
}
