// What a regression sends once it has coefficients, and the list of all that it may send.
import { TABLE_ONE_SUMS } from '#shared/analyses/describe/releases.ts';
import { TIME_GRID } from '#shared/analyses/survival/releases.ts';
import { WHEN, type StudyRelease } from '#shared/release/declared/conditions.ts';
import * as fit from '#shared/release/declared/fit.ts';
import * as noisy from '#shared/release/declared/noisy.ts';
import { SITE_CHOICE } from '#shared/release/declared/plan.ts';
import * as opening from '#shared/release/declared/opening.ts';
import { GAP_COUNTS, IMPUTATION_MODELS, IMPUTED_FITS } from './imputation/releases.ts';

const [{ valueSum }, { MAY_BE_ONE }] = [fit, opening];

export const MEAN_INTERCEPT = valueSum('the mean of the site intercepts', {
  when: WHEN.siteIntercepts,
  holds:
    'Your intercept times your rows, for the mean of all sites. The intercept itself is not sent. For counts, also your total, and what the model expects without an intercept.',
  shows: [
    [WHEN.twoPeers, 'The other peer can work out your own intercept.'],
    [WHEN.morePeers, 'If only one other site adds to the fit, it can work out your intercept.'],
  ],
});

export const THETA_SLOPE = valueSum('the slope of the likelihood in θ', {
  when: WHEN.theta,
  holds: 'Between fits, the slope of your log-likelihood at several values of θ.',
});

export const VARIANCE_SLOPES = valueSum('slopes in the variance of the sites’ effects', {
  when: WHEN.randomIntercept,
  holds:
    'Between fits, the slope of your likelihood at several variances, and at the end its curvature. Your own effect is not sent.',
  shows: [
    [WHEN.twoPeers, 'The other peer can work out your site’s effect.'],
    [
      WHEN.morePeers,
      'Among a few sites, the totals at several variances can give away the sites’ effects, though not whose they are.',
    ],
  ],
});

export const SCORE_BINS = valueSum('held-out rows by score', {
  when: WHEN.roc,
  holds: 'Under a minimum count, your held-out rows by rough score, without their outcomes.',
  shows: `A bin of scores ${MAY_BE_ONE}.`,
});

export const SCORES = valueSum('scores of the model', {
  holds: [
    'The model’s losses and errors in your rows, and the rows that it is all but certain of.',
    [WHEN.heldOut, 'The same errors in your held-out rows.'],
    [WHEN.classes, 'Your rows by true and predicted class.'],
    [WHEN.roc, 'Your held-out rows by score and outcome, in bins that are joined up to any minimum count.'],
    [WHEN.unpenalised, 'Your Hessian, for standard errors.'],
    [WHEN.clusters, 'Your number of clusters, and the sum of their squared sizes.'],
  ],
  shows: [[WHEN.classes, `A cell of true against predicted class ${MAY_BE_ONE}.`]],
});

export const SCORE_PRODUCTS = valueSum('products of the rows’ scores', {
  when: WHEN.robust,
  holds: [
    'For robust errors: the products of your columns, weighted by each row’s squared residual.',
    [WHEN.clusters, 'The rows of a cluster are summed first. No cluster’s name is sent.'],
  ],
  shows: [
    'Rows that the model fits badly stand out in the sum for robust errors.',
    [
      WHEN.clusters,
      'So does a cluster among few, or one that dominates. The guards count rows, and all those of a term may be one person’s.',
    ],
  ],
});

export const INTERCEPT_VARIANCE = valueSum('the variance of the mean intercept', {
  when: WHEN.interceptErrors,
  holds: 'Your column means weighted by curvature, and your inverse curvature.',
});

export const RISK_SETS = valueSum('pairs in order, and Schoenfeld terms', {
  when: WHEN.cox,
  holds: [
    'How many pairs of your rows the model ranks rightly, wrongly or alike. Your survival curves are not sent.',
    [WHEN.unpenalised, 'Your gradient and curvature, weighted by how late each event comes at your site.'],
  ],
  shows: [[WHEN.unpenalised, 'Whether the rows of a level have their events early or late.']],
});

export const ESTIMATING_SITES = valueSum('the sites that can estimate each term alone', {
  when: WHEN.heterogeneity,
  holds: 'Which terms you can estimate from your rows alone.',
});

export const OWN_ESTIMATES: StudyRelease = {
  id: 'the sites’ own estimates, weighted',
  form: 'masked',
  guard: { after: 'the count of the sites that can estimate each term' },
  when: WHEN.heterogeneity,
  holds: 'For each such term its inverse variance v, with v times your estimate and its square.',
  shows: [
    [WHEN.twoPeers, 'The other peer can work out your own estimates.'],
    [
      WHEN.noMinimumAmongMore,
      'If only you and one other site can estimate a term alone, that site can work out your estimate.',
    ],
    [WHEN.minimumAmongMore, 'A term is tested only if three sites or more can estimate it alone.'],
    [
      WHEN.morePeers,
      'Among three sites, one that knows the others’ sizes can come close to their estimates.',
    ],
  ],
};

export const BETWEEN_SITES: StudyRelease = {
  id: 'the sites’ own estimates, for τ²',
  form: 'masked',
  guard: OWN_ESTIMATES.guard,
  when: WHEN.heterogeneity,
  holds: 'For τ²: the square of v, and your estimate under a second weight.',
  shows:
    'Among fewer than five sites these would give the estimates away, so a minimum count holds them back.',
};

export const SITE_ESTIMATES: StudyRelease = {
  id: 'each site’s estimates, by name',
  form: 'masked',
  guard: OWN_ESTIMATES.guard,
  when: WHEN.siteEstimates,
  holds: 'If you agree: your own estimates and their standard errors, in a place that only you fill.',
  shows: 'Every peer and every reader of the record then sees your estimates under your name.',
};

export const STANDARDISED_RISKS = valueSum('risks with and without the exposure', {
  when: WHEN.standardised,
  holds:
    'Whether your exposure has two values. If so, the sums of your rows’ risks with it and without, and their gradients.',
});

export const BASELINE = valueSum('relative risks by interval', {
  when: WHEN.horizons,
  holds: 'In each joined interval: your events, and the summed relative risks of your rows that end there.',
});

/** In the order in which they leave. */
export const EXACT_RELEASES: readonly StudyRelease[] = [
  opening.OFFER,
  opening.LEVEL_NAMES,
  opening.CLASS_NAMES,
  opening.HIGHEST_COLUMN,
  opening.LAST_MODEL,
  opening.ROW_COUNTS,
  opening.LEVEL_HOLDERS,
  opening.WEIGHT_BINS,
  opening.KNOT_BINS,
  opening.POWER_SUMS,
  GAP_COUNTS,
  fit.FILLING_MEANS,
  fit.MOMENTS,
  fit.SITE_CHECKS,
  fit.ADDING_SITES,
  fit.SPREADS_WITHIN,
  IMPUTATION_MODELS,
  IMPUTED_FITS,
  fit.FOLD_MOMENTS,
  fit.FOLD_STEPS,
  fit.FOLD_ERRORS,
  fit.COLUMN_PRODUCTS,
  fit.STEEPEST_CURVATURE,
  fit.CURVATURE_BOUND,
  fit.ROUND_VECTOR,
  fit.CLEAR_ROUND_VECTOR,
  fit.PROGRESS,
  fit.MEAN_MODEL,
  fit.GRADIENTS,
  fit.CURVATURE,
  fit.UNRIDGED_CURVATURE,
  fit.REBASED_PRODUCTS,
  fit.SEPARATION,
  THETA_SLOPE,
  VARIANCE_SLOPES,
  ...TABLE_ONE_SUMS.map((release) => ({ ...release, when: WHEN.tableOne })),
  MEAN_INTERCEPT,
  SCORE_BINS,
  SCORES,
  SCORE_PRODUCTS,
  INTERCEPT_VARIANCE,
  RISK_SETS,
  ESTIMATING_SITES,
  { ...SITE_CHOICE, when: WHEN.siteEstimates },
  OWN_ESTIMATES,
  BETWEEN_SITES,
  SITE_ESTIMATES,
  STANDARDISED_RISKS,
  { ...TIME_GRID, when: WHEN.horizons },
  BASELINE,
  opening.FAILURE,
];

export const PRIVATE_RELEASES: readonly StudyRelease[] = [
  opening.OFFER,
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
