import type { Geometry } from './geometry.ts';
import { halved, type LocalProblem, type Stepper, type StepSizes } from './method.ts';

export interface InertialSteps extends StepSizes {
  beta: number;
}

/** The paper's B is lazy. Stretched until its largest eigenvalue is 1, it averages a complete graph in one round. */
export const stretched = (metropolis: readonly number[], sigmaMax: number): number[] =>
  halved(metropolis).map((weight) => weight / sigmaMax);

/**
 * The round of the default method, for one agent:
 *
 *     y = w + β (w − w_previous)
 *     ψ = y − μ M⁻¹ ∇J_k(y)
 *     φ = Σ b_sk (α z_s + ψ_s − ψ_s,previous)
 *     z = z + ψ − ψ_previous − φ
 *     w = prox_{μR}(z), in the metric M
 *
 * It is P2D2's, but that ψ is mixed where the paper mixes w: an agent adapts and then combines, so its neighbours
 * share the curvature that it meets. Here d = ψ − z is kept, the sum of all φ so far; Σ d_k over the network stays 0.
 * When μ changes by a factor r, so do d and what it was made from.
 */
export class InertialP2d2 implements Stepper {
  readonly w: Float64Array;
  readonly y: Float64Array;
  readonly z: Float64Array;
  /** ∇J_k(y) */
  readonly gradient: Float64Array;
  readonly d: Float64Array;
  private readonly wPrevious: Float64Array;
  private readonly psi: Float64Array;
  private readonly v: Float64Array;
  /** The μ that the last z was made with. */
  muOfZ: number;

  /** @param steps may be replaced between two rounds, at every agent alike */
  constructor(
    private readonly cost: Pick<LocalProblem, 'gradient'>,
    private readonly geometry: Geometry,
    w0: Float64Array,
    readonly weights: readonly number[],
    public steps: InertialSteps,
  ) {
    const zeros = (): Float64Array => new Float64Array(w0.length);
    this.muOfZ = steps.mu;
    [this.w, this.wPrevious, this.y] = [w0.slice(), w0.slice(), w0.slice()];
    [this.z, this.gradient, this.d, this.psi, this.v] = [zeros(), zeros(), zeros(), zeros(), zeros()];
  }

  message(): Float64Array {
    const { w, wPrevious, y, z, d, psi, v, gradient } = this;
    const { mu, alpha, beta } = this.steps;
    const r = mu / this.muOfZ;
    for (let j = 0; j < y.length; j++) y[j] = w[j] + beta * (w[j] - wPrevious[j]);
    this.cost.gradient(y, gradient);
    this.geometry.solve(gradient, psi);
    for (let j = 0; j < v.length; j++) {
      psi[j] = y[j] - mu * psi[j];
      d[j] *= r;
      v[j] = psi[j] - d[j] + r * (alpha - 1) * z[j];
    }
    return v;
  }

  advance(phi: Float64Array): void {
    const { w, z, d, psi } = this;
    for (let j = 0; j < z.length; j++) {
      d[j] += phi[j];
      z[j] = psi[j] - d[j];
    }
    this.wPrevious.set(w);
    this.muOfZ = this.steps.mu;
    this.geometry.prox(z, this.muOfZ, w);
  }
}
