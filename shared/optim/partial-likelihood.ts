import {
  CLEAR_FALL,
  largestCurvature,
  predictorsAt,
  type CostTerms,
  type Hessian,
  type LocalCost,
  type Recession,
} from './cost.ts';
import { allocateRows } from './kernels/index.ts';
import type { Rows } from './kernels/rows.ts';
import { blocksOf, RiskSets, type Blocks } from './risk-sets.ts';
import { addScaled } from './vectors.ts';

/** The rows that go to the kernels at a time. */
const BATCH = 512;
/** A predictor this far below another has no risk beside it. */
const OUT_OF_SIGHT = 1_000;

/** Kept between Hessians, of which a cross-validation takes thousands. */
let batch: Rows | undefined;

/** J_k for minus the log partial likelihood of an agent's own rows, with Efron's ties. No risk set spans two agents. */
export class PartialLikelihoodCost implements LocalCost {
  readonly curvature = 'unbounded';
  private readonly blocks: Blocks;

  constructor(readonly terms: CostTerms) {
    this.blocks = blocksOf(terms.rows, terms.weights);
  }

  gradient(w: Float64Array, out: Float64Array): void {
    const { rows, agents, pooledRows, ridge } = this.terms;
    rows.multiplyTransposed(this.setsAt(this.predictors(w)).slopes(), out);
    for (let j = 0; j < out.length; j++) out[j] = (agents / pooledRows) * out[j] + ridge[j] * w[j];
  }

  predictors(w: Float64Array): Float64Array {
    return predictorsAt(this.terms.rows, w);
  }

  value(w: Float64Array, predictors: Float64Array): number {
    const { agents, pooledRows, ridge } = this.terms;
    const loss = (agents / pooledRows) * this.setsAt(predictors).loss;
    return w.reduce((sum, value, j) => sum + (ridge[j] * value * value) / 2, loss);
  }

  hessian(predictors: Float64Array): Hessian {
    const sets = this.setsAt(predictors);
    return {
      triangle: (columns) => this.triangleOf(sets, columns),
      column: (j, out) => this.curve(sets, this.column(j), out),
    };
  }

  /** A row's score is its score residual, which counts its part in the others' risk sets too. */
  scoreProducts(predictors: Float64Array, columns: Int32Array): Float64Array {
    const { rows, pooledRows } = this.terms;
    const sets = this.setsAt(predictors);
    const scores = allocateRows(rows.count, columns.length);
    columns.forEach((j, a) =>
      sets.scores(this.column(j)).forEach((score, i) => (scores.values[i * scores.stride + a] = score)),
    );
    return scores.gram(new Float64Array(rows.count).fill(1 / pooledRows), Int32Array.from(columns.keys()));
  }

  /** The likelihood is monotone along a direction in which each event moves up as far as any row at risk with it. */
  recession(predictors: Float64Array, direction: Float64Array, still: number): Recession {
    const { order, starts, events } = this.blocks;
    const result = { rising: false, falling: false, drag: new Float64Array(direction.length) };
    const moves = new Float64Array(predictors.length);
    this.terms.rows.multiply(direction, moves);
    // The predictors far along it, where the rows that fall behind have left the risk sets.
    const far = predictors.slice();
    let [highest, lowest, level, lift] = [-Infinity, Infinity, -Infinity, 0];
    for (let g = 0; g < events.length; g++) {
      let least = Infinity;
      for (let at = starts[g]; at < starts[g + 1]; at++) {
        highest = Math.max(highest, moves[order[at]]);
        lowest = Math.min(lowest, moves[order[at]]);
        if (at >= events[g]) least = Math.min(least, moves[order[at]]);
      }
      result.rising ||= highest - least > still;
      result.falling ||= least - lowest > CLEAR_FALL;
      if (least - level > CLEAR_FALL) lift += OUT_OF_SIGHT;
      level = Math.max(level, least);
      for (let at = starts[g]; at < starts[g + 1]; at++)
        far[order[at]] += least - moves[order[at]] > CLEAR_FALL ? lift - OUT_OF_SIGHT : lift;
    }
    this.curve(this.setsAt(far), moves, result.drag);
    return result;
  }

  curvatureBound(w: Float64Array): number {
    const { agents, pooledRows } = this.terms;
    const sets = this.setsAt(this.predictors(w));
    return largestCurvature(this.terms, (moves) => sets.curve(moves).map((by) => (agents / pooledRows) * by));
  }

  private setsAt(predictors: Float64Array): RiskSets {
    return new RiskSets(this.blocks, predictors, this.terms.weights);
  }

  private column(j: number): Float64Array {
    const { values, stride, count } = this.terms.rows;
    return new Float64Array(count).map((_, i) => values[i * stride + j]);
  }

  /** out = this agent's share of the pooled Hessian, times the direction that moves the predictors so. */
  private curve(sets: RiskSets, moves: Float64Array, out: Float64Array): void {
    this.terms.rows.multiplyTransposed(sets.curve(moves), out);
    for (let j = 0; j < out.length; j++) out[j] /= this.terms.pooledRows;
  }

  private triangleOf(sets: RiskSets, columns: Int32Array): Float64Array {
    const { rows, pooledRows } = this.terms;
    const triangle = new Float64Array((columns.length * (columns.length + 1)) / 2);
    if (!batch || batch.width < columns.length) batch = allocateRows(BATCH, columns.length);
    const [deltas, factors, all] = [batch, new Float64Array(BATCH), Int32Array.from(columns.keys())];
    const { values, stride } = deltas;
    let filled = 0;
    const flush = (): void => {
      values.fill(0, filled * stride);
      addScaled(triangle, 1 / pooledRows, deltas.gram(factors.fill(0, filled), all));
      filled = 0;
    };
    sets.scatter(rows, columns, (c, delta) => {
      values.set(delta, filled * stride);
      factors[filled++] = c;
      if (filled === BATCH) flush();
    });
    flush();
    return triangle;
  }
}
