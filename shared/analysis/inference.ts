import erfc from '@stdlib/math-base-special-erfc';
import tCdf from '@stdlib/stats-base-dists-t-cdf';
import tQuantile from '@stdlib/stats-base-dists-t-quantile';
import type { Scores } from '#shared/families/family.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { LEAST_P } from '#shared/model/format.ts';
import type { Inference, TermInference } from '#shared/model/model.ts';
import { Factor } from '#shared/optim/metric/factor.ts';
import { pick } from '#shared/optim/vectors.ts';
import type { Study } from '#shared/study/study.ts';
import type { Design } from '#shared/design/design.ts';
import type { Coefficients } from '#shared/design/scaling.ts';

/** Columns that leave less than this share of one's diagonal determine it, as far as sums in float64 can tell. */
const DEPENDENT = 1e-12;
const NORMAL_QUANTILE = 1.959963984540054;

/** Engines may differ in the last bits of a logarithm, and every peer is to hold the same file. */
const rounded = (value: number): number => Number(value.toPrecision(10));

/** The Hessian factored, or else the positions of the columns that depend on one another. */
export function factorHessian(hessian: readonly Float64Array[]): Factor | number[] {
  const factor = new Factor();
  const kept: number[] = [];
  const involved = new Set<number>();
  hessian.forEach((row, j) => {
    factor.append(pick(row, [...kept, j]));
    if (factor.pivots[kept.length] > DEPENDENT * row[j]) return void kept.push(j);
    factor.remove(kept.length);
    involved.add(j);
    factor.solve(pick(row, kept)).forEach((amount, i) => {
      if (amount * amount * hessian[kept[i]][kept[i]] > 1e-8 * row[j]) involved.add(kept[i]);
    });
  });
  return involved.size === 0 ? factor : [...involved].sort((a, b) => a - b);
}

export interface Fit {
  study: Study;
  design: Design;
  /** The coordinates of the factored Hessian, which is that of the mean loss. */
  columns: Int32Array;
  factor: Factor;
  estimates: Coefficients;
  training: Scores;
  likelihoodConstant: number;
}

/** Wald inference, as R's summary.glm gives it. */
export function inferenceOf(fit: Fit): Inference {
  const { study, design, columns, factor, estimates, training } = fit;
  const { centres, scales } = design.scaling;
  const freedom = training.rows - columns.length;
  const family = FAMILIES[study.loss];
  const isStudent = family.estimatesVariance;
  const dispersion = isStudent ? training.deviance / freedom : 1;
  const quantile = isStudent ? rounded(tQuantile(0.975, freedom)) : NORMAL_QUANTILE;

  /** The estimate is Σ contrast(j) w_j, give or take a constant. */
  const termOf = (name: string, estimate: number, contrast: (j: number) => number): TermInference => {
    const x = Float64Array.from(columns, contrast);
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
