import { shareOf, type Network } from '#shared/network/network.ts';
import { proxInMetric } from '#shared/optim/metric/prox.ts';
import { restrict } from '#shared/optim/penalties/penalty.ts';
import { difference, pick, place } from '#shared/optim/vectors.ts';
import type { Curvature } from './curvature.ts';
import { lengthOf, type Problem } from './problem.ts';
import { survey, violations, type Survey } from './survey.ts';
import { workingSet } from './working-set.ts';

/** Gradients are summed in float64: below this, what is left of one is rounding. */
const ROUNDING = 2e-15;
/** A violation that the prox in a metric lets pass. */
const PROX_ROUNDING = 1e-13;
/** A model this many times its usual size has diverged. */
const DIVERGED = 1e9;

export function isTame({ sizes }: Problem, v: Float64Array): boolean {
  for (let j = 0; j < v.length; j++) if (!(Math.abs(v[j]) < DIVERGED * sizes[j])) return false;
  return true;
}

/** The mean of one vector from each agent, unless one has diverged and has none. */
export async function meanOf(
  network: Network,
  { sizes }: Problem,
  own?: Float64Array,
): Promise<Float64Array | undefined> {
  const [total, [lacking]] = await network.sum('the mean of the agents’ models', [
    shareOf(
      network,
      sizes.map((size, j) => (own ? own[j] / size : 0)),
    ),
    shareOf(network, [Number(!own)]),
  ]);
  return lacking > 0 ? undefined : total.map((sum, j) => (sum / network.seat.graph.size) * sizes[j]);
}

/** Where the proximal Newton step leads: the best guess of the solution. */
export function newtonPoint(problem: Problem, at: Survey, { columns, metric }: Curvature): Float64Array {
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
  lengthOf(
    problem,
    w.map((value, j) => (j === problem.names.length - 1 ? 0 : value)),
  );

/** What a distance from this model is measured against. */
export const scaleOf = (problem: Problem, w: Float64Array): number => Math.max(sizeOf(problem, w), 1e-3);

/**
 * The stopping rule of every method. A small residual alone says little on an ill-conditioned table, so the
 * Newton step from the model, which measures its distance from the solution, must be small too.
 */
export const isOptimal = (
  problem: Problem,
  at: Survey,
  residual: number,
  newton: Float64Array,
  tolerance: number,
): boolean => shortfall(problem, at, residual, newton, tolerance) <= 1;

function shortfall(
  problem: Problem,
  { w }: Survey,
  residual: number,
  newton: Float64Array,
  tolerance: number,
): number {
  const isRounding = residual <= ROUNDING * (1 + sizeOf(problem, w));
  const distance = isRounding ? 0 : lengthOf(problem, difference(newton, w)) / scaleOf(problem, w);
  return Math.max(residual, distance) / tolerance;
}

/** The rule for a method of rounds, at the cost of one summed Hessian: how many times too far the model is. */
export async function finalCheck(
  network: Network,
  problem: Problem,
  at: Survey,
  residual: number,
  tolerance: number,
): Promise<number> {
  const columns = workingSet(problem, at.w, violations(problem, at));
  const { curvature } = await survey(network, problem, at.w, { columns });
  return curvature
    ? shortfall(problem, at, residual, newtonPoint(problem, at, curvature), tolerance)
    : Infinity;
}
