import { halved, type Method } from './method.ts';

/**
 * PG-EXTRA (Shi, Ling, Wu and Yin, 2015) in primal-dual form:
 *
 *     u = u + B w                       (from the second round on)
 *     w = prox_{μR}((I − B) w − μ ∇J_k(w) − u)
 */
export const pgExtra: Method = {
  title: 'PG-EXTRA',
  proximal: true,
  hasAlpha: false,
  // Half of its authors' bound, 2(1 − σ_max)/δ.
  safeSteps: ({ delta, sigmaMax }) => ({ mu: (1 - sigmaMax) / delta, alpha: 1 }),
  start(problem, w0, weights, { mu }) {
    const w = w0.slice();
    const [u, gradient, z] = Array.from({ length: 3 }, () => new Float64Array(w.length));
    return {
      w,
      weights: halved(weights),
      message: () => w,
      advance(mixed) {
        // All agents start at one point, so B w = 0 in the first round and u needs no special case.
        problem.gradient(w, gradient);
        for (let j = 0; j < w.length; j++) {
          u[j] += mixed[j];
          z[j] = w[j] - mixed[j] - mu * gradient[j] - u[j];
        }
        problem.prox(z, mu, w);
      },
    };
  },
};
