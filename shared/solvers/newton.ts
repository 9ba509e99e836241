import { RunError } from '#shared/errors.ts';
import type { Gate } from '#shared/release/gate.ts';
import { LowRankMetric } from '#shared/optim/metric/low-rank.ts';
import { difference } from '#shared/optim/vectors.ts';
import { needsBasis, rebase } from './basis.ts';
import type { Curvature } from './curvature.ts';
import { descend } from './descend.ts';
import { strideOf, type Problem } from './problem.ts';
import { looksSeparable, refuseIfSeparable } from './separation.ts';
import type { Controls, Solution } from './solver.ts';
import { isRounding, judge } from './stopping.ts';
import { survey, violations, worst, type Survey } from './survey.ts';
import { SMALL, workingSet } from './working-set.ts';

const MAX_STEPS = 3_000;
/** The steps that are tried with nothing but rounding left to go by. */
const MAX_STALLS = 5;
/** Over a step this short, the curvature is as good as constant. */
const SHORT_STRIDE = 1e-3;

/** Proximal Newton steps, which every agent takes alike from masked sums of the gradient and the Hessian. */
export async function solveByNewton(
  gate: Gate,
  problem: Problem,
  start: Float64Array | Survey,
  controls: Controls,
): Promise<Solution> {
  const { live } = problem;
  let at =
    'w' in start
      ? start
      : await survey(gate, problem, start, { columns: live.length <= SMALL ? live : undefined });
  if (at.cost === Infinity) at = await survey(gate, problem, problem.origin);

  for (let steps = 0, stalls = 0, signs = 0; ; steps++) {
    const violated = violations(problem, at);
    const residual = worst(violated, live);
    controls.onCheck(at, residual);
    if (!at.curvature || !covers(at.curvature, violated, residual)) {
      at = await survey(gate, problem, at.w, { columns: workingSet(problem, at.w, violated) });
    }
    const { curvature } = at;
    if (!curvature) throw overflow();
    const { target, shortfall, tied } = judge(problem, at, curvature, controls.tolerance);
    if (needsBasis(problem, curvature)) return solveInNewBasis(gate, problem, at, controls);
    if (shortfall <= 1) return { at, converged: true, tied };
    if (signs >= 2) await refuseIfSeparable(gate, problem, at, curvature, target);
    const isStuck = shortfall === Infinity || isRounding(problem, at, residual);
    if (isStuck && ++stalls > MAX_STALLS) return { at, converged: false, limit: 'precision' };
    if (steps >= Math.min(controls.maxRounds, MAX_STEPS)) return { at, converged: false };

    await gate.turn();
    const keepsMetric =
      problem.cost.curvature === 'constant' ||
      curvature.metric instanceof LowRankMetric ||
      strideOf(problem, difference(target, at.w)) < SHORT_STRIDE;
    const next = await descend(gate, problem, { ...at, curvature }, target, keepsMetric);
    if (!next) return { at, converged: false, limit: 'precision' };
    controls.onNewtonStep();
    signs = looksSeparable(problem, at, next) ? signs + 1 : 0;
    at = next;
  }
}

async function solveInNewBasis(
  gate: Gate,
  outer: Problem,
  from: Survey,
  controls: Controls,
): Promise<Solution> {
  const basis = await rebase(gate, outer, from);
  const { problem, modelAt } = basis;
  const onCheck: Controls['onCheck'] = (at, residual) =>
    controls.onCheck({ ...at, w: modelAt(at.w) }, residual);
  const { at, converged, limit } = await solveByNewton(gate, problem, problem.origin, {
    ...controls,
    onCheck,
  });
  return { at: await survey(gate, outer, modelAt(at.w)), converged, limit, basis };
}

/** Whether the metric can still serve: its working set holds the worst violator. */
function covers({ columns, metric }: Curvature, violated: Float64Array, residual: number): boolean {
  return metric instanceof LowRankMetric ? !metric.isFull : worst(violated, columns) >= residual;
}

const overflow = (): RunError =>
  new RunError(
    'The loss overflows even with no feature in the model. Rescale the target, or widen the bounds.',
  );
