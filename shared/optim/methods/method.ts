/** What agent k knows of the problem: its own smooth cost J_k, and the common regulariser R. */
export interface LocalProblem {
  /** out = ∇J_k(w) */
  gradient(w: Float64Array, out: Float64Array): void;
  /** out = prox_{step × R}(z) */
  prox(z: Float64Array, step: number, out: Float64Array): void;
}

export interface StepSizes {
  /** The primal step μ. */
  mu: number;
  /** The dual step α of P2D2 and NIDS; for DL-ADMM, its penalty c times μ. The EXTRA family has none. */
  alpha: number;
}

/** One agent's side of a method. A round is `message`, an exchange with the neighbours, then `advance`. */
export interface Stepper {
  /** This agent's model. The array is reused from round to round. */
  readonly w: Float64Array;
  /** b_s for each neighbour s, in the order of the Metropolis weights. */
  readonly weights: readonly number[];
  message(): Float64Array;
  /** @param mixed Σ b_s (v − v_s) over the neighbours' messages v_s: all that a method may know of them */
  advance(mixed: Float64Array): void;
}

/** What a safe step size depends on. */
export interface Conditions {
  /** δ: a bound on every agent's curvature. */
  delta: number;
  /** The largest eigenvalue of B = (I − A)/2. */
  sigmaMax: number;
  maxDegree: number;
}

export interface Method {
  readonly title: string;
  /** False for a method that cannot handle l1 or bounds. */
  readonly proximal: boolean;
  /** False for a method whose only step is μ. */
  readonly hasAlpha: boolean;
  safeSteps(conditions: Conditions): StepSizes;
  /** @param weights the Metropolis weight a_sk of each neighbour s */
  start(problem: LocalProblem, w0: Float64Array, weights: readonly number[], steps: StepSizes): Stepper;
}

/** The weights by which `mixed` is this agent's row of B v, with B = (I − A)/2. */
export const halved = (metropolis: readonly number[]): number[] => metropolis.map((weight) => weight / 2);
