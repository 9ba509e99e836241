import type { Problem } from '#shared/solvers/problem.ts';
import { violation } from '#shared/optim/penalties/penalty.ts';
import { difference, dot, norm } from '#shared/optim/vectors.ts';

/** ‖w − w*‖ / ‖w*‖ is proved to be below this, so that squared errors of 1e-12 are measured to three digits. */
const ACCURACY = 1e-10;
const MAX_ITERATIONS = 100_000;

/**
 * w* by accelerated proximal gradient with restarts (O'Donoghue and Candès, 2015) on the pooled rows, which
 * shares no solver code with the methods that it judges.
 * @param nu the cost's strong convexity, by which the optimality conditions bound the distance from w*
 */
export function fista({ cost, penalty, origin }: Problem, nu: number): Float64Array {
  const step = 0.95 / cost.curvatureBound(origin);
  const gradient = new Float64Array(origin.length);
  let [w, ahead] = [origin, origin];
  for (let iteration = 1, run = 0; iteration <= MAX_ITERATIONS; iteration++) {
    cost.gradient(ahead, gradient);
    const next = ahead.map((value, j) => penalty.prox(j, value - step * gradient[j], step));
    const moved = difference(next, w);
    run = dot(difference(ahead, next), moved) > 0 ? 0 : run + 1;
    [w, ahead] = [next, next.map((value, j) => value + (run / (run + 3)) * moved[j])];
    if (iteration % 20 > 0) continue;
    cost.gradient(w, gradient);
    const residual = norm(w.map((value, j) => Math.max(0, violation(penalty, j, value, gradient[j]))));
    if (residual / nu <= ACCURACY * norm(w)) return w;
  }
  throw new Error('The pooled solver did not converge.');
}
