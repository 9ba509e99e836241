import { RunError } from '#shared/errors.ts';
import { LowRankMetric } from '#shared/optim/metric/low-rank.ts';
import { difference } from '#shared/optim/vectors.ts';
import type { Network } from '#shared/network/network.ts';
import type { Curvature } from './curvature.ts';
import { descend } from './descend.ts';
import { lengthOf, type Problem } from './problem.ts';
import { separationWatch } from './separation.ts';
import { isOptimal, type Controls, type Solution } from './solver.ts';
import { Stage } from './stage.ts';
import { survey, violations, worst, type Survey } from './survey.ts';
import { SMALL, workingSet } from './working-set.ts';

const MAX_STAGES = 3_000;
/**
 * Far from the solution, these rounds of diffusion spare about two Hessians. Later stages have one round:
 * a Newton step then gains more digits than further rounds and the sum that would have to follow them.
 */
const OPENING_ROUNDS = 6;
/** Over a step this short, the curvature is as good as constant. */
const SHORT_STRIDE = 1e-3;

/** The default method: P2D2 in stages, each in the metric of the pooled Hessian. */
export async function solveInStages(
  network: Network,
  problem: Problem,
  start: Float64Array | Survey,
  controls: Controls,
): Promise<Solution> {
  const { live } = problem;
  const isWarm = 'w' in start;
  const watch = separationWatch(problem);
  let at = isWarm
    ? start
    : await survey(network, problem, start, { columns: live.length <= SMALL ? live : undefined });
  if (at.cost === Infinity) at = await survey(network, problem, problem.origin);

  for (let stages = 0, rounds = 0; ; stages++) {
    const violated = violations(problem, at);
    const residual = worst(violated, live);
    controls.onCheck(at, residual);

    if (!at.curvature || !covers(at.curvature, violated, residual)) {
      at = await survey(network, problem, at.w, { columns: workingSet(problem, at.w, violated) });
    }
    const { curvature } = at;
    if (!curvature) throw overflow();
    const stage = new Stage(problem, at, curvature);
    if (isOptimal(problem, at, residual, stage.first, controls.tolerance)) return { at, converged: true };
    if (rounds >= controls.maxRounds || stages >= MAX_STAGES) return { at, converged: false };

    const keepsMetric =
      problem.cost.curvature === 'constant' ||
      curvature.metric instanceof LowRankMetric ||
      lengthOf(problem, difference(stage.first, at.w)) < SHORT_STRIDE;
    const length = stages > 0 || isWarm || keepsMetric ? 1 : Math.min(OPENING_ROUNDS, controls.maxRounds);
    const reached = await stage.run(network, length, controls.onRound);
    rounds += length;

    const next = await descend(
      network,
      problem,
      { ...at, curvature },
      { reached, first: stage.first, keepsMetric },
    );
    if (!next) return { at, converged: false };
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
