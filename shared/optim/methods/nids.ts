import { halved, type Method } from './method.ts';

/**
 * NIDS (Li, Shi and Yan, 2019) in primal-dual form. Their mixing matrix is I − αB, so α is 2μ times their c.
 *
 *     ψ = w − μ ∇J_k(w)
 *     d = d + α B (w + ψ − ψ_previous)     (from the second round on)
 *     w = prox_{μR}(ψ − d)
 */
export const nids: Method = {
  title: 'NIDS',
  proximal: true,
  hasAlpha: true,
  // Half of its authors' bound, 2/δ, which holds on every graph. α may go up to 1/σ_max.
  safeSteps: ({ delta }) => ({ mu: 1 / delta, alpha: 1 }),
  start(problem, w0, weights, { mu, alpha }) {
    // All agents start at one point, so their first messages cancel.
    const [w, v] = [w0.slice(), w0.slice()];
    const [d, gradient, z] = Array.from({ length: 3 }, () => new Float64Array(w.length));
    problem.gradient(w, gradient);
    const psi = w.map((value, j) => value - mu * gradient[j]);
    return {
      w,
      weights: halved(weights),
      message: () => v,
      advance(mixed) {
        for (let j = 0; j < w.length; j++) {
          d[j] += alpha * mixed[j];
          z[j] = psi[j] - d[j];
        }
        problem.prox(z, mu, w);
        problem.gradient(w, gradient);
        for (let j = 0; j < w.length; j++) {
          const next = w[j] - mu * gradient[j];
          v[j] = w[j] + next - psi[j];
          psi[j] = next;
        }
      },
    };
  },
};
