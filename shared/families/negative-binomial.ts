import type { Family } from './family.ts';
import { logLinked } from './glm.ts';

/** A variance of μ + μ²/θ. Each part of the loss is a logarithm of 1 plus a ratio, so none cancels at a large μ or θ. */
function ofTheta(theta: number): ReturnType<typeof logLinked> & Partial<Family> {
  const value = (y: number, t: number): number =>
    theta * Math.log1p(Math.exp(t) / theta) + (y && y * Math.log1p(theta * Math.exp(-t)));
  const share = (t: number): number => 1 / (1 + theta * Math.exp(-t));
  const rest = (t: number): number => 1 / (1 + Math.exp(t) / theta);
  const common = logLinked({
    value,
    slope: (y, t) => theta * share(t) - y * rest(t),
    curvature: (t, y) => (y + theta) * share(t) * rest(t),
    information: (t) => theta * share(t),
    deviance: (y, t) => 2 * (value(y, t) - value(y, Math.log(y))),
  });
  return {
    ...common,
    latentVariance: ({ mean }) => Math.log1p(1 / mean + 1 / theta),
    likelihoodConstant(counts, weights, logGamma) {
      const base = logGamma(theta);
      return counts.reduce(
        (sum, y, i) => sum + (y && (weights?.[i] ?? 1) * (base + logGamma(y + 1) - logGamma(y + theta))),
        0,
      );
    },
    aic: (training, parameters, ...others) => common.aic(training, parameters + 1, ...others),
  };
}

export const negativeBinomial: Family = {
  ...ofTheta(1),
  shaped: ({ theta = 1 }) => ofTheta(theta),
  estimatesTheta: true,
  title: 'Negative binomial regression',
  inR: 'negative.binomial',
  familyInR: ({ theta }) => `MASS::negative.binomial(${theta})`,
  suits: 'For an overdispersed count',
  ratio: 'Rate ratio',
  refuses: {
    test: (y) => y < 0,
    why: 'is negative, and a count must be 0 or more. Correct or remove the row.',
  },
  takesExposure: true,
};
