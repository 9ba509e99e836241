// How P2D2 picks its steps. No theorem covers these rules: they keep every mode of the round's recursion on a
// quadratic stable, and whoever uses them must be ready to take a step back.
import { clamp } from '#shared/optim/vectors.ts';
import type { InertialSteps } from './p2d2.ts';

/** The shares of the largest stable μ and α that are used. */
const MU_SHARE = 0.9;
const ALPHA_SHARE = 0.7;
const MOST_ALPHA = 1.5;
const MOST_GROWTH = 1.5;
/** On separable data the curvature vanishes, and μ would follow it for ever. */
const MOST_TOTAL_GROWTH = 1_000;
/** A path is steeper than the flattest direction that is left, so it gets more inertia than it asks for. */
const DAMPING = 0.75;

/** What the network pools of the curvature that its agents met. */
export interface CurvatureMet {
  /** L: about the steepest at any agent, among the coordinates in motion. */
  steepest: number;
  /** Along the last step. Late in a run, that is the direction in which progress is slowest. */
  alongPath: number;
}

/** The same at every agent, since it sees pooled numbers only. */
export class Tuner {
  steps: Required<InertialSteps>;
  /** μ times the curvature along the path, smoothed: the share of the way that a round without inertia goes. */
  pace = 1;
  private readonly mostMu: number;

  /** @param caution below 1 after a step was taken back; it shortens both μ and α */
  constructor(
    private readonly spectrum: { sigmaMin: number; sigmaMax: number },
    steepest: number,
    public caution = 1,
  ) {
    this.steps = this.stepsFor(steepest, Infinity);
    this.mostMu = MOST_TOTAL_GROWTH * this.steps.mu;
  }

  learn({ steepest, alongPath }: CurvatureMet): void {
    const { mu } = this.steps;
    // A geometric mean, in which the news counts a quarter.
    if (alongPath > 0)
      this.pace = Math.sqrt(this.pace * Math.sqrt(this.pace * clamp(mu * alongPath, 1e-8, 1)));
    this.steps = this.stepsFor(steepest, Math.min(MOST_GROWTH * mu, this.mostMu));
  }

  private stepsFor(steepest: number, mostMu: number): Required<InertialSteps> {
    const { sigmaMin, sigmaMax } = this.spectrum;
    // Nesterov's inertia for that pace.
    const root = DAMPING * Math.sqrt(this.pace);
    const beta = (1 - root) / (1 + root);
    // The slowest disagreement swings ever wider unless α < 1 / ((1 − σ_min) β) − 1.
    const alpha = this.caution * Math.min(MOST_ALPHA, ALPHA_SHARE * (1 / ((1 - sigmaMin) * beta) - 1));
    // The fastest one does unless μ L is below this.
    const room = 1 - sigmaMax + (1 - (alpha * sigmaMax) / 2) / (1 + 2 * beta);
    return { mu: Math.min(mostMu, (this.caution * MU_SHARE * room) / steepest), alpha, beta };
  }
}
