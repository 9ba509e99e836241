import logGamma from '@stdlib/math-base-special-gammaln';
import type { Loss } from '#shared/optim/loss.ts';
import type { Family } from './family.ts';
import { glm } from './glm.ts';

/** eᵗ − y t, for y ≥ 0. A wild t gives infinity, which solvers treat as a step to take back. */
const loss: Loss = {
  kernel: 'exp',
  value: (y, t) => Math.exp(t) - y * t,
  mean: Math.exp,
  link: Math.log,
  curvature: Math.exp,
  curvatureBound: Infinity,
  deviance: (y, t) => 2 * ((y > 0 ? y * (Math.log(y) - t) : 0) - y + Math.exp(t)),
};

export const poisson: Family = {
  ...glm(loss, 50),
  title: 'Poisson regression',
  suits: 'For a count',
  ratio: 'Rate ratio',
  refuses: { test: (y) => y < 0, why: 'is negative, and Poisson loss needs counts.' },
  takesExposure: true,
  lacks: ({ mean }, target) => mean === 0 && `a "${target}" above 0`,
  units: ({ mean }) => ({ residual: mean || 1, predictor: 1 }),
  isExtreme: (t) => t < -30,
  // Σ log y!, for whole counts.
  likelihoodConstant: (counts) =>
    counts.reduce((sum, y) => sum + (Number.isInteger(y) ? logGamma(y + 1) : NaN), 0),
};
