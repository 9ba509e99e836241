import type { Loss } from './loss.ts';

/** eᵗ − y t, for y ≥ 0. A wild t gives infinity, which solvers treat as a step to take back. */
export const poisson: Loss = {
  name: 'poisson',
  value: (y, t) => Math.exp(t) - y * t,
  mean: Math.exp,
  link: Math.log,
  curvature: Math.exp,
  curvatureBound: Infinity,
  deviance: (y, t) => 2 * ((y > 0 ? y * (Math.log(y) - t) : 0) - y + Math.exp(t)),
};
