import { isPublished, PUBLISHED_METHODS } from '#shared/optim/methods/index.ts';
import type { Study } from '#shared/study/study.ts';
import type { RoundGate } from '#shared/release/gate.ts';
import { solveByDiffusion } from './diffusion.ts';
import { solveWithFixedSteps } from './fixed-steps.ts';
import { solveByNewton } from './newton.ts';
import type { Problem } from './problem.ts';
import { settled, stillTied } from './shifts.ts';
import type { Controls, Solution } from './solver.ts';

export function startOf(problem: Problem, hasFixedSteps: boolean, from?: Float64Array): Float64Array {
  const { origin, penalty, live } = problem;
  // The papers start at zero. With no bound on the curvature, the step needs the intercept from the start.
  const isCold = hasFixedSteps && problem.cost.curvature !== 'unbounded';
  const [start, known] = [origin.slice(), from && settled(problem, from)];
  for (const j of live) start[j] = penalty.prox(j, known?.[j] ?? (isCold ? 0 : origin[j]), 0);
  return start;
}

/** Runs the study's method, from a model that all agents hold if there is one. */
export async function solve(
  gate: RoundGate,
  study: Study,
  problem: Problem,
  controls: Controls,
  from?: Float64Array,
): Promise<Solution> {
  const { method } = study;
  const start = startOf(problem, isPublished(method), from);
  const solution = await (isPublished(method)
    ? solveWithFixedSteps(gate, problem, start, controls, PUBLISHED_METHODS[method], study)
    : method === 'newton'
      ? solveByNewton(gate, problem, start, controls)
      : solveByDiffusion(gate, problem, start, controls, study.balancedStart));
  const { at, tied } = solution;
  const w = settled(problem, at.w);
  return { ...solution, at: { ...at, w }, tied: tied && stillTied(problem, w, tied) };
}
