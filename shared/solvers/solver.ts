import type { InertialSteps } from '#shared/optim/methods/inertial.ts';
import type { Basis } from './basis.ts';
import type { Survey } from './survey.ts';

/** Why diffusion left the rest to Newton steps. */
export type Handover = 'slow' | 'unstable' | 'asked';

export interface Controls {
  tolerance: number;
  maxRounds: number;
  /** Whether this agent has been asked to finish with Newton steps. One is enough. */
  isHurried(): boolean;
  /** This agent's model after a round. */
  onRound(w: Float64Array): void;
  /** Diffusion's new steps, and the rounds that it still needs at its pooled rate, once that is known. */
  onSteering(steps: InertialSteps, roundsLeft: number | undefined, pull: number): void;
  onHandover(reason: Handover): void;
  onNewtonStep(): void;
  /** An agreed model, with its distance from the optimality conditions. */
  onCheck(at: Survey, residual: number): void;
}

/** For a fit on the side, which nobody watches. */
export function quietControls(tolerance: number, maxRounds: number): Controls {
  const unheard = { onRound() {}, onSteering() {}, onHandover() {}, onNewtonStep() {}, onCheck() {} };
  return { tolerance, maxRounds, isHurried: () => false, ...unheard };
}

export interface Solution {
  at: Survey;
  converged: boolean;
  /** What kept it from converging, if not the number of rounds or steps. */
  limit?: 'precision';
  /** Coordinates in use that the last Hessian could not tell from a combination of others. */
  tied?: number[];
  /** The change of basis that the solver needed, if any, so that the report need not make it again. */
  basis?: Basis;
}
