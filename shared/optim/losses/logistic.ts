import type { Loss } from './loss.ts';

// Only exp(−|t|) is ever taken, so no margin overflows.
const value = (y: number, t: number): number => Math.log1p(Math.exp(-Math.abs(t))) + (Math.max(t, 0) - y * t);

/** log(1 + eᵗ) − y t, for y in {0, 1} */
export const logistic: Loss = {
  name: 'logistic',
  value,
  mean(t) {
    const small = Math.exp(-Math.abs(t));
    return (t >= 0 ? 1 : small) / (1 + small);
  },
  link: (mean) => Math.log(mean / (1 - mean)),
  curvature(t) {
    const small = Math.exp(-Math.abs(t));
    return small / ((1 + small) * (1 + small));
  },
  curvatureBound: 0.25,
  deviance: (y, t) => 2 * value(y, t),
};
