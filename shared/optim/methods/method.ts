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
  /** P2D2's dual step α; for DL-ADMM, its penalty c times μ. The EXTRA family has none. */
  alpha: number;
}

/** One agent's side of a method. A round is `message`, an exchange with the neighbours, then `advance`. */
export interface Stepper {
  /** This agent's model. The array is reused from round to round. */
  readonly w: Float64Array;
  message(): Float64Array;
  /** @param received the neighbours' messages, in the order of their weights */
  advance(received: readonly Float64Array[]): void;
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

/** out = Σ b_sk v_s over the neighbours and the agent itself. Written in differences: 0 exactly at consensus. */
export function mix(
  own: Float64Array,
  received: readonly Float64Array[],
  weights: readonly number[],
  out: Float64Array,
): void {
  out.fill(0);
  for (let s = 0; s < received.length; s++) {
    const theirs = received[s];
    const half = weights[s] / 2;
    for (let j = 0; j < out.length; j++) out[j] += half * (own[j] - theirs[j]);
  }
}
