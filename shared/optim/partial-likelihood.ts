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
import { columnOf, type Rows } from './kernels/rows.ts';
import { blocksOf, eachSpan, type Blocks } from './risk-blocks.ts';
import { RiskSets } from './risk-sets.ts';
import { productsByCluster } from './scores.ts';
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
      column: (j, out) => this.curve(sets, columnOf(this.terms.rows, j), out),
    };
  }

  /** A row's score is its score residual, which counts its part in the others' risk sets too. */
  scoreProducts(predictors: Float64Array, columns: Int32Array): Float64Array {
    const sets = this.setsAt(predictors);
    return productsByCluster(this.terms, columns, (j) => sets.scores(columnOf(this.terms.rows, j)));
  }

  /** The likelihood is monotone along a direction in which each event moves up as far as any row at risk with it. */
  recession(predictors: Float64Array, direction: Float64Array, still: number): Recession {
    const { order, starts, events } = this.blocks;
    const { rows } = this.terms;
    const result = { rising: false, falling: false, drag: new Float64Array(direction.length) };
    const moves = new Float64Array(predictors.length);
    rows.multiply(direction, moves);
    const least = Float64Array.from(events, (first, g) =>
      order.subarray(first, starts[g + 1]).reduce((low, row) => Math.min(low, moves[row]), Infinity),
    );
    // Without entry times a set only grows, so that events which move further can be lifted above all before.
    const lifts = new Float64Array(least.length);
    for (let g = 0, level = -Infinity, lift = 0; g < least.length && !rows.entries; g++) {
      if (this.blocks.isFresh[g]) level = -Infinity;
      lifts[g] = lift += least[g] - level > CLEAR_FALL ? OUT_OF_SIGHT : 0;
      level = Math.max(level, least[g]);
    }
    const [lowest, highest] = [Math.min, Math.max].map((choose) => overRanges(least, choose));
    // The predictors far along it, where the rows that fall behind have left the risk sets.
    const far = predictors.slice();
    eachSpan(this.blocks, (row, from, to) => {
      result.rising ||= moves[row] - lowest(from, to) > still;
      result.falling ||= highest(from, to) - moves[row] > CLEAR_FALL;
      const isBehind = (rows.entries ? lowest(from, to) : least[from]) - moves[row] > CLEAR_FALL;
      far[row] += lifts[from] - (isBehind ? OUT_OF_SIGHT : 0);
    });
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
      factors.fill(0, filled);
      // The kernel takes no negative factor.
      for (const sign of rows.entries ? [1, -1] : [1])
        addScaled(
          triangle,
          sign / pooledRows,
          deltas.gram(
            factors.map((c) => Math.max(0, sign * c)),
            all,
          ),
        );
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

/** Gives the least or the largest of any stretch of values, from a segment tree. */
function overRanges(
  values: Float64Array,
  choose: (a: number, b: number) => number,
): (from: number, to: number) => number {
  const { length } = values;
  const tree = new Float64Array(2 * length);
  tree.set(values, length);
  for (let at = length - 1; at > 0; at--) tree[at] = choose(tree[2 * at], tree[2 * at + 1]);
  return (from, to) => {
    let chosen = values[from];
    for (let low = from + length, high = to + length; low < high; low >>= 1, high >>= 1) {
      if (low & 1) chosen = choose(chosen, tree[low++]);
      if (high & 1) chosen = choose(chosen, tree[--high]);
    }
    return chosen;
  };
}
