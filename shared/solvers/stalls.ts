import type { Gate } from '#shared/release/gate.ts';
import { solveByNewton } from './newton.ts';
import type { Problem } from './problem.ts';
import { quietControls } from './solver.ts';
import { objectiveAt, type Survey } from './survey.ts';

const PATIENCE = 500;

/**
 * Tells when a run has gained nothing in the last three quarters of its rounds. Under logistic loss too long
 * a step does not overflow: it circles for ever.
 */
export function stallWatch(problem: Problem): (rounds: number, at: Survey, residual: number) => boolean {
  const best = { objective: Infinity, residual: Infinity };
  let gainedAt = 0;
  return (rounds, at, residual) => {
    const objective = objectiveAt(problem, at);
    if (objective + 1e-14 * Math.abs(objective) < best.objective)
      [best.objective, gainedAt] = [objective, rounds];
    if (residual < 0.9 * best.residual) [best.residual, gainedAt] = [residual, rounds];
    return rounds > PATIENCE + 4 * gainedAt;
  };
}

/** Throws if the data are separable. Newton steps on the side tell; their model is dropped. */
export async function ruleOutSeparation(gate: Gate, problem: Problem, at: Survey): Promise<void> {
  await solveByNewton(gate, problem, at, quietControls(1e-4, 100));
}
