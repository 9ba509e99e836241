import { shareOf } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import { DenseMetric } from '#shared/optim/metric/dense.ts';
import { proxInMetric } from '#shared/optim/metric/prox.ts';
import { restrict } from '#shared/optim/penalties/penalty.ts';
import { difference, pick, place } from '#shared/optim/vectors.ts';
import { needsBasis, rebase, type Basis } from './basis.ts';
import type { Curvature } from './curvature.ts';
import { lengthOf, outermost, withoutIntercepts, type Problem } from './problem.ts';
import { ridgeStep } from './ridge-step.ts';
import { settled } from './shifts.ts';
import { survey, violations, worst, type Survey } from './survey.ts';
import { workingSet } from './working-set.ts';
import { MEAN_MODEL } from '#shared/release/declared/fit.ts';

/** Gradients are summed in float64: below this, what is left of one is rounding. */
const ROUNDING = 2e-15;
/** A violation that the prox in a metric lets pass. */
const PROX_ROUNDING = 1e-13;
/** A model this many times its usual size has diverged. */
const DIVERGED = 1e9;
/** A few more rounds close this many times the tolerance. Beyond it, a weak ridge may bound the distance too loosely. */
const WITHIN_REACH = 30;

export function isTame({ sizes }: Problem, v: Float64Array): boolean {
  for (let j = 0; j < v.length; j++) if (!(Math.abs(v[j]) < DIVERGED * sizes[j])) return false;
  return true;
}

/** The mean of one vector from each agent, unless one has diverged and has none. */
export async function meanOf(
  gate: Gate,
  { sizes }: Problem,
  own?: Float64Array,
): Promise<Float64Array | undefined> {
  const [total, [lacking]] = await gate.sum(MEAN_MODEL, [
    shareOf(
      gate,
      sizes.map((size, j) => (own ? own[j] / size : 0)),
    ),
    shareOf(gate, [Number(!own)]),
  ]);
  return lacking > 0 ? undefined : total.map((sum, j) => (sum / gate.seat.graph.size) * sizes[j]);
}

export function newtonPoint(
  problem: Problem,
  at: Pick<Survey, 'w' | 'gradient'>,
  { columns, metric }: Curvature,
): Float64Array {
  const w = pick(at.w, columns);
  const quadratic = {
    metric,
    penalty: restrict(problem.penalty, columns),
    centre: w.slice(),
    z: pick(at.gradient, columns).map((slope) => -slope),
    rounding: pick(problem.units, columns).map((unit) => PROX_ROUNDING * unit * problem.residualUnit),
  };
  proxInMetric(quadratic, w);
  return place(w, columns, at.w.slice());
}

const sizeOf = (problem: Problem, w: Float64Array): number =>
  lengthOf(problem, withoutIntercepts(problem, w));

/** What a distance from this model is measured against. */
export const scaleOf = (problem: Problem, w: Float64Array): number => Math.max(sizeOf(problem, w), 1e-3);

/** Whether no step could lower this residual. */
export const isRounding = (problem: Problem, { w }: Survey, residual: number): boolean =>
  residual <= ROUNDING * (1 + sizeOf(problem, w));

export interface Verdict {
  /** How many times too far from the solution the model is. Infinite where that cannot be told. */
  shortfall: number;
  /** Where the proximal Newton step leads. */
  target: Float64Array;
  tied: number[];
}

/** The larger of the residual and the relative length of the step to `target`. */
function errorOf(problem: Problem, at: Survey, target: Float64Array): number {
  const { problem: outer, modelAt, blur } = outermost(problem);
  // A move among models that fit equally well is no distance.
  const [w, next] = [at.w, target].map((v) => settled(outer, modelAt(v)));
  const distance = lengthOf(outer, difference(next, w)) / scaleOf(outer, w);
  return Math.max(worst(violations(problem, at), problem.live), distance, blur);
}

/**
 * The stopping rule of every method. A small residual alone says little on an ill-conditioned table, so the
 * Newton step from the model, which measures its distance from the solution, must be small too.
 */
export function judge(problem: Problem, at: Survey, curvature: Curvature, tolerance: number): Verdict {
  const { columns, metric } = curvature;
  const target = newtonPoint(problem, at, curvature);
  const tied = metric instanceof DenseMetric ? [...metric.dependent].map((i) => columns[i]) : [];
  // No step is taken along a direction that looks flat. Without a penalty to hold the model there, that hides how far it is.
  const isBlind = problem.isUnpenalised && tied.length > 0;
  return { shortfall: isBlind ? Infinity : errorOf(problem, at, target) / tolerance, target, tied };
}

/** The rule for a method of rounds, at the cost of one summed Hessian, of a few on a hard design, or of none under a ridge. */
export async function finalCheck(
  gate: Gate,
  problem: Problem,
  at: Survey,
  tolerance: number,
): Promise<Omit<Verdict, 'target'> & { basis?: Basis }> {
  const bound = await ridgeStep(gate, problem, at);
  const atMost = bound ? errorOf(problem, at, bound) / tolerance : Infinity;
  if (atMost <= WITHIN_REACH) return { shortfall: atMost, tied: [] };
  const columns = problem.outer ? problem.live : workingSet(problem, at.w, violations(problem, at));
  const surveyed = at.curvature ? at : await survey(gate, problem, at.w, { columns });
  if (!surveyed.curvature) return { shortfall: Infinity, tied: [] };
  const verdict = judge(problem, surveyed, surveyed.curvature, tolerance);
  if (!needsBasis(problem, surveyed.curvature)) return verdict;
  const basis = await rebase(gate, problem, at);
  const inner = basis.problem;
  return {
    ...(await finalCheck(gate, inner, await survey(gate, inner, inner.origin), tolerance)),
    basis,
  };
}
