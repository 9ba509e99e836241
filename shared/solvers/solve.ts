import { PUBLISHED_METHODS } from '#shared/optim/methods/index.ts';
import type { Study } from '#shared/study/study.ts';
import type { Network } from '#shared/network/network.ts';
import { solveWithFixedSteps } from './fixed-steps.ts';
import type { Problem } from './problem.ts';
import type { Controls, Solution } from './solver.ts';
import { solveInStages } from './staged.ts';

/** Runs the study's method, from a model that all agents hold if there is one. */
export function solve(
  network: Network,
  study: Study,
  problem: Problem,
  controls: Controls,
  from?: Float64Array,
): Promise<Solution> {
  const { origin, penalty, live } = problem;
  // The papers start at zero. With no bound on the curvature, the step needs the intercept from the start.
  const isCold = study.method !== 'p2d2' && problem.cost.curvature !== 'unbounded';
  const start = origin.slice();
  for (const j of live) start[j] = penalty.prox(j, from?.[j] ?? (isCold ? 0 : origin[j]), 0);
  return study.method === 'p2d2'
    ? solveInStages(network, problem, start, controls)
    : solveWithFixedSteps(network, problem, start, controls, PUBLISHED_METHODS[study.method], study);
}
