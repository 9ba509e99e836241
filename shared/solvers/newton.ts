import { RunError } from '#shared/errors.ts';
import type { Network } from '#shared/network/network.ts';
import { LowRankMetric } from '#shared/optim/metric/low-rank.ts';
import { difference } from '#shared/optim/vectors.ts';
import type { Curvature } from './curvature.ts';
import { descend } from './descend.ts';
import { lengthOf, type Problem } from './problem.ts';
import { separationWatch } from './separation.ts';
import type { Controls, Solution } from './solver.ts';
import { isOptimal, newtonPoint } from './stopping.ts';
import { survey, violations, worst, type Survey } from './survey.ts';
import { SMALL, workingSet } from './working-set.ts';

const MAX_STEPS = 3_000;
/** Over a step this short, the curvature is as good as constant. */
const SHORT_STRIDE = 1e-3;

/** Proximal Newton steps, which every agent takes alike from masked sums of the gradient and the Hessian. */
export async function solveByNewton(
  network: Network,
  problem: Problem,
  start: Float64Array | Survey,
  controls: Controls,
): Promise<Solution> {
  const { live } = problem;
  const watch = separationWatch(problem);
  let at =
    'w' in start
      ? start
      : await survey(network, problem, start, { columns: live.length <= SMALL ? live : undefined });
  if (at.cost === Infinity) at = await survey(network, problem, problem.origin);

  for (let steps = 0; ; steps++) {
    const violated = violations(problem, at);
    const residual = worst(violated, live);
    controls.onCheck(at, residual);
    if (!at.curvature || !covers(at.curvature, violated, residual)) {
      at = await survey(network, problem, at.w, { columns: workingSet(problem, at.w, violated) });
    }
    const { curvature } = at;
    if (!curvature) throw overflow();
    const target = newtonPoint(problem, at, curvature);
    if (isOptimal(problem, at, residual, target, controls.tolerance)) return { at, converged: true };
    if (steps >= Math.min(controls.maxRounds, MAX_STEPS)) return { at, converged: false };

    await network.turn();
    const keepsMetric =
      problem.cost.curvature === 'constant' ||
      curvature.metric instanceof LowRankMetric ||
      lengthOf(problem, difference(target, at.w)) < SHORT_STRIDE;
    const next = await descend(network, problem, { ...at, curvature }, target, keepsMetric);
    if (!next) return { at, converged: false };
    controls.onNewtonStep();
    watch(at, next);
    at = next;
  }
}

/** Whether the metric can still serve: its working set holds the worst violator. */
function covers({ columns, metric }: Curvature, violated: Float64Array, residual: number): boolean {
  return metric instanceof LowRankMetric ? !metric.isFull : worst(violated, columns) >= residual;
}

const overflow = (): RunError =>
  new RunError(
    'The loss overflows even with no feature in the model. Rescale the target, or widen the bounds.',
  );
