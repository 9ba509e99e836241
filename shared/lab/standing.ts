import type { StepSizes } from '#shared/optim/methods/method.ts';
import { dot } from '#shared/optim/vectors.ts';

export type RacerStatus =
  { is: 'running' | 'converged' | 'out of rounds' | 'settled' } | { is: 'failed'; reason: string };

/** Where a method stands after a round or a Newton step. */
export interface Standing {
  round: number;
  newtonSteps: number;
  /**
   * The exchanges that these models took, once the agents had agreed on terms and scaling. Fixed steps take one a
   * round, since their stopping tests change no model. The self-tuning methods also wait for sums.
   */
  exchanges: number;
  /** The steps that diffusion has last chosen for itself. */
  steps?: StepSizes;
  /** Each agent's w. */
  models: Float64Array[];
}

/** A method that moves one round, or one Newton step, at a time. */
export interface Runner {
  readonly status: RacerStatus;
  /** Overwritten by each step. */
  readonly standing: Standing;
  step(): Promise<void> | void;
  stop?(): void;
}

export function atZero(agents: number, width: number): Standing {
  const models = Array.from({ length: agents }, () => new Float64Array(width));
  return { round: 0, newtonSteps: 0, exchanges: 0, models };
}

/** ‖w − w*‖² / ‖w*‖², or ‖w‖² if w* is 0. */
export function errorAgainst(solution: Float64Array): (w: Float64Array) => number {
  const size = dot(solution, solution) || 1;
  return (w) => {
    let sum = 0;
    for (let j = 0; j < w.length; j++) sum += (w[j] - solution[j]) * (w[j] - solution[j]);
    return sum / size;
  };
}

export function totalError(solution: Float64Array, models: readonly Float64Array[]): number {
  const errorOf = errorAgainst(solution);
  return models.reduce((sum, w) => sum + errorOf(w), 0);
}
