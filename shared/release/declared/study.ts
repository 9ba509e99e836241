import { declare, type Declared } from '#shared/release/release.ts';
import type { Study } from '#shared/study/study.ts';
import type { StudyRelease } from './conditions.ts';
import * as findings from './findings.ts';
import * as fit from './fit.ts';
import * as noisy from './noisy.ts';
import * as opening from './opening.ts';

/** In the order in which they leave. */
export const EXACT_RELEASES: readonly StudyRelease[] = [
  opening.MASK_KEYS,
  opening.LEVEL_NAMES,
  opening.CLASS_NAMES,
  opening.HIGHEST_COLUMN,
  opening.LAST_MODEL,
  opening.ROW_COUNTS,
  opening.LEVEL_HOLDERS,
  opening.WEIGHT_BINS,
  opening.KNOT_BINS,
  fit.FILLING_MEANS,
  fit.MOMENTS,
  fit.SITE_CHECKS,
  fit.ADDING_SITES,
  fit.SPREADS_WITHIN,
  fit.FOLD_MOMENTS,
  fit.FOLD_STEPS,
  fit.FOLD_ERRORS,
  fit.STEEPEST_CURVATURE,
  fit.CURVATURE_BOUND,
  fit.ROUND_VECTOR,
  fit.PROGRESS,
  fit.MEAN_MODEL,
  fit.GRADIENTS,
  fit.CURVATURE,
  fit.UNRIDGED_CURVATURE,
  fit.REBASED_PRODUCTS,
  fit.SEPARATION,
  findings.TABLE_ONE_COUNTS,
  findings.TABLE_ONE_MOMENTS,
  findings.QUARTILE_BINS,
  findings.MEAN_INTERCEPT,
  findings.SCORE_BINS,
  findings.SCORES,
  findings.SCORE_PRODUCTS,
  findings.INTERCEPT_VARIANCE,
  findings.RISK_SETS,
  findings.ESTIMATING_SITES,
  findings.OWN_ESTIMATES,
  opening.FAILURE,
];

export const PRIVATE_RELEASES: readonly StudyRelease[] = [
  opening.MASK_KEYS,
  opening.DECLARED_LEVELS,
  opening.COMMON_LEVELS,
  noisy.NOISY_HISTOGRAMS,
  noisy.NOISY_MOMENTS,
  noisy.NOISY_SIZE,
  noisy.NOISY_GRADIENTS,
  noisy.NOISY_CURVATURE,
  noisy.NOISY_CLIPPING,
  opening.FAILURE,
];

/** All that a run of this study may send. The gate refuses anything else. */
export const releasesOf = (study: Study, peers: number): Declared[] =>
  declare(study.privacy ? PRIVATE_RELEASES : EXACT_RELEASES, { study, peers });
