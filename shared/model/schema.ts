// The shape and the bounds of a model file.
import * as v from 'valibot';
import { cohortSchema } from '#shared/cohort/cohort.ts';
import { MAX_KNOTS } from '#shared/formula/variables.ts';
import { finite, textSchema, upTo } from '#shared/schemas.ts';
import { MAX_LEVELS, MAX_TERMS, studySchema } from '#shared/study/study.ts';
import { estimateSchema, waldSchema } from './estimate.ts';
import { descriptionSchema } from './description.ts';

export const LATEST_FORMAT = 3;
export const MAX_CURVES = 50;
/** The covariance grows with the square of the coefficients: of this many it takes about 2 MB. */
export const MAX_COVARIED = 250;
const MAX_STRENGTHS = 1_000;
const MAX_POINTS = 1_000;

const text = textSchema(20_000);
/** A figure that is only shown. JSON writes an infinite one as null. */
const shown = v.pipe(
  v.nullable(v.number()),
  v.transform((value) => value ?? NaN),
);
/** Not `v.record`, which drops keys such as `constructor`: a column may have any name. */
const eachTerm = <T>(value: v.GenericSchema<unknown, T>): v.GenericSchema<object, Record<string, T>> =>
  v.pipe(
    v.custom<object>((input) => typeof input === 'object' && input !== null),
    v.transform((input) => Object.entries(input)),
    upTo(MAX_TERMS, v.tuple([text, value])),
    v.transform((entries) => Object.fromEntries(entries)),
  );
const byTerm = eachTerm(shown);

const range = v.pipe(
  v.tuple([finite, finite]),
  v.check(([low, high]) => low <= high),
  v.readonly(),
);

const scores = {
  rows: finite,
  loss: shown,
  weight: v.optional(shown),
  events: v.optional(finite),
  deviance: shown,
  accuracy: v.optional(shown),
  rmse: v.optional(shown),
  r2: v.optional(shown),
  concordance: v.optional(shown),
};
const holdout = v.object({
  ...scores,
  confusion: v.optional(
    v.object({ truePositive: finite, falsePositive: finite, trueNegative: finite, falseNegative: finite }),
  ),
  /** From binned counts; absent unless both classes were held out. Points are [false, true] positive rates. */
  roc: v.optional(v.object({ auc: finite, points: upTo(100_000, v.tuple([finite, finite])) })),
});
/** χ², or F where the coefficients have t. */
const test = { degreesOfFreedom: finite, statistic: shown, pValue: shown };
const termTests = upTo(MAX_TERMS, v.object({ name: text, ...test }));
const inference = v.object({
  /** The intercept comes first, as `(Intercept)`. Constant columns are absent. */
  terms: upTo(
    MAX_TERMS + 1,
    v.object({
      name: text,
      /** In a model with `byClass`, the class that the estimate sets against the reference. */
      class: v.optional(text),
      estimate: finite,
      standardError: shown,
      /** z, or t under squared loss. */
      statistic: shown,
      pValue: shown,
      /** The 95% Wald interval. */
      lower: shown,
      upper: shown,
      /** After multiple imputation: Barnard and Rubin's, and the fraction of missing information. */
      degreesOfFreedom: v.optional(shown),
      missingInformation: v.optional(shown),
    }),
  ),
  /** Wald’s tests that all the coefficients of a category, a spline or an interaction are 0. */
  joint: v.optional(termTests),
  /** The terms that have no joint test, since the covariance of their coefficients is singular. */
  untested: v.optional(upTo(MAX_TERMS, text)),
  distribution: v.picklist(['normal', 't']),
  residualDegreesOfFreedom: finite,
  /** Absent where the likelihood is not finite: a perfect linear fit, or counts that are not whole. */
  aic: v.optional(shown),
});
/** How the linear predictor changes as a spline's argument moves from `reference`. */
const curve = v.object({
  name: text,
  reference: finite,
  /** What else the curve depends on, as in an interaction. */
  held: upTo(MAX_TERMS, v.object({ name: text, value: v.union([finite, text]) })),
  points: v.pipe(
    upTo(
      MAX_POINTS,
      v.object({ x: finite, estimate: finite, lower: v.optional(shown), upper: v.optional(shown) }),
    ),
    v.minLength(2),
  ),
});
const crossValidation = v.pipe(
  v.object({
    folds: finite,
    /** From the largest useful l1 downward. The other arrays run alongside. */
    strengths: upTo(MAX_STRENGTHS, finite),
    /** The mean deviance of a held-out row (under Cox loss, for each event). */
    errors: upTo(MAX_STRENGTHS, shown),
    standardErrors: upTo(MAX_STRENGTHS, shown),
    /** Coefficients on all rows, in the columns' own units, for each term that is ever non-zero. */
    path: upTo(
      MAX_TERMS,
      v.object({ name: text, class: v.optional(text), values: upTo(MAX_STRENGTHS, finite) }),
    ),
    best: finite,
    oneStandardError: finite,
  }),
  v.check(({ strengths, errors, standardErrors, path }) =>
    [errors, standardErrors, ...path.map(({ values }) => values)].every(
      ({ length }) => length === strengths.length,
    ),
  ),
);

export const modelSchema = v.object({
  /** See `withFormat`. */
  format: v.picklist([1, 2, 3]),
  /** The pooled optimality conditions hold; under differential privacy, the fixed steps were taken. */
  converged: v.boolean(),
  /** The rows fitted; a noisy count under differential privacy. */
  rows: finite,
  rounds: finite,
  /** The sites that had a single link, and so heard its rounds unmasked. Absent from older files. */
  singleLinks: v.optional(finite),
  /** Those of cross-validation's fits included. Absent from older files. */
  newtonSteps: v.optional(finite),
  /** Why diffusion left the rest to Newton steps, if it did. */
  handover: v.optional(v.picklist(['slow', 'unstable', 'asked'])),
  exchanges: finite,
  /** Under site intercepts, their mean by rows. */
  intercept: finite,
  /** Where there is no intercept: the predictor at the terms' pooled means, to which risks are relative. */
  meanPredictor: v.optional(finite),
  /** Predictions of counts add this to the mean of the site intercepts, and so add up to the pooled total. */
  interceptShift: v.optional(finite),
  /** In the columns' own units. `termNames` gives their order. */
  coefficients: byTerm,
  standardErrors: v.optional(byTerm),
  /** Of the terms of `inference`, up to `MAX_COVARIED`. Those of a class are named `class:term`, as in R. */
  covariance: v.optional(eachTerm(byTerm)),
  /** Multinomial loss: every class, the reference with zeros. `intercept` is then 0 and `coefficients` empty. */
  byClass: v.optional(
    eachTerm(v.object({ intercept: finite, coefficients: byTerm, standardErrors: v.optional(byTerm) })),
  ),
  /** The keys of `byClass` in order, which an object does not keep for numerals. */
  classNames: v.optional(upTo(MAX_LEVELS, text)),
  /** Absent under a penalty, where no class is singled out. */
  referenceClass: v.optional(text),
  /** Rows by true class and then by likeliest. Null where the minimum count hides a cell. */
  classConfusion: v.optional(
    v.object({
      of: v.picklist(['training', 'holdout']),
      counts: upTo(MAX_LEVELS, upTo(MAX_LEVELS, v.nullable(finite))),
    }),
  ),
  deviance: v.optional(shown),
  /** Negative binomial loss: the variance is μ + μ²/θ. */
  theta: v.optional(finite),
  /** Ordinal loss: P(Y ≤ k) = logistic(thresholds[k] − xᵀw), for `classNames` in order. `intercept` is then 0. */
  thresholds: v.optional(upTo(MAX_LEVELS, finite)),
  thresholdErrors: v.optional(upTo(MAX_LEVELS, shown)),
  /** The standard deviation of the sites' effects, and the intraclass correlation. */
  randomIntercept: v.optional(
    v.object({ deviation: shown, icc: shown, residualDeviation: v.optional(shown) }),
  ),
  /** The number that clustered errors rest on. */
  clusters: v.optional(finite),
  /** With the cells that were imputed, by column. */
  imputation: v.optional(v.object({ imputations: finite, missing: byTerm })),

  study: studySchema,
  /** How the plan derived the columns that the terms read. Its `include` is empty. */
  cohort: v.optional(cohortSchema),
  /** Whose rows the model covers. */
  sites: upTo(10_000, text),
  /** The study's l1, or the one that cross-validation chose. */
  l1: finite,
  features: upTo(
    MAX_TERMS,
    v.variant('type', [
      v.object({
        name: text,
        type: v.literal('numeric'),
        fill: v.optional(finite),
        range: v.optional(range),
      }),
      v.object({ name: text, type: v.literal('categorical'), levels: upTo(MAX_LEVELS, text) }),
    ]),
  ),
  /** By a spline's label: its lower boundary, its inner knots, its upper boundary. By a polynomial's: its constants. */
  knots: v.optional(v.record(v.string(), v.pipe(upTo(MAX_KNOTS + 2, finite), v.readonly()))),
  curves: v.optional(upTo(MAX_CURVES, curve)),
  /** Logistic loss: the target values that count as 1, and as 0 where those are known. */
  classes: v.optional(v.object({ positive: upTo(MAX_LEVELS, text), negative: upTo(MAX_LEVELS, text) })),
  /** Each term's pooled standard deviation, in the order of `termNames`, to compare effects by. */
  spreads: upTo(MAX_TERMS, finite),
  /** On the rows fitted. Absent under differential privacy. */
  training: v.optional(v.object(scores)),
  holdout: v.optional(holdout),
  inference: v.optional(inference),
  /** Why there are no standard errors, when there are none. */
  noInference: v.optional(text),
  crossValidation: v.optional(crossValidation),
  /** Cochran's Q, and I² from 0 to 1. Where too few sites took part, there is only their number. */
  heterogeneity: v.optional(
    eachTerm(
      v.object({
        q: v.optional(finite),
        i2: v.optional(finite),
        p: v.optional(finite),
        sites: finite,
        /** DerSimonian and Laird's, with the mean of the sites' effects and the 95% interval for a new site's. */
        tau2: v.optional(finite),
        prediction: v.optional(estimateSchema),
        /** In the order of the sites. Null for one that has none. */
        bySite: v.optional(upTo(10_000, v.nullable(waldSchema))),
      }),
    ),
  ),
  /** Score tests that effects do not change with time. One that the events cannot support is absent. */
  proportionalHazards: v.optional(v.object({ terms: termTests, global: v.optional(v.object(test)) })),
  /** By column: the effect in each level, and Wald's test of the interaction. */
  subgroups: v.optional(
    v.record(
      text,
      v.object({
        order: upTo(MAX_LEVELS, text),
        levels: v.record(text, v.object({ ...waldSchema.entries, rows: finite })),
        pValue: finite,
      }),
    ),
  ),
  contrasts: v.optional(v.record(text, v.object({ ...waldSchema.entries, pValue: finite }))),
  /** The mean risk if no row were exposed, and if all were. */
  standardised: v.optional(
    v.object({
      unexposed: estimateSchema,
      exposed: estimateSchema,
      difference: waldSchema,
      ratio: estimateSchema,
    }),
  ),
  /** Cox loss: the pooled cumulative hazard at a relative risk of 1. */
  baseline: v.optional(upTo(100, v.object({ horizon: finite, cumulativeHazard: finite }))),
  /** Table 1, if the study asks for it. */
  description: v.optional(descriptionSchema),
  privacy: v.optional(
    v.object({
      approximate: v.literal(true),
      epsilon: finite,
      delta: finite,
      /** Present if the sites shared the noise: the guarantee holds against this many peers together. */
      colluders: v.optional(finite),
      /** The last limit on a row's gradient, and the deviation of the noise in each total of those. */
      clip: finite,
      noise: finite,
      /** The deviation of each fitted coefficient from the exact fit's. It is no sampling error. */
      uncertainty: v.optional(
        v.object({
          intercept: v.optional(shown),
          coefficients: byTerm,
          /** The design was too wide for its curvature to be summed, so these are for the worst case. */
          isBound: v.optional(v.literal(true)),
        }),
      ),
      swamped: v.optional(v.boolean()),
    }),
  ),
  warnings: upTo(1_000, text),
});
