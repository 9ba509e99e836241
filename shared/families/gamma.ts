import type { Family } from './family.ts';
import { ofPower } from './tweedie.ts';

export const gamma: Family = {
  ...ofPower(2),
  title: 'Gamma regression',
  inR: 'Gamma',
  familyInR: () => 'Gamma(link = "log")',
  suits: 'For a skewed amount above 0',
  ratio: 'Ratio of means',
  isExtreme: undefined,
  likelihoodConstant: (amounts, weights) =>
    amounts.reduce((sum, y, i) => sum + (weights?.[i] ?? 1) * Math.log(y), 0),
  // As in glm, the likelihood is taken at the shape that the mean deviance gives, which is one more parameter.
  aic({ rows, weight = rows, deviance }, parameters, constant, logGamma) {
    const shape = weight / deviance;
    const perRow = shape * Math.log(shape) - logGamma(shape) - shape - 0.5;
    return 2 * (constant - weight * perRow + parameters + 1);
  },
};
