import tQuantile from '@stdlib/stats-base-dists-t-quantile';
import type { Scores } from '#shared/families/family.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { NORMAL_QUANTILE } from '#shared/model/estimate.ts';
import { rounded } from '#shared/model/format.ts';
import type { Model, TermInference } from '#shared/model/model.ts';
import { MAX_COVARIED } from '#shared/model/schema.ts';
import { INTERCEPT } from '#shared/model/terms.ts';
import type { Study } from '#shared/study/study.ts';
import { blockNames, hasReference } from '#shared/design/blocks.ts';
import type { Design } from '#shared/design/design.ts';
import type { Coefficients } from '#shared/design/scaling.ts';
import { covarianceOf, layoutOf, single, varianceOf, type Contrast, type Information } from './covariance.ts';
import { jointTests } from './joint-tests.ts';
import { twoSidedP } from './p-values.ts';

export interface Fit {
  study: Study;
  design: Design;
  /** All but the multiple, which depends on the family. */
  totals: Omit<Information, 'multiple'>;
  /** By block. */
  estimates: Coefficients[];
  training: Scores;
  /** For robust errors, any correction for few clusters. */
  dispersion: number;
  /** NaN where there is none. */
  aic: number;
  /** The residual degrees of freedom. */
  freedom: number;
}

/** What `covarianceOf` needs, for any contrasts of this fit's estimates. */
function informationOf(fit: Fit): Information {
  const { totals, training, dispersion } = fit;
  if (totals.meat) return { ...totals, multiple: dispersion / training.rows };
  return { ...totals, multiple: dispersion / (training.weight ?? training.rows) };
}

const quantileOf = (fit: Fit): number =>
  FAMILIES[fit.study.loss].estimatesVariance ? rounded(tQuantile(0.975, fit.freedom)) : NORMAL_QUANTILE;

/** Gives half the width of a contrast's 95% interval. */
export function reachOf(fit: Fit): (contrast: Contrast) => number {
  const [information, quantile] = [informationOf(fit), quantileOf(fit)];
  return (contrast) => quantile * Math.sqrt(varianceOf(information, contrast));
}

/** @param places of the terms, among the coordinates */
function covarianceByName(
  information: Information,
  terms: readonly TermInference[],
  places: readonly number[],
): Model['covariance'] {
  const names = terms.map((term) => (term.class === undefined ? term.name : `${term.class}:${term.name}`));
  const matrix = covarianceOf(
    information,
    places.map((place) => single(information, place)),
  );
  return Object.fromEntries(
    names.map((name, a) => [name, Object.fromEntries(names.map((other, b) => [other, matrix[a][b]]))]),
  );
}

/** Wald inference, as R's summary.glm and vcov give it. */
export function inferenceOf(
  fit: Fit,
): Required<Pick<Model, 'inference'>> & Pick<Model, 'covariance' | 'thresholdErrors'> {
  const { study, design, estimates, freedom, aic } = fit;
  const information = informationOf(fit);
  const { columns } = information;
  const isStudent = FAMILIES[study.loss].estimatesVariance;
  const quantile = quantileOf(fit);

  const termOf = (name: string, estimate: number, place: number): TermInference => {
    const standardError = Math.sqrt(varianceOf(information, single(information, place)));
    const statistic = estimate / standardError;
    const reach = quantile * standardError;
    return {
      name,
      estimate,
      standardError,
      statistic,
      pValue: twoSidedP(statistic, isStudent ? freedom : undefined),
      lower: estimate - reach,
      upper: estimate + reach,
    };
  };
  const { width } = layoutOf(information);
  const places = estimates.flatMap((_, block) => {
    if (block === 0 && hasReference(study, design)) return [];
    const [first, end] = [block * width, block * width + design.terms.length];
    return [
      ...(study.intercept && !design.isOrdered ? [end] : []),
      ...columns.filter((at) => at >= first && at < end),
    ];
  });
  const terms = places.map((place) => {
    const [block, j] = [Math.floor(place / width), place % width];
    const { intercept, coefficients } = estimates[block];
    const term = termOf(design.terms[j] ?? INTERCEPT, coefficients[j] ?? intercept, place);
    return blockNames(design) ? { ...term, class: design.classNames![block] } : term;
  });

  const thresholdErrors = estimates[0].thresholds?.map((_, k) => {
    const first = design.terms.length;
    const contrast = new Float64Array(width).fill(1, first, first + k + 1).fill(-1, first, first + 1);
    return Math.sqrt(varianceOf(information, contrast));
  });
  const tests = jointTests(
    design.groups,
    estimates.map(({ coefficients }) => coefficients),
    information,
    isStudent ? freedom : undefined,
  );
  return {
    inference: {
      terms,
      ...tests,
      distribution: isStudent ? 't' : 'normal',
      residualDegreesOfFreedom: freedom,
      ...(Number.isFinite(aic) && { aic: rounded(aic) }),
    },
    ...(thresholdErrors && { thresholdErrors }),
    ...(terms.length <= MAX_COVARIED && { covariance: covarianceByName(information, terms, places) }),
  };
}
