import { RunError } from '#shared/errors.ts';
import { FAMILIES } from '#shared/families/index.ts';
import type { Scores } from '#shared/families/family.ts';
import { solveByNewton } from '#shared/solvers/newton.ts';
import type { Study } from '#shared/study/study.ts';
import { targetFault, type Design } from '#shared/design/design.ts';
import { closedGate } from '#shared/release/gate.ts';
import { problemOf } from '#shared/solvers/problem.ts';
import { quietControls } from '#shared/solvers/solver.ts';
import { scoreSums } from './scores.ts';
import { aloneIn } from '#shared/design/within-sites.ts';

export interface Comparison {
  federated: Scores;
  alone: Scores | null;
}

const ALONE = quietControls(1e-6, 200);

/** On this site's held-out rows, the pooled model beside one fitted here alone. Nothing is sent. */
export async function compareWithAlone(
  study: Study,
  design: Design,
  w: Float64Array,
): Promise<Comparison | undefined> {
  if (design.heldOut.count === 0) return undefined;
  const score = (model: Float64Array): Scores =>
    FAMILIES[study.loss].scores(scoreSums(study, design.heldOut, model));
  const alone = await fitAlone(study, design);
  return { federated: score(w), alone: alone && score(alone) };
}

/** Null where the site's rows give no model: one class only, or separable. */
async function fitAlone(study: Study, design: Design): Promise<Float64Array | null> {
  if (design.rows.count === 0 || targetFault(study, design.own, design)) return null;
  const problem = problemOf(
    { ...study, randomIntercept: false },
    aloneIn(study, design),
    { moments: design.own },
    1,
  );
  try {
    const { at, converged } = await solveByNewton(closedGate(), problem, problem.origin, ALONE);
    return converged ? at.w : null;
  } catch (error) {
    if (error instanceof RunError) return null;
    throw error;
  }
}
