// A site whose outcomes are separated has no estimate of its own, yet it may be the one that differs most.
import { massOf } from '#shared/design/moments.ts';
import type { Design } from '#shared/design/design.ts';
import { waldOf, type Wald } from '#shared/model/estimate.ts';
import { Factor } from '#shared/optim/metric/factor.ts';
import { clamp, pick } from '#shared/optim/vectors.ts';
import type { Problem } from '#shared/solvers/problem.ts';

const [INTERCEPT_STEPS, LEAST_PIVOT] = [50, 1e-9];

/**
 * By term: one Newton step on this site's rows from the pooled slopes, as in Peto's method and the score test.
 * Nothing where terms depend on one another here.
 */
export function oneStepEstimates(
  design: Design,
  { cost, live, intercepts }: Problem,
  pooled: Float64Array,
): [string, Wald][] {
  const [w, gradient] = [pooled.slice(), new Float64Array(pooled.length)];
  const curvatureOn = (columns: Int32Array): Float64Array => {
    cost.gradient(w, gradient);
    return cost.hessian(cost.predictors(w)).triangle(columns);
  };
  for (const at of intercepts)
    for (let step = 0; step < INTERCEPT_STEPS; step++) {
      const [curvature] = curvatureOn(Int32Array.of(at));
      w[at] -= clamp(gradient[at] / curvature, -1, 1);
    }
  const [triangle, factor] = [curvatureOn(live), new Factor()];
  for (let k = 0, from = 0; k < live.length; from += ++k) {
    factor.append(triangle.slice(from, from + k + 1));
    if (!(factor.pivots[k] > LEAST_PIVOT * triangle[from + k])) return [];
  }
  const step = factor.solve(pick(gradient, live));
  return [...live.entries()]
    .filter(([, j]) => j < design.terms.length)
    .map(([k, j]) => {
      const variance = factor.solve(new Float64Array(live.length).fill(1, k, k + 1))[k] / massOf(design.own);
      const scale = design.scaling.scales[j];
      return [design.terms[j], waldOf((w[j] - step[k]) / scale, Math.sqrt(variance) / scale)];
    });
}
