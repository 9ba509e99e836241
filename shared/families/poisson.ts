import type { Loss } from '#shared/optim/loss.ts';
import { clamp } from '#shared/optim/vectors.ts';
import { OVERDISPERSION_ADVICE, type Family } from './family.ts';
import { glm } from './glm.ts';

/** eᵗ − y t, for y ≥ 0. A huge t gives infinity, which solvers treat as a step to take back. */
const loss: Loss = {
  kernel: 'exp',
  value: (y, t) => Math.exp(t) - y * t,
  mean: Math.exp,
  link: Math.log,
  curvature: Math.exp,
  curvatureBound: Infinity,
  fallsToward: (y) => (y === 0 ? -1 : 0),
  deviance: (y, t) => 2 * ((y > 0 ? y * (Math.log(y) - t) : 0) - y + Math.exp(t)),
};

const MOST_PREDICTOR = 50;
const common = glm(loss, MOST_PREDICTOR);

export const poisson: Family = {
  ...common,
  title: 'Poisson regression',
  inR: 'poisson',
  suits: 'For a count',
  ratio: 'Rate ratio',
  refuses: { test: (y) => y < 0, why: 'is negative, and Poisson loss needs counts.' },
  takesExposure: true,
  lacks: ({ mean }, target) => mean === 0 && `a "${target}" above 0`,
  units: ({ mean }) => ({ residual: mean || 1, predictor: 1 }),
  // Where counts are rare, the rows that have one must not be the only ones weighted down.
  clipping: { loss, reach: (y, mean) => Math.max(Math.abs(y - mean), 1 + Math.sqrt(mean)) },
  isExtreme: (t) => t < -30,
  latentVariance: ({ mean }) => Math.log1p(1 / mean),
  scoreSums({ response }, predictors, weights) {
    let [pearson, excess, squares] = [0, 0, 0];
    response.forEach((y, i) => {
      const weight = weights?.[i] ?? 1;
      if (weight === 0) return;
      const mean = Math.exp(clamp(predictors[i], -MOST_PREDICTOR, MOST_PREDICTOR));
      pearson += (weight * (y - mean) ** 2) / mean;
      excess += weight * ((y - mean) ** 2 - y);
      squares += weight * weight * mean * mean;
    });
    return [...common.scoreSums({ response }, predictors, weights), pearson, excess, squares];
  },
  misfit(sums, freedom) {
    const [pearson, excess, squares] = Array.from(sums).slice(-3);
    const { rows, weight = rows } = common.scores(sums);
    // A weight may count repeated rows, or divide a row's variance. The excess must show under both readings.
    const dispersion = pearson / freedom / Math.max(1, weight / rows);
    // Dean and Lawless's score test, so that chance alone seldom sets this off.
    if (!(dispersion > 1.25 && excess > 4 * Math.sqrt(2 * squares))) return undefined;
    return `The counts are overdispersed: they vary ${Number(dispersion.toPrecision(3))} times as much as Poisson counts would. The standard errors are about ${Math.sqrt(dispersion).toFixed(1)} times too small, and the p-values mislead. ${OVERDISPERSION_ADVICE}`;
  },
  // Σ log y!, for whole counts.
  likelihoodConstant: (counts, weights, logGamma) =>
    counts.reduce(
      (sum, y, i) => sum + (Number.isInteger(y) ? (weights?.[i] ?? 1) * logGamma(y + 1) : NaN),
      0,
    ),
};
