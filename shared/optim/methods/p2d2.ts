import { halved, type LocalProblem, type Method, type Stepper, type StepSizes } from './method.ts';

export interface InertialSteps extends StepSizes {
  /** β; the paper has none. */
  beta?: number;
}

/**
 * Proximal primal-dual diffusion (Alghunaim, Yuan and Sayed, NeurIPS 2019), for one agent. The paper's round is
 *
 *     φ = Σ b_sk (α z_s + w_s − w_s,previous)
 *     ψ = w − μ ∇J_k(w)
 *     z = z + ψ − ψ_previous − φ
 *     w = prox_{μR}(z)
 *
 * Here d = ψ − z is kept, which is the sum of all φ so far; Σ d_k over the network stays 0. Two things are added,
 * and vanish when the steps are fixed and β = 0: y = w + β (w − w_previous) stands in for w, and when μ changes
 * by a factor r, so do d and what it was made from.
 */
export class P2d2 implements Stepper {
  readonly weights: readonly number[];
  readonly w: Float64Array;
  readonly wPrevious: Float64Array;
  readonly y: Float64Array;
  readonly z: Float64Array;
  /** ∇J_k(y) */
  readonly gradient: Float64Array;
  /** The paper starts it at 0. */
  readonly d: Float64Array;
  private readonly v: Float64Array;
  /** The μ that the last z was made with. */
  muOfZ: number;

  /** @param steps may be replaced between two rounds, at every agent alike */
  constructor(
    private readonly problem: LocalProblem,
    w0: Float64Array,
    metropolis: readonly number[],
    public steps: InertialSteps,
  ) {
    const zeros = (): Float64Array => new Float64Array(w0.length);
    this.weights = halved(metropolis);
    this.muOfZ = steps.mu;
    [this.w, this.wPrevious, this.y] = [w0.slice(), w0.slice(), w0.slice()];
    [this.z, this.gradient, this.d, this.v] = [zeros(), zeros(), zeros(), zeros()];
  }

  message(): Float64Array {
    const { w, wPrevious, y, z, v } = this;
    const { mu, alpha, beta = 0 } = this.steps;
    const r = mu / this.muOfZ;
    for (let j = 0; j < v.length; j++) {
      const yPrevious = y[j];
      y[j] = w[j] + beta * (w[j] - wPrevious[j]);
      v[j] = r * alpha * z[j] + y[j] - r * yPrevious;
    }
    return v;
  }

  advance(phi: Float64Array): void {
    const { w, y, z, d, gradient } = this;
    const { mu } = this.steps;
    const r = mu / this.muOfZ;
    this.problem.gradient(y, gradient);
    for (let j = 0; j < z.length; j++) {
      const psi = y[j] - mu * gradient[j];
      d[j] = r * d[j] + phi[j];
      z[j] = psi - d[j];
    }
    this.wPrevious.set(w);
    this.problem.prox(z, mu, w);
    this.muOfZ = mu;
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
