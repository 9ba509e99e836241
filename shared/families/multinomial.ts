import { likeliest, SoftmaxCost } from '#shared/optim/softmax-cost.ts';
import type { Family } from './family.ts';
import { sizeOf } from './glm.ts';

/** The logarithm of a probability as near 1 as a logistic predictor of 30 gives. */
const ALL_BUT_ONE = -1e-13;

/** Its predictors are the logarithms of the classes' probabilities, row by row. */
export const multinomial: Family = {
  title: 'Multinomial regression',
  inR: 'multinomial',
  suits: 'For one of several classes',
  ratio: 'Relative risk ratio',
  target: 'classes',
  perClass: true,
  cannot: {
    privacy: 'the bound on what one row adds covers a single predictor, and here each class has one',
    siteIntercepts: 'a site that lacks a class would have an infinite intercept for it',
    heterogeneity: 'a site can fit the model alone only if it holds every class',
    offset: 'an offset would move all the classes alike, and so change nothing',
    bounds: 'only the differences between the classes’ coefficients have a meaning',
  },
  cost: (terms) => new SoftmaxCost(terms),
  // Engines may round a logarithm differently; 24 bits of it are the same on all.
  baseline: ({ mean }) => Math.fround(Math.log(mean)),
  units: () => ({ residual: 1, predictor: 1 }),
  isExtreme: (t) => t > ALL_BUT_ONE,
  scoreSums({ response }, predictors, weights) {
    const classes = predictors.length / response.length;
    let [rows, mass, losses, right] = [0, 0, 0, 0];
    response.forEach((y, i) => {
      const weight = weights?.[i] ?? 1;
      if (weight === 0) return;
      rows += 1;
      mass += weight;
      losses -= weight * predictors[i * classes + y];
      if (likeliest(predictors, i, classes) === y) right += weight;
    });
    return [rows, mass, losses, right];
  },
  scores(sums) {
    const [rows, mass, losses, right] = Array.from(sums);
    return { ...sizeOf(rows, mass), loss: losses / mass, deviance: 2 * losses, accuracy: right / mass };
  },
  aic: ({ deviance }, parameters) => deviance + 2 * parameters,
  predict: Math.exp,
};
