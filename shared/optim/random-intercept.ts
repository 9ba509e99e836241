import { gramOf, type Hessian, type LocalCost, type Recession, type RowCost } from './cost.ts';
import type { Loss } from './loss.ts';
import { levelShift } from './shift.ts';
import { total } from './vectors.ts';

/** In the predictor, for a curvature's derivatives. They bear only on the logarithm below, so 8 digits are plenty. */
const STEP = 2 ** -13;

/** The site's effect b at some predictors. The sums are in the scale of J_k. */
interface Mode {
  effect: number;
  shifted: Float64Array;
  /** Each row's curvature, and their sum with the prior's. */
  curvatures: Float64Array;
  stiffness: number;
  /** The sum of the expected curvatures, and each one's derivative. */
  information: number;
  drifts: Float64Array;
}

/**
 * J_k for a site whose intercept departs by b ~ N(0, v): Laplace's approximation to its integral, as lme4 takes it,
 * the least over b of loss + b²/2v, plus ½ log(1 + v × information). Its predictors leave b out.
 */
export class RandomInterceptCost implements LocalCost {
  readonly terms: RowCost['terms'];
  readonly curvature: LocalCost['curvature'];
  /** What a unit of log-likelihood adds to J_k, and 1/v in that scale. */
  private readonly unit: number;
  private readonly precision: number;
  private readonly modes = new WeakMap<Float64Array, Mode>();
  private last = 0;

  /** @param meanWeight the prior weights' mean, by which those of `rows` were divided */
  constructor(
    private readonly rows: RowCost,
    readonly variance: number,
    private readonly meanWeight: number,
  ) {
    ({ terms: this.terms, curvature: this.curvature } = rows);
    this.unit = this.terms.agents / this.terms.pooledRows / meanWeight;
    this.precision = this.unit / variance;
  }

  withVarianceTimes(factor: number): RandomInterceptCost {
    return new RandomInterceptCost(this.rows, factor * this.variance, this.meanWeight);
  }

  predictors(w: Float64Array): Float64Array {
    return this.rows.predictors(w);
  }

  value(w: Float64Array, predictors: Float64Array): number {
    return this.rows.value(w, this.modeAt(predictors).shifted) + this.unit * this.excess(predictors);
  }

  gradient(w: Float64Array, out: Float64Array): void {
    const { rows, agents, pooledRows, ridge } = this.terms;
    const { shifted, curvatures, stiffness, information, drifts } = this.modeAt(this.predictors(w));
    const [half, follows] = [this.unit / 2 / (information + this.precision), total(drifts) / stiffness];
    const pulls = this.rows.residuals(shifted);
    for (let i = 0; i < pulls.length; i++)
      pulls[i] = (agents / pooledRows) * pulls[i] + half * (drifts[i] - follows * curvatures[i]);
    rows.multiplyTransposed(pulls, out);
    for (let j = 0; j < out.length; j++) out[j] += ridge[j] * w[j];
  }

  /** b follows w, so a predictor moves by z = x − m, with m the centre of `summaryAt`. This is Σ e z zᵀ and two products. */
  hessian(predictors: Float64Array): Hessian {
    const { agents, loss } = this.terms;
    const { shifted, curvatures, stiffness, information, drifts } = this.modeAt(predictors);
    const [whole, drift] = [information + this.precision, total(drifts)];
    const expected = loss.information ?? loss.curvature;
    const [bends, slopes] = [derivative(derivative(expected)), derivative(loss.curvature)].map((each) =>
      this.rows.curvatures(shifted, each),
    );
    const e = curvatures.map(
      (c, i) =>
        Math.max(0, c + (this.unit / 2 / whole) * (bends[i] - (drift / stiffness) * slopes[i])) / agents,
    );
    const [m, a] = [this.summaryAt(predictors).centre, this.columnSums(e)];
    const u = this.columnSums(drifts).map((sum, j) => sum - drift * m[j]);
    return gramOf(this.terms.rows, e, [
      [-1, a, m],
      [-1, m, a],
      [total(e) + this.precision / agents, m, m],
      [-this.unit / 2 / whole / whole / agents, u, u],
    ]);
  }

  scoreProducts(): never {
    throw new TypeError('A random intercept has no robust errors');
  }

  recession(predictors: Float64Array, direction: Float64Array, still: number): Recession {
    return this.rows.recession(this.modeAt(predictors).shifted, direction, still);
  }

  curvatureBound(w: Float64Array): number {
    return this.rows.curvatureBound(w);
  }

  /** What the effect adds to minus the log-likelihood of the rows. Under a constant curvature, only what varies with w. */
  excess(predictors: Float64Array): number {
    const { effect, information } = this.modeAt(predictors);
    const spread = this.curvature === 'constant' ? 0 : Math.log1p(information / this.precision);
    return ((effect * effect) / this.variance + spread) / 2;
  }

  /** With twice the derivative in log v of each part of Laplace's term: `spread` − `pull`. */
  summaryAt(predictors: Float64Array): {
    effect: number;
    centre: Float64Array;
    pull: number;
    spread: number;
  } {
    const { effect, curvatures, stiffness, information, drifts } = this.modeAt(predictors);
    const moved = (total(drifts) * this.precision * effect) / stiffness;
    return {
      effect,
      centre: this.columnSums(curvatures).map((sum) => sum / stiffness),
      pull: (effect * effect) / this.variance,
      spread: (information + moved) / (information + this.precision),
    };
  }

  private columnSums(factors: Float64Array): Float64Array {
    const sums = new Float64Array(this.terms.rows.width);
    this.terms.rows.multiplyTransposed(factors, sums);
    return sums;
  }

  private modeAt(predictors: Float64Array): Mode {
    const known = this.modes.get(predictors);
    if (known) return known;
    const { rows, precision } = this;
    const { loss, agents, pooledRows } = this.terms;
    const shifted = new Float64Array(predictors.length);
    const by = (shift: number): Float64Array => {
      for (let i = 0; i < shifted.length; i++) shifted[i] = predictors[i] + shift;
      return shifted;
    };
    const derivativesAt = (shift: number): [number, number] => [
      (agents / pooledRows) * total(rows.residuals(by(shift))) + precision * shift,
      total(rows.curvatures(shifted, loss.curvature)) + precision,
    ];
    const effect = (this.last = levelShift(derivativesAt, this.last, this.curvature === 'constant'));
    const curvatures = rows.curvatures(by(effect), loss.curvature);
    const mode = {
      effect,
      shifted,
      curvatures,
      stiffness: total(curvatures) + precision,
      information: total(loss.information ? rows.curvatures(shifted, loss.information) : curvatures),
      drifts: rows.curvatures(shifted, derivative(loss.information ?? loss.curvature)),
    };
    this.modes.set(predictors, mode);
    return mode;
  }
}

const derivative =
  (curvature: Loss['curvature']): Loss['curvature'] =>
  (t, y) =>
    (curvature(t + STEP, y) - curvature(t - STEP, y)) / (2 * STEP);
