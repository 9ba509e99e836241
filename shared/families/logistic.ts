import type { Loss } from '#shared/optim/loss.ts';
import type { Family } from './family.ts';
import { glm, sizeOf } from './glm.ts';

// Only exp(−|t|) is ever taken, so no margin overflows.
const value = (y: number, t: number): number => Math.log1p(Math.exp(-Math.abs(t))) + (Math.max(t, 0) - y * t);

/** log(1 + eᵗ) − y t, for y in {0, 1} */
export const loss: Loss = {
  kernel: 'sigmoid',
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
  fallsToward: (y) => 2 * y - 1,
  deviance: (y, t) => 2 * value(y, t),
};

export const logistic: Family = {
  ...glm(loss),
  title: 'Logistic regression',
  inR: 'binomial',
  suits: 'For a yes or no',
  ratio: 'Odds ratio',
  target: 'classes',
  lacks: ({ mean, spread }, target) =>
    spread === 0 && `a ${mean > 0.5 ? 'negative' : 'positive'} "${target}"`,
  units: () => ({ residual: 1, predictor: 1 }),
  latentVariance: () => (Math.PI * Math.PI) / 3,
  isExtreme: (t) => Math.abs(t) > 30,
  clipping: {
    loss,
    // The worse of the two outcomes, except in rows that the model is much surer of than usual.
    reach: (y, mean, curvature) =>
      Math.max(Math.abs(y - mean), Math.min(Math.max(mean, 1 - mean), Math.sqrt(curvature))),
  },
  scoreSums({ response }, predictors, weights) {
    const sums = [0, 0, 0, 0, 0, 0, 0];
    response.forEach((y, i) => {
      const weight = weights?.[i] ?? 1;
      if (weight === 0) return;
      sums[2 * y + Number(predictors[i] > 0)] += 1;
      sums[4] += weight * value(y, predictors[i]);
      sums[5] += weight;
      if (y === Number(predictors[i] > 0)) sums[6] += weight;
    });
    return sums;
  },
  scores(sums) {
    const [trueNegative, falsePositive, falseNegative, truePositive, losses, mass, right] = Array.from(sums);
    const rows = trueNegative + falsePositive + falseNegative + truePositive;
    const confusion = { truePositive, falsePositive, trueNegative, falseNegative };
    return {
      ...sizeOf(rows, mass),
      loss: losses / mass,
      deviance: 2 * losses,
      accuracy: right / mass,
      confusion,
    };
  },
  // A weight is a number of trials.
  likelihoodConstant: (_, weights) => (weights?.every(Number.isInteger) === false ? NaN : 0),
};
