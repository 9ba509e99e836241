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
  suits: 'For a quantity',
  units({ mean, spread }) {
    const size = Math.sqrt(mean * mean + spread * spread) || 1;
    return { residual: size, predictor: size };
  },
  centresResponse: true,
  estimatesVariance: true,
  // The variance is one more parameter.
  aic: ({ rows, deviance }, parameters) =>
    rows * (Math.log((2 * Math.PI * deviance) / rows) + 1) + 2 * (parameters + 1),
};
