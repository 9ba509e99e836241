// The constants, step ranges and rates of Alghunaim, Yuan and Sayed (NeurIPS 2019), section 3.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { predictorsAt, type RowCost } from './cost.ts';
import type { StepSizes } from './methods/method.ts';
import { addScaled, difference, dot } from './vectors.ts';

/** Up to this many coordinates, eigenvalues are exact. Beyond, δ is by power iteration and ν is the l2 strength. */
const MAX_EXACT = 64;

export interface CostConstants {
  /** δ: the largest curvature of any agent's cost. */
  delta: number;
  /** ν: the least curvature of their mean. */
  nu: number;
  /** The least curvature of any agent's cost. The paper assumes none, which is 0 here. */
  nuEach: number;
}

export interface Constants extends CostConstants {
  /** The largest and the least non-zero eigenvalue of B = (I − A)/2. */
  sigmaMax: number;
  sigmaMin: number;
}

/** Theorem 1 allows any convex R. Theorem 2 is for R = 0, and allows α up to 1. */
export type Theorem = 1 | 2;

/**
 * δ and ν on the given coordinates. They hold everywhere, as the theorems ask, unless `near` is given:
 * then ν is the curvature at that model, which says how a run ends but guarantees nothing.
 */
export function costConstants(
  costs: readonly RowCost[],
  columns: Int32Array,
  near?: Float64Array,
): CostConstants {
  const { loss, ridge } = costs[0].terms;
  const zero = new Float64Array(ridge.length);
  const isBounded = Number.isFinite(loss.curvatureBound);
  if (columns.length > MAX_EXACT) {
    const nu = columns.reduce((least, j) => Math.min(least, ridge[j]), Infinity);
    const delta = isBounded ? Math.max(...costs.map((cost) => cost.curvatureBound(zero))) : Infinity;
    return { delta, nu, nuEach: nu };
  }
  const hessians = (curvature: (t: number, y: number) => number): Matrix[] =>
    costs.map((cost) => {
      const { rows } = cost.terms;
      const triangle = rows.gram(cost.curvatures(predictorsAt(rows, near ?? zero), curvature), columns);
      const entry = (a: number, b: number): number => (a < b ? entry(b, a) : triangle[(a * (a + 1)) / 2 + b]);
      return new Matrix(
        [...columns].map((j, a) => [...columns].map((_, b) => entry(a, b) + (a === b ? ridge[j] : 0))),
      );
    });
  const infimum = Math.min(loss.curvature(-Infinity, 0), loss.curvature(Infinity, 0));
  const flattest = hessians(near ? loss.curvature : () => infimum);
  const mean = flattest
    .reduce((sum, hessian) => Matrix.add(sum, hessian))
    .clone()
    .div(costs.length);
  return {
    delta: isBounded ? Math.max(...hessians(() => loss.curvatureBound).flatMap(eigenvalues)) : Infinity,
    nu: Math.min(...eigenvalues(mean)),
    nuEach: Math.min(...flattest.flatMap(eigenvalues)),
  };
}

/** Those that are 0 but for rounding are given as 0. */
function eigenvalues(matrix: Matrix): number[] {
  const { realEigenvalues } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  const rounding = 1e-13 * Math.max(...realEigenvalues);
  return realEigenvalues.map((value) => (value > rounding ? value : 0));
}

/** Both theorems need μ below this. */
export const muBound = ({ delta, sigmaMax }: Constants): number => (1 - sigmaMax) / delta;

/**
 * ν_ρ of Lemma 2, at the largest ρ that Lemma 3 allows and the best c. The lemma's inequality also holds with
 * `nuEach`, for any ρ, and that is much the larger where it is not 0.
 */
export function nuRho({ delta, nu, nuEach, sigmaMax, sigmaMin }: Constants, mu: number): number {
  const rho = (1 - sigmaMax - mu * delta) / (mu * (2 - sigmaMax - mu * delta));
  const rising = (c: number): number => (rho * sigmaMin * c * c) / (4 * (c * c + 1));
  // The minimum of a falling and a rising term is largest where they cross.
  let [low, high] = [0, nu / (2 * delta)];
  for (let halving = 0; halving < 60; halving++) {
    const c = (low + high) / 2;
    if (rising(c) < nu - 2 * delta * c) low = c;
    else high = c;
  }
  return Math.max(rising(low), nuEach);
}

/** 1 − γ₁ = μ ν_ρ (2 − σ_max − μδ) */
const descent = (constants: Constants, mu: number): number =>
  mu * nuRho(constants, mu) * (2 - constants.sigmaMax - mu * constants.delta);

/** The largest α that a theorem allows, for a μ below its bound. */
export function alphaBound(theorem: Theorem, constants: Constants, mu: number): number {
  return theorem === 1 ? Math.min(1, descent(constants, mu)) : 1;
}

/**
 * 1 − γ, since γ itself may round to 1; nothing where the theorem does not cover the steps.
 * Theorem 1's first term is (1 − μ ν_ρ (2 − σ_max − μδ)) / (1 − α σ_max), as in its proof: the statement
 * lacks the outer brackets.
 */
export function contraction(
  theorem: Theorem,
  constants: Constants,
  { mu, alpha }: StepSizes,
): number | undefined {
  const { nu, sigmaMax, sigmaMin } = constants;
  if (!(nu > 0 && mu > 0 && mu < muBound(constants) && alpha > 0)) return undefined;
  if (alpha > alphaBound(theorem, constants, mu)) return undefined;
  const lost = theorem === 1 ? alpha * sigmaMax : 0;
  return Math.min((descent(constants, mu) - lost) / (1 - lost), alpha * sigmaMin);
}

/** Steps near those with the best guaranteed rate. They have two digits, so that they can be typed in. */
export function theoremSteps(theorem: Theorem, constants: Constants): StepSizes | undefined {
  const shortened = (value: number): number => {
    const unit = 10 ** (Math.floor(Math.log10(value)) - 1);
    return Number((Math.floor(value / unit) * unit).toPrecision(2));
  };
  let best: { steps?: StepSizes; rate: number } = { rate: 0 };
  for (let percent = 1; percent < 100; percent++) {
    const mu = shortened((muBound(constants) * percent) / 100);
    // Theorem 1's two terms meet near this α.
    const spread = theorem === 1 ? Math.max(1, constants.sigmaMax + constants.sigmaMin) : 1;
    const steps = { mu, alpha: shortened(alphaBound(theorem, constants, mu) / spread) };
    const rate = contraction(theorem, constants, steps) ?? 0;
    if (rate > best.rate) best = { steps, rate };
  }
  return best.steps;
}

/**
 * C in Σ_k ‖w_k − w*‖² ≤ C γⁱ, for a run from zero. The dual solution satisfies B^½ y* = −μ (∇J_k(w*) − ḡ),
 * which bounds its length.
 */
export function boundAtStart(
  theorem: Theorem,
  { sigmaMax, sigmaMin }: Constants,
  { mu, alpha }: StepSizes,
  costs: readonly RowCost[],
  solution: Float64Array,
): number {
  const gradients = costs.map(() => new Float64Array(solution.length));
  const mean = new Float64Array(solution.length);
  costs.forEach((cost, k) => {
    cost.gradient(solution, gradients[k]);
    addScaled(mean, 1 / costs.length, gradients[k]);
  });
  const disagreement = gradients
    .map((own) => difference(own, mean))
    .reduce((sum, gap) => sum + dot(gap, gap), 0);
  const primal = costs.length * dot(solution, solution);
  const dual = (mu * mu * disagreement) / sigmaMin / alpha;
  const beta = 1 - alpha * sigmaMax;
  return theorem === 1 ? primal + dual / beta : (primal + dual) / beta;
}
