import { difference } from '#shared/optim/vectors.ts';
import { lengthOf, type Problem } from './problem.ts';
import type { Survey } from './survey.ts';

/** Gradients are summed in float64: below this, what is left of one is rounding. */
const ROUNDING = 2e-15;

export interface Controls {
  tolerance: number;
  maxRounds: number;
  /** This agent's model after a round. */
  onRound(w: Float64Array): void;
  /** An agreed model, with its distance from the optimality conditions. */
  onCheck(at: Survey, residual: number): void;
}

/** For a fit on the side, which nobody watches. */
export function quietControls(tolerance: number, maxRounds: number): Controls {
  return { tolerance, maxRounds, onRound: () => {}, onCheck: () => {} };
}

export interface Solution {
  at: Survey;
  converged: boolean;
}

/**
 * The stopping rule of every method. A small residual alone says little on an ill-conditioned table, so the
 * Newton step from the model, which measures its distance from the solution, must be small too.
 */
export function isOptimal(
  problem: Problem,
  at: Survey,
  residual: number,
  newton: Float64Array,
  tolerance: number,
): boolean {
  const size = lengthOf(
    problem,
    at.w.map((value, j) => value - (j === problem.names.length - 1 ? value : 0)),
  );
  const distance = lengthOf(problem, difference(newton, at.w));
  return (
    residual <= tolerance &&
    (distance <= tolerance * Math.max(size, 1e-3) || residual <= ROUNDING * (1 + size))
  );
}
