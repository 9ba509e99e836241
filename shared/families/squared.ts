import type { Family } from './family.ts';
import { glm } from './glm.ts';

/** ½(y − t)² */
export const squared: Family = {
  ...glm({
    kernel: 'identity',
    value: (y, t) => 0.5 * (y - t) * (y - t),
    mean: (t) => t,
    link: (mean) => mean,
    curvature: () => 1,
    curvatureBound: 1,
    deviance: (y, t) => (y - t) * (y - t),
  }),
  title: 'Linear regression',
  inR: 'gaussian',
  suits: 'For a quantity',
  units({ mean, spread }) {
    const size = Math.sqrt(mean * mean + spread * spread) || 1;
    return { residual: size, predictor: size };
  },
  centresResponse: true,
  estimatesVariance: true,
  latentVariance: (_, dispersion) => dispersion,
  // A row's variance is in inverse proportion to its weight.
  likelihoodConstant: (_, weights) => weights?.reduce((sum, weight) => sum - Math.log(weight) / 2, 0) ?? 0,
  // The variance is one more parameter.
  aic: ({ rows, deviance }, parameters, constant) =>
    rows * (Math.log((2 * Math.PI * deviance) / rows) + 1) + 2 * (constant + parameters + 1),
};
