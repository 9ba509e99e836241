import { RunError } from '#shared/errors.ts';
import { difference } from '#shared/optim/vectors.ts';
import { listed } from '#shared/wording.ts';
import type { Problem } from './problem.ts';
import { objectiveAt, type Survey } from './survey.ts';

/**
 * Follows a fit from step to step, and ends it if the data are separable: predictors that keep moving while
 * the objective no longer falls are on their way to infinity.
 */
export function separationWatch(problem: Problem): (before: Survey, after: Survey) => void {
  const negligible = problem.residualUnit * Math.max(1e-4 / problem.cost.terms.pooledRows, 1e-9);
  let signs = 0;
  return (before, after) => {
    const gain = objectiveAt(problem, before) - objectiveAt(problem, after);
    signs = after.moving > 0.1 && gain < negligible ? signs + 1 : 0;
    if (signs === 2) throw separable(problem, difference(after.w, before.w));
  };
}

function separable(problem: Problem, step: Float64Array): RunError {
  const sizes = step.map((value, j) => Math.abs(value) * problem.units[j]).slice(0, problem.names.length - 1);
  const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
  const names = [...sizes.keys()]
    .filter((j) => sizes[j] > largest / 20)
    .sort((a, b) => sizes[b] - sizes[a])
    .map((j) => problem.names[j]);
  return new RunError(
    `The data are separable: ${listed(names)} can predict the target of some rows perfectly, so the coefficients grow without end. Add a penalty (l2 = 0.001, say), or leave out or merge those columns or levels.`,
  );
}
