// The shape and the bounds of a model file, field by field as in `Model`.
import * as v from 'valibot';
import { MAX_KNOTS } from '#shared/formula/variables.ts';
import { finite, textSchema, upTo } from '#shared/schemas.ts';
import { MAX_LEVELS, MAX_TERMS, studySchema } from '#shared/study/study.ts';
import { descriptionSchema } from './description.ts';
import { LATEST_FORMAT } from './file-format.ts';
import { MAX_CURVES } from './model.ts';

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
  roc: v.optional(v.object({ auc: finite, points: upTo(100_000, v.tuple([finite, finite])) })),
});
const test = { degreesOfFreedom: finite, statistic: shown, pValue: shown };
const termTests = upTo(MAX_TERMS, v.object({ name: text, ...test }));
const inference = v.object({
  terms: upTo(
    MAX_TERMS + 1,
    v.object({
      name: text,
      class: v.optional(text),
      estimate: finite,
      standardError: shown,
      statistic: shown,
      pValue: shown,
      lower: shown,
      upper: shown,
    }),
  ),
  joint: v.optional(termTests),
  untested: v.optional(upTo(MAX_TERMS, text)),
  distribution: v.picklist(['normal', 't']),
  residualDegreesOfFreedom: finite,
  aic: v.optional(shown),
});
const curve = v.object({
  name: text,
  reference: finite,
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
    strengths: upTo(MAX_STRENGTHS, finite),
    errors: upTo(MAX_STRENGTHS, shown),
    standardErrors: upTo(MAX_STRENGTHS, shown),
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
  format: v.picklist([1, LATEST_FORMAT]),
  converged: v.boolean(),
  rows: finite,
  rounds: finite,
  singleLinks: v.optional(finite),
  newtonSteps: v.optional(finite),
  handover: v.optional(v.picklist(['slow', 'unstable', 'asked'])),
  exchanges: finite,
  intercept: finite,
  meanPredictor: v.optional(finite),
  coefficients: byTerm,
  standardErrors: v.optional(byTerm),
  byClass: v.optional(
    eachTerm(v.object({ intercept: finite, coefficients: byTerm, standardErrors: v.optional(byTerm) })),
  ),
  classNames: v.optional(upTo(MAX_LEVELS, text)),
  referenceClass: v.optional(text),
  classConfusion: v.optional(
    v.object({
      of: v.picklist(['training', 'holdout']),
      counts: upTo(MAX_LEVELS, upTo(MAX_LEVELS, v.nullable(finite))),
    }),
  ),
  deviance: v.optional(shown),
  study: studySchema,
  sites: upTo(10_000, text),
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
  knots: v.optional(v.record(v.string(), upTo(MAX_KNOTS + 2, finite))),
  curves: v.optional(upTo(MAX_CURVES, curve)),
  classes: v.optional(v.object({ positive: upTo(MAX_LEVELS, text), negative: upTo(MAX_LEVELS, text) })),
  spreads: upTo(MAX_TERMS, finite),
  training: v.optional(v.object(scores)),
  holdout: v.optional(holdout),
  inference: v.optional(inference),
  noInference: v.optional(text),
  crossValidation: v.optional(crossValidation),
  heterogeneity: v.optional(
    eachTerm(
      v.object({ q: v.optional(finite), i2: v.optional(finite), p: v.optional(finite), sites: finite }),
    ),
  ),
  proportionalHazards: v.optional(v.object({ terms: termTests, global: v.optional(v.object(test)) })),
  description: v.optional(descriptionSchema),
  privacy: v.optional(
    v.object({
      approximate: v.literal(true),
      epsilon: finite,
      delta: finite,
      colluders: v.optional(finite),
      clip: finite,
      noise: finite,
      uncertainty: v.optional(
        v.object({
          intercept: v.optional(shown),
          coefficients: byTerm,
          isBound: v.optional(v.literal(true)),
        }),
      ),
      swamped: v.optional(v.boolean()),
    }),
  ),
  warnings: upTo(1_000, text),
});
