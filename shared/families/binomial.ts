import type { Loss } from '#shared/optim/loss.ts';
import type { Family } from './family.ts';
import { glm } from './glm.ts';
import { logistic, loss as ofOneTrial } from './logistic.ts';

const xLogX = (x: number): number => (x > 0 ? x * Math.log(x) : 0);

/** The logistic loss, for a share y of trials. Their number is the row's weight. */
const loss: Loss = {
  ...ofOneTrial,
  fallsToward: (y) => Number(y === 1) - Number(y === 0),
  deviance: (y, t) => 2 * (ofOneTrial.value(y, t) + xLogX(y) + xLogX(1 - y)),
};

export const binomial: Family = {
  ...glm(loss),
  title: 'Binomial regression',
  inR: 'binomial',
  suits: 'For a share of trials, as from cbind(events, others)',
  ratio: logistic.ratio,
  cannot: { privacy: 'a row is a group of trials, whose number has no bound' },
  clipping: undefined,
  refuses: {
    test: (y) => y < 0 || y > 1,
    why: 'is no share of trials: it must lie from 0 to 1, and no count can be negative.',
  },
  lacks: ({ mean }, target) =>
    (mean === 0 || mean === 1) && `a "${target}" ${mean === 0 ? 'above 0' : 'below 1'}`,
  units: logistic.units,
  isExtreme: logistic.isExtreme,
  latentVariance: logistic.latentVariance,
  // −Σ log (n choose k), for whole numbers.
  likelihoodConstant: (shares, trials, logGamma) =>
    shares.reduce((sum, y, i) => {
      const n = trials?.[i] ?? 1;
      const k = Math.round(y * n);
      const isWhole = Number.isInteger(n) && Math.abs(k - y * n) < 1e-6;
      return sum - (isWhole ? logGamma(n + 1) - logGamma(k + 1) - logGamma(n - k + 1) : NaN);
    }, 0),
};
