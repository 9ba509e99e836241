import type { Method } from './method.ts';

/**
 * Decentralized gradient descent, with a prox:
 *
 *     w = prox_{μR}(A w − μ ∇J_k(w))
 *
 * It has no dual variable to cancel the agents' own gradients at w*, so it settles at a distance of order μ.
 * That makes it a lesson for the Lab, and no method for a study.
 */
export const dgd: Method = {
  title: 'Plain gradient descent',
  proximal: true,
  hasAlpha: false,
  // Half of the μ at which it turns unstable, (1 + λ_min(A))/δ.
  safeSteps: ({ delta, sigmaMax }) => ({ mu: (1 - sigmaMax) / delta, alpha: 1 }),
  start(problem, w0, weights, { mu }) {
    const w = w0.slice();
    const [gradient, z] = Array.from({ length: 2 }, () => new Float64Array(w.length));
    return {
      w,
      weights,
      message: () => w,
      advance(apart) {
        problem.gradient(w, gradient);
        for (let j = 0; j < w.length; j++) z[j] = w[j] - apart[j] - mu * gradient[j];
        problem.prox(z, mu, w);
      },
    };
  },
};
