import { LowRankMetric } from '#shared/optim/metric/low-rank.ts';
import { penaltyValue } from '#shared/optim/penalties/penalty.ts';
import { clamp, difference, dot, pick } from '#shared/optim/vectors.ts';
import type { Gate } from '#shared/release/gate.ts';
import type { Problem } from './problem.ts';
import { objectiveAt, roundingOf, survey, type Survey } from './survey.ts';
import { narrowedSet } from './working-set.ts';

const MAX_RETREATS = 60;
/** Armijo's rule: a step must gain this share of what its slope promises. */
const SUFFICIENT = 1e-4;

/**
 * Surveys the target of a Newton step, and backs off until the pooled objective has fallen. Undefined if it never does.
 * @param keepsMetric whether the next step can do without a new Hessian
 */
export async function descend(
  gate: Gate,
  problem: Problem,
  at: Required<Survey>,
  target: Float64Array,
  keepsMetric: boolean,
): Promise<Survey | undefined> {
  const { curvature } = at;
  const { metric, columns } = curvature;
  const renewed = keepsMetric ? undefined : narrowedSet(problem, at, target);
  const visit = async (w: Float64Array): Promise<Survey> => {
    const next = await survey(gate, problem, w, { columns: renewed, before: at });
    if (metric instanceof LowRankMetric && next.cost < Infinity) {
      metric.learn(pick(difference(w, at.w), columns), pick(difference(next.gradient, at.gradient), columns));
    }
    return keepsMetric ? { ...next, curvature } : next;
  };

  const step = difference(target, at.w);
  const penaltyRise = penaltyValue(problem.penalty, target) - penaltyValue(problem.penalty, at.w);
  const slope = Math.min(0, dot(at.gradient, step) + penaltyRise);
  const before = objectiveAt(problem, at);
  const rounding = roundingOf(problem, before);

  for (let retreats = 0, length = 1; retreats < MAX_RETREATS; retreats++) {
    const next = await visit(length === 1 ? target : at.w.map((value, j) => value + length * step[j]));
    const rise = objectiveAt(problem, next) - before;
    if (rise <= SUFFICIENT * length * slope + rounding) return next;
    // The least of the parabola through both ends.
    length *= clamp((-slope * length) / (2 * (rise - slope * length)), 0.1, 0.5);
  }
  return undefined;
}
