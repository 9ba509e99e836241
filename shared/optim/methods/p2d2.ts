import { halved, type LocalProblem, type Method, type Stepper, type StepSizes } from './method.ts';

/**
 * Proximal primal-dual diffusion (Alghunaim, Yuan and Sayed, NeurIPS 2019), for one agent. The paper's round is
 *
 *     φ = Σ b_sk (α z_s + w_s − w_s,previous)
 *     ψ = w − μ ∇J_k(w)
 *     z = z + ψ − ψ_previous − φ
 *     w = prox_{μR}(z)
 *
 * Here d = ψ − z is kept, which is the sum of all φ so far; Σ d_k over the network stays 0.
 */
export class P2d2 implements Stepper {
  readonly weights: readonly number[];
  readonly w: Float64Array;
  readonly z: Float64Array;
  readonly d: Float64Array;
  private readonly wPrevious: Float64Array;
  private readonly gradient: Float64Array;
  private readonly v: Float64Array;

  constructor(
    private readonly problem: LocalProblem,
    w0: Float64Array,
    metropolis: readonly number[],
    private readonly steps: StepSizes,
  ) {
    const zeros = (): Float64Array => new Float64Array(w0.length);
    this.weights = halved(metropolis);
    [this.w, this.wPrevious] = [w0.slice(), w0.slice()];
    [this.z, this.gradient, this.d, this.v] = [zeros(), zeros(), zeros(), zeros()];
  }

  message(): Float64Array {
    const { w, wPrevious, z, v } = this;
    for (let j = 0; j < v.length; j++) v[j] = this.steps.alpha * z[j] + w[j] - wPrevious[j];
    return v;
  }

  advance(phi: Float64Array): void {
    const { w, z, d, gradient } = this;
    const { mu } = this.steps;
    this.problem.gradient(w, gradient);
    for (let j = 0; j < z.length; j++) {
      const psi = w[j] - mu * gradient[j];
      d[j] += phi[j];
      z[j] = psi - d[j];
    }
    this.wPrevious.set(w);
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
