import { RowCost, type Hessian } from './cost.ts';
import { addScaled, clamp, dot, pick, total } from './vectors.ts';

const MOST_STEPS = 200;
/** After a Newton step this short, the next would be rounding. */
const SETTLED = 1e-9;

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
    const inner = super.hessian(predictors);
    const { curvature, centre } = this.pivotAt(predictors);
    return {
      triangle(columns) {
        const [triangle, m] = [inner.triangle(columns), pick(centre, columns)];
        for (let a = 0, at = 0; a < m.length; a++) {
          for (let b = 0; b <= a; b++) triangle[at++] -= curvature * m[a] * m[b];
        }
        return triangle;
      },
      column(j, out) {
        inner.column(j, out);
        addScaled(out, -curvature * centre[j], centre);
      },
    };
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
    const each = this.residuals(predictors).map((r) => (r * r) / pooledRows);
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

  /** The shift at which the predictors' mean response is the given one: Newton steps, kept within a bracket. */
  private shiftToward(mean: number, predictors: Float64Array): number {
    const { weights, terms } = this;
    const { loss } = terms;
    const level = loss.link(mean);
    let [low, high] = [Infinity, -Infinity];
    for (let i = 0; i < predictors.length; i++) {
      if (weights[i] === 0) continue;
      low = Math.min(low, level - predictors[i]);
      high = Math.max(high, level - predictors[i]);
    }
    if (!Number.isFinite(high - low)) return NaN;

    let shift = clamp(this.last, low, high);
    for (let steps = 0, stride = Infinity; steps < MOST_STEPS && low < high; steps++) {
      let [slope, curvature] = [0, 0];
      for (let i = 0; i < predictors.length; i++) {
        if (weights[i] === 0) continue;
        slope += weights[i] * (loss.mean(predictors[i] + shift) - mean);
        curvature += weights[i] * loss.curvature(predictors[i] + shift);
      }
      if (slope === 0) break;
      if (slope > 0) high = shift;
      else low = shift;
      const newton = shift - slope / curvature;
      const isSafe = newton >= low && newton <= high && Math.abs(newton - shift) <= stride / 2;
      const next = isSafe ? newton : (low + high) / 2;
      stride = Math.abs(next - shift);
      shift = next;
      if (stride === 0 || (isSafe && (stride <= SETTLED || this.curvature === 'constant'))) break;
    }
    return (this.last = shift);
  }
}
