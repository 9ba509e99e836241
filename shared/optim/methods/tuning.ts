// How the default method picks its steps. No theorem covers these rules: they keep every mode of the round's recursion
// on a quadratic stable and damped, and whoever uses them must be ready to take a step back.
import { clamp } from '#shared/optim/vectors.ts';
import type { InertialSteps } from './inertial.ts';

const MU_SHARE = 0.9;
/** Of the largest stable α. At a third, a disagreement among flat sites stops swinging as fast as it closes. */
const ALPHA_SHARE = 1 / 3;
const MOST_ALPHA = 1.2;
const MOST_GROWTH = 1.5;
/** On separable data the curvature vanishes, and μ would follow it for ever. */
const MOST_TOTAL_GROWTH = 1_000;
/** A path is steeper than the flattest direction that is left, so it gets more inertia than it asks for. */
const DAMPING = 0.75;
/** μ and β each depend on the other, and settle in this many passes. */
const PASSES = 3;

/** Of the agents' L_k: the steepest curvature that each met, among the coordinates in motion. */
export interface Steepness {
  /** About the largest. */
  most: number;
  mean: number;
}

/** The same at every agent, since it sees pooled numbers only. */
export class Tuner {
  steps: InertialSteps;
  /** The curvature along the path, smoothed. Late in a run, that is the direction in which progress is slowest. */
  private alongPath: number;
  private readonly mostMu: number;

  /**
   * @param gap the least non-zero eigenvalue of a B whose largest is 1
   * @param caution below 1 after a step was taken back; it shortens both μ and α
   */
  constructor(
    private readonly gap: number,
    steepness: Steepness,
    public caution = 1,
  ) {
    this.alongPath = steepness.mean;
    this.steps = this.stepsFor(steepness, Infinity);
    this.mostMu = MOST_TOTAL_GROWTH * this.steps.mu;
  }

  /** The share of the way that a round without inertia goes. */
  get pace(): number {
    return Math.min(1, this.steps.mu * this.alongPath);
  }

  learn(steepness: Steepness, alongPath: number, rounds: number): void {
    const { mu } = this.steps;
    if (alongPath > 0) {
      // The floor leaves some friction for a drift among equally good models.
      const news = clamp(mu * alongPath, 1 / (rounds * rounds), 1) / mu;
      // A geometric mean, in which the news counts a quarter.
      this.alongPath = Math.sqrt(this.alongPath * Math.sqrt(this.alongPath * news));
    }
    this.steps = this.stepsFor(steepness, Math.min(MOST_GROWTH * mu, this.mostMu));
  }

  private stepsFor({ most, mean }: Steepness, mostMu: number): InertialSteps {
    const { gap, alongPath, caution } = this;
    // Mixing evens out the agents' curvatures, and on a complete graph leaves only their mean.
    const steepest = gap * mean + (1 - gap) * most;
    // Longer steps would hold each agent to its own rows, and overdamp the slowest disagreement.
    const longest = Math.min(mostMu, Math.sqrt(2 * gap) / alongPath);
    let [mu, beta, pace, root] = [0, 0, 0, 0.5];
    for (let pass = 0; pass < PASSES; pass++) {
      // The steepest mode swings ever wider beyond μ L = 1 + 1 / (1 + 2β), and must fade as fast as the flattest.
      mu = Math.min(longest, (caution * MU_SHARE * (1 + (1 - root) / (1 + 2 * beta))) / steepest);
      pace = Math.min(1, mu * alongPath);
      // Nesterov's inertia for that pace.
      root = DAMPING * Math.sqrt(pace);
      beta = (1 - root) / (1 + root);
    }
    // The slowest disagreement swings ever wider beyond this α where sites are flat. Curvature makes more room.
    const stable = (1 / ((1 - gap) * beta) - 1) * (1 + pace / (4 * gap));
    return { mu, alpha: caution * Math.min(MOST_ALPHA, ALPHA_SHARE * stable), beta };
  }
}
