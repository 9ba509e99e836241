import erfc from '@stdlib/math-base-special-erfc';
import tCdf from '@stdlib/stats-base-dists-t-cdf';
import tQuantile from '@stdlib/stats-base-dists-t-quantile';
import type { Scores } from '#shared/families/family.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { LEAST_P } from '#shared/model/format.ts';
import type { Inference, TermInference } from '#shared/model/model.ts';
import type { Factor } from '#shared/optim/metric/factor.ts';
import { dot, pick } from '#shared/optim/vectors.ts';
import type { Study } from '#shared/study/study.ts';
import type { Design } from '#shared/design/design.ts';
import type { Coefficients } from '#shared/design/scaling.ts';

const NORMAL_QUANTILE = 1.959963984540054;

/** Engines may differ in the last bits of a logarithm, and every peer is to hold the same file. */
const rounded = (value: number): number => Number(value.toPrecision(10));

export interface Fit {
  study: Study;
  design: Design;
  /** The coordinates that were estimated. */
  columns: Int32Array;
  /** Present if the Hessian of the mean loss, factored below, was summed along these directions in their place. */
  directions?: Float64Array[];
  factor: Factor;
  estimates: Coefficients;
  training: Scores;
  likelihoodConstant: number;
}

/** Wald inference, as R's summary.glm gives it. */
export function inferenceOf(fit: Fit): Inference {
  const { study, design, columns, directions, factor, estimates, training } = fit;
  const { centres, scales } = design.scaling;
  const freedom = training.rows - columns.length;
  const family = FAMILIES[study.loss];
  const isStudent = family.estimatesVariance;
  const dispersion = isStudent ? training.deviance / freedom : 1;
  const quantile = isStudent ? rounded(tQuantile(0.975, freedom)) : NORMAL_QUANTILE;

  /** The estimate is Σ contrast(j) w_j, give or take a constant. */
  const termOf = (name: string, estimate: number, contrast: (j: number) => number): TermInference => {
    const full = Float64Array.from({ length: design.rows.width }, (_, j) => contrast(j));
    const x = directions ? Float64Array.from(directions, (along) => dot(along, full)) : pick(full, columns);
    factor.forward(x);
    const variance = x.reduce((sum, value, i) => sum + (value * value) / factor.pivots[i], 0);
    const standardError = Math.sqrt((dispersion * variance) / training.rows);
    const statistic = estimate / standardError;
    const pValue = isStudent
      ? 2 * tCdf(-Math.abs(statistic), freedom)
      : erfc(Math.abs(statistic) / Math.SQRT2);
    const reach = quantile * standardError;
    return {
      name,
      estimate,
      standardError,
      statistic,
      pValue: Math.max(rounded(pValue), LEAST_P),
      lower: estimate - reach,
      upper: estimate + reach,
    };
  };
  const terms = [...columns]
    .filter((j) => j < scales.length)
    .map((j) =>
      termOf(design.terms[j], estimates.coefficients[j], (other) => (other === j ? 1 / scales[j] : 0)),
    );
  if (study.intercept) {
    terms.unshift(
      termOf('(Intercept)', estimates.intercept, (j) => (j < scales.length ? -centres[j] / scales[j] : 1)),
    );
  }

  const aic = family.aic(training, columns.length, fit.likelihoodConstant);
  return {
    terms,
    distribution: isStudent ? 't' : 'normal',
    residualDegreesOfFreedom: freedom,
    ...(Number.isFinite(aic) && { aic: rounded(aic) }),
  };
}
