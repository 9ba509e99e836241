import type { Loss } from './loss.ts';

/** ½(y − t)² */
export const squared: Loss = {
  name: 'squared',
  value: (y, t) => 0.5 * (y - t) * (y - t),
  mean: (t) => t,
  link: (mean) => mean,
  curvature: () => 1,
  curvatureBound: 1,
  deviance: (y, t) => (y - t) * (y - t),
};
