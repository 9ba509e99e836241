import { RunError } from '../../errors.ts';
import { LowRankMetric } from '../../optim/metric/low-rank.ts';
import { penaltyValue } from '../../optim/penalties/penalty.ts';
import { clamp, difference, dot, pick } from '../../optim/vectors.ts';
import { listed } from '../../wording.ts';
import type { Network } from '../network.ts';
import type { Curvature } from './curvature.ts';
import { lengthOf, type Problem } from './problem.ts';
import { isOptimal, type Controls, type Solution } from './solver.ts';
import { Stage } from './stage.ts';
import { objectiveAt, survey, violations, worst, type Survey } from './survey.ts';
import { SMALL, workingSet } from './working-set.ts';

const MAX_STAGES = 3_000;
const MAX_RETREATS = 60;
const G = globalThis as any;
G.POLICY ??= () => 1;

/** The default method: P2D2 in stages, each in the metric of the pooled Hessian. */
export async function solveInStages(
  network: Network,
  problem: Problem,
  start: Float64Array | Survey,
  controls: Controls,
): Promise<Solution> {
  const { live } = problem;
  let at =
    'w' in start
      ? start
      : await survey(network, problem, start, { columns: live.length <= SMALL ? live : undefined });
  if (at.cost === Infinity) at = await survey(network, problem, problem.origin);
  let rounds = 0;
  let stalled = 0;
  let last = Infinity;

  for (let stages = 0; ; stages++) {
    const violated = violations(problem, at);
    const residual = worst(violated, live);
    controls.onCheck(at, residual);

    if (!at.curvature || !covers(at.curvature, violated, residual)) {
      at = await survey(network, problem, at.w, { columns: workingSet(problem, at.w, violated) });
      G.LOG?.('resurvey');
    }
    const { curvature } = at;
    if (!curvature)
      throw new RunError(
        'The loss overflows even with no feature in the model. Rescale the target, or widen the bounds.',
      );
    const stage = new Stage(problem, at, curvature);
    if (isOptimal(problem, at, residual, stage.first, controls.tolerance)) return { at, converged: true };
    if (rounds >= controls.maxRounds || stages >= MAX_STAGES) return { at, converged: false };

    const stride = lengthOf(problem, difference(stage.first, at.w));
    const isCheap = curvature.metric instanceof LowRankMetric;
    const length = Math.min(isCheap ? 1 : G.POLICY(stride, last, residual), controls.maxRounds - rounds);
    last = stride;
    const target = await stage.run(network, length, controls.onRound);
    rounds += length;
    G.LOG?.(
      `stage ${stages} set ${curvature.columns.length} res ${residual.toExponential(1)} stride ${stride.toExponential(1)} len ${length} nnz ${target.filter(Boolean).length}`,
    );

    const next = await descend(network, problem, at, curvature, target, stride);
    if (!next) return { at, converged: false };
    const gain = (objectiveAt(problem, at) - objectiveAt(problem, next)) / problem.residualUnit;
    stalled =
      next.moving > 0.1 && gain < Math.max(1e-4 / problem.cost.terms.pooledRows, 1e-9) ? stalled + 1 : 0;
    if (stalled === 2) throw separable(problem, difference(next.w, at.w));
    at = next;
  }
}

function covers({ columns, metric }: Curvature, violated: Float64Array, residual: number): boolean {
  if (metric instanceof LowRankMetric) return !metric.isFull;
  return worst(violated, columns) >= residual * (G.COVER ?? 0.999);
}

async function descend(
  network: Network,
  problem: Problem,
  at: Survey,
  curvature: Curvature,
  target: Float64Array,
  stride: number,
): Promise<Survey | undefined> {
  const { metric, columns } = curvature;
  const keeps =
    metric instanceof LowRankMetric ||
    problem.cost.terms.loss.name === 'squared' ||
    stride < (G.KEEP ?? 1e-3);
  const step = difference(target, at.w);
  const predicted = Math.min(
    0,
    dot(at.gradient, step) + penaltyValue(problem.penalty, target) - penaltyValue(problem.penalty, at.w),
  );
  const before = objectiveAt(problem, at);
  const noise = 1e-12 * (Math.abs(before) + problem.residualUnit * problem.predictorUnit);
  let length = 1;
  for (let retreats = 0; retreats < MAX_RETREATS; retreats++) {
    const w = length === 1 ? target : at.w.map((value, j) => value + length * step[j]);
    const next = await survey(network, problem, w, {
      columns: keeps ? undefined : G.SET ? workingSet(problem, w, violations(problem, at)) : columns,
      before: at,
    });
    if (metric instanceof LowRankMetric && next.cost < Infinity) {
      metric.learn(pick(difference(w, at.w), columns), pick(difference(next.gradient, at.gradient), columns));
    }
    const rise = objectiveAt(problem, next) - before;
    if (rise <= 1e-4 * length * predicted + noise) return keeps ? { ...next, curvature } : next;
    G.LOG?.('retreat');
    length *= clamp((-predicted * length) / (2 * (rise - predicted * length)), 0.1, 0.5);
  }
  return undefined;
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
