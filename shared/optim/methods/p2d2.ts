import { mix, type LocalProblem, type Method, type Stepper, type StepSizes } from './method.ts';

/** Maps a model into the space where z and ψ live: the identity in the paper, w ↦ H(w − w₀) in a metric H. */
export type Lift = (w: Float64Array, out: Float64Array) => void;

/**
 * Proximal primal-dual diffusion (Alghunaim, Yuan and Sayed, NeurIPS 2019), for one agent:
 *
 *     φ = Σ b_sk (α z_s + w_s − w_s,previous)
 *     ψ = w − μ ∇J_k(w)
 *     z = z + ψ − ψ_previous − φ
 *     w = prox_{μR}(z)
 */
export class P2d2 implements Stepper {
  readonly w: Float64Array;
  readonly z: Float64Array;
  private readonly lifted: Float64Array;
  private readonly liftedPrevious: Float64Array;
  private readonly psiPrevious: Float64Array;
  private readonly v: Float64Array;
  private readonly phi: Float64Array;
  private readonly gradient: Float64Array;

  constructor(
    private readonly problem: LocalProblem,
    w0: Float64Array,
    private readonly weights: readonly number[],
    private readonly steps: StepSizes,
    private readonly lift: Lift = (w, out) => out.set(w),
  ) {
    const zeros = (): Float64Array => new Float64Array(w0.length);
    this.w = w0.slice();
    [this.z, this.lifted, this.liftedPrevious, this.psiPrevious] = [zeros(), zeros(), zeros(), zeros()];
    [this.v, this.phi, this.gradient] = [zeros(), zeros(), zeros()];
  }

  message(): Float64Array {
    const { v, z, lifted, liftedPrevious } = this;
    this.lift(this.w, lifted);
    for (let j = 0; j < v.length; j++) v[j] = this.steps.alpha * z[j] + lifted[j] - liftedPrevious[j];
    return v;
  }

  advance(received: readonly Float64Array[]): void {
    const { w, z, phi, gradient, lifted, psiPrevious } = this;
    const { mu } = this.steps;
    mix(this.v, received, this.weights, phi);
    this.problem.gradient(w, gradient);
    for (let j = 0; j < z.length; j++) {
      const psi = lifted[j] - mu * gradient[j];
      z[j] += psi - psiPrevious[j] - phi[j];
      psiPrevious[j] = psi;
    }
    this.liftedPrevious.set(lifted);
    this.problem.prox(z, mu, w);
  }
}

export const p2d2Plain: Method = {
  title: 'P2D2 as published',
  proximal: true,
  hasAlpha: true,
  // μ is just inside the bound of Theorem 1; α = 1 is the choice of the paper's own runs.
  safeSteps: ({ delta, sigmaMax }) => ({ mu: (0.99 * (1 - sigmaMax)) / delta, alpha: 1 }),
  start: (problem, w0, weights, steps) => new P2d2(problem, w0, weights, steps),
};
