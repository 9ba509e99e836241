// DerSimonian and Laird's model of effects that vary between sites.
import tQuantile from '@stdlib/stats-base-dists-t-quantile';
import { waldOf, type Wald } from '#shared/model/estimate.ts';
import { total } from '#shared/optim/vectors.ts';

/** From Cochran's Q, and the sums of the inverse variances and of their squares. */
export const tauSquared = (q: number, sites: number, weight: number, squares: number): number =>
  Math.max(0, (q - sites + 1) / (weight - squares / weight)) || 0;

/** The 95% interval for a new site's effect, from three sites or more. */
export const predictionOf = (mean: number, variance: number, sites: number): Wald =>
  waldOf(mean, Math.sqrt(variance), tQuantile(0.975, sites - 2));

export function pooledEffect(effects: readonly Wald[]): { mean: Wald; prediction?: Wald } {
  const weighted = (tau2: number): [weights: number[], mean: number] => {
    const weights = effects.map(({ standardError }) => 1 / (standardError ** 2 + tau2));
    return [weights, total(effects.map(({ estimate }, at) => weights[at] * estimate)) / total(weights)];
  };
  const [fixed, centre] = weighted(0);
  const q = total(effects.map(({ estimate }, at) => fixed[at] * (estimate - centre) ** 2));
  const tau2 = tauSquared(q, effects.length, total(fixed), total(fixed.map((weight) => weight * weight)));
  const [weights, mean] = weighted(tau2);
  const variance = 1 / total(weights);
  return {
    mean: waldOf(mean, Math.sqrt(variance)),
    ...(effects.length > 2 && { prediction: predictionOf(mean, variance + tau2, effects.length) }),
  };
}
