import type { Method } from './method.ts';

/**
 * Decentralized linearized ADMM (Chang, Hong and Wang, 2015), with d neighbours s and c = α/μ:
 *
 *     u = u + c Σ (w − w_s)
 *     g = 1/μ + 2cd
 *     w = prox_{R/g}((w/μ − ∇J_k(w) − u + c Σ (w + w_s)) / g)
 */
export const dlAdmm: Method = {
  title: 'DL-ADMM',
  proximal: true,
  hasAlpha: true,
  // μ ≤ 1/δ makes the linearised cost an upper bound, and then any c > 0 converges.
  safeSteps: ({ delta, maxDegree }) => ({ mu: 1 / delta, alpha: 1 / (2 * (1 + maxDegree)) }),
  start(problem, w0, weights, { mu, alpha }) {
    const w = w0.slice();
    const [u, gradient, z] = Array.from({ length: 3 }, () => new Float64Array(w.length));
    const c = alpha / mu;
    const degree = weights.length;
    const g = 1 / mu + 2 * c * degree;
    return {
      w,
      weights: weights.map(() => 1),
      message: () => w,
      advance(apart) {
        problem.gradient(w, gradient);
        for (let j = 0; j < w.length; j++) {
          u[j] += c * apart[j];
          z[j] = (w[j] / mu - gradient[j] - u[j] + c * (2 * degree * w[j] - apart[j])) / g;
        }
        problem.prox(z, 1 / g, w);
      },
    };
  },
};
