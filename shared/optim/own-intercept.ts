import { gramOf, RowCost, type Hessian } from './cost.ts';
import { slopeOf } from './loss.ts';
import { clusterSums } from './scores.ts';
import { levelShift } from './shift.ts';
import { addScaled, dot, pick, total } from './vectors.ts';

/**
 * J_k(w) = the least, over an intercept b of this agent's own, of another cost. Its predictors include b, which is
 * solved for anew at each w and never leaves. The rows should be centred here, or the Hessian loses digits.
 */
export class OwnInterceptCost extends RowCost {
  /** Without one, as with a single class, the loss falls to 0 whatever w is, and no row counts. */
  readonly hasIntercept: boolean;
  private readonly weights: Float64Array;
  private readonly meanResponse: number;
  private last = 0;

  constructor({ terms }: RowCost) {
    const { rows, loss, weights = new Float64Array(rows.count).fill(1) } = terms;
    const meanResponse = total(weights.map((weight, i) => weight * rows.response[i])) / total(weights);
    const hasIntercept = Number.isFinite(loss.link(meanResponse));
    super(hasIntercept ? terms : { ...terms, weights: new Float64Array(rows.count) });
    this.hasIntercept = hasIntercept;
    this.weights = weights;
    this.meanResponse = meanResponse;
  }

  /** b at w. Where it is infinite, the one that half a row of the missing kind would give. Nothing without rows. */
  interceptAt(w: Float64Array): number | undefined {
    const rows = this.weights.filter(Boolean).length;
    if (rows === 0) return undefined;
    const mean = this.hasIntercept ? this.meanResponse : (rows * this.meanResponse + 0.5) / (rows + 1);
    return this.shiftToward(mean, super.predictors(w));
  }

  override predictors(w: Float64Array): Float64Array {
    const predictors = super.predictors(w);
    const shift = this.hasIntercept ? this.shiftToward(this.meanResponse, predictors) : 0;
    for (let i = 0; i < predictors.length; i++) predictors[i] += shift;
    return predictors;
  }

  /** The cost is flat in b, so b's own change adds nothing. */
  override gradient(w: Float64Array, out: Float64Array): void {
    const { rows, agents, pooledRows, ridge } = this.terms;
    rows.multiplyTransposed(this.residuals(this.predictors(w)), out);
    for (let j = 0; j < out.length; j++) out[j] = (agents / pooledRows) * out[j] + ridge[j] * w[j];
  }

  /** The Schur complement of b in the Hessian over w and b. */
  override hessian(predictors: Float64Array): Hessian {
    const { rows, agents } = this.terms;
    const { curvature, centre } = this.pivotAt(predictors);
    const c = this.curvatures(predictors).map((each) => each / agents);
    return gramOf(rows, c, [[-curvature, centre, centre]]);
  }

  /** A row's score is r (x − m), with m the centre of `pivotAt`. */
  override scoreProducts(predictors: Float64Array, columns: Int32Array): Float64Array {
    const triangle = super.scoreProducts(predictors, columns);
    const { squares, products } = this.interceptScores(predictors);
    const [m, u] = [pick(this.pivotAt(predictors).centre, columns), pick(products, columns)];
    for (let a = 0, at = 0; a < m.length; a++) {
      for (let b = 0; b <= a; b++) triangle[at++] -= u[a] * m[b] + m[a] * u[b] + squares * m[a] * m[b];
    }
    return triangle;
  }

  /** The curvature of the pooled cost in b, and the rows' mean by their curvature: b changes by −centreᵀΔw. */
  pivotAt(predictors: Float64Array): { curvature: number; centre: Float64Array } {
    const { rows, agents } = this.terms;
    const c = this.curvatures(predictors);
    const [mass, centre] = [total(c), new Float64Array(rows.width)];
    rows.multiplyTransposed(c, centre);
    return { curvature: mass / agents, centre: centre.map((sum) => (mass > 0 ? sum / mass : 0)) };
  }

  /** What b adds to `scoreProducts`: (1/N) Σ r², and (1/N) Σ r² (x − m). */
  interceptScores(predictors: Float64Array): { squares: number; products: Float64Array } {
    const { rows, pooledRows } = this.terms;
    const residuals = this.residuals(predictors);
    const sums = clusterSums(rows, residuals);
    const each = residuals.map((r, i) => (r * sums[rows.clusters?.[i] ?? i]) / pooledRows);
    const [squares, products] = [total(each), new Float64Array(rows.width)];
    rows.multiplyTransposed(each, products);
    addScaled(products, -squares, this.pivotAt(predictors).centre);
    return { squares, products };
  }

  /** b moves along, so as to hold still the rows whose loss does not fall. */
  protected override movesAlong(predictors: Float64Array, direction: Float64Array): Float64Array {
    const balanced = (moves: Float64Array, c: Float64Array): Float64Array => {
      const shift = dot(c, moves) / total(c) || 0;
      return moves.map((move) => move - shift);
    };
    const c = this.curvatures(predictors);
    const moves = balanced(super.movesAlong(predictors, direction), c);
    return balanced(
      moves,
      c.map((curvature, i) => (this.fallsClearly(i, moves[i]) ? 0 : curvature)),
    );
  }

  /** The best shift if the responses had the given mean. Only where there is no intercept is that not their own. */
  private shiftToward(mean: number, predictors: Float64Array): number {
    const { weights, terms } = this;
    const { loss, rows } = terms;
    const level = loss.link(mean);
    let [low, high] = [Infinity, -Infinity];
    for (let i = 0; i < predictors.length; i++) {
      if (weights[i] === 0) continue;
      low = Math.min(low, level - predictors[i]);
      high = Math.max(high, level - predictors[i]);
    }
    if (!Number.isFinite(high - low)) return NaN;

    const goesByRow = this.hasIntercept && loss.slope !== undefined;
    const derivativesAt = (shift: number): [number, number] => {
      let [slope, curvature] = [0, 0];
      for (let i = 0; i < predictors.length; i++) {
        if (weights[i] === 0) continue;
        const y = goesByRow ? rows.response[i] : mean;
        slope += weights[i] * slopeOf(loss, y, predictors[i] + shift);
        curvature += weights[i] * loss.curvature(predictors[i] + shift, y);
      }
      return [slope, curvature];
    };
    const isLinear = this.curvature === 'constant';
    return (this.last = levelShift(derivativesAt, this.last, isLinear, goesByRow ? undefined : [low, high]));
  }
}
