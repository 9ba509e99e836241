import * as v from 'valibot';
import { termNames } from '#shared/design/term-groups.ts';
import { MAX_KNOTS, splineWidth } from '#shared/formula/variables.ts';
import { splinesIn } from '#shared/study/computed.ts';
import { formulaOf, settleFormula } from '#shared/study/formula.ts';
import { InputError } from '#shared/errors.ts';
import { finite, textSchema, upTo } from '#shared/schemas.ts';
import { MAX_LEVELS, MAX_TERMS, studySchema } from '#shared/study/study.ts';
import { descriptionSchema } from './description.ts';
import { LATEST_FORMAT } from './file-format.ts';
import { MAX_CURVES, type Model } from './model.ts';

const MAX_MODEL_BYTES = 100e6;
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

const modelSchema = v.object({
  format: v.picklist([1, LATEST_FORMAT]),
  converged: v.boolean(),
  rows: finite,
  rounds: finite,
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

export function checkModelSize(bytes: number, file: string): void {
  if (bytes > MAX_MODEL_BYTES) throw notAModel(file, `it is over ${MAX_MODEL_BYTES / 1e6} MB`);
}

/** Opens a model file, which may come from anywhere. */
export function parseModel(json: string, file = 'The file'): Model {
  checkModelSize(json.length, file);
  let input: unknown;
  try {
    input = JSON.parse(json.replace(/^\ufeff/, ''));
  } catch {
    throw notAModel(file, 'it is not JSON, or is cut short');
  }
  if (v.is(v.object({ format: v.pipe(v.number(), v.gtValue(LATEST_FORMAT)) }), input)) {
    throw new InputError(`${file} has format ${input.format}, from a later version of p2d2. Please update.`);
  }
  if (v.is(studySchema, input)) throw notAModel(file, 'it is a study, which has not been fitted');
  const parsed = v.safeParse(modelSchema, input, { abortEarly: true });
  if (!parsed.success)
    throw notAModel(file, `its "${v.getDotPath(parsed.issues[0]) ?? 'format'}" is missing or wrong`);

  const model: Model = parsed.output;
  const fault = formulaFault(model) ?? classFault(model);
  if (fault) throw notAModel(file, fault);
  const terms = termNames(model.features, model.study);
  for (const { coefficients } of Object.values(model.byClass ?? { model })) {
    const lacking = terms.find((term) => !Number.isFinite(coefficients[term]));
    if (lacking !== undefined) throw notAModel(file, `it has no coefficient for "${lacking.slice(0, 100)}"`);
    if ([Object.keys(coefficients), model.spreads].some(({ length }) => length !== terms.length)) {
      throw notAModel(file, 'its coefficients do not match its features');
    }
  }
  return model;
}

function classFault({ byClass, classNames = [], referenceClass, classConfusion }: Model): string | undefined {
  if (!byClass) return undefined;
  const { length } = classNames;
  const isSound =
    length >= 2 &&
    [new Set(classNames).size, Object.keys(byClass).length].every((count) => count === length) &&
    [...classNames, referenceClass ?? classNames[0]].every((name) => Object.hasOwn(byClass, name)) &&
    (!classConfusion ||
      [classConfusion.counts, ...classConfusion.counts].every((row) => row.length === length));
  return isSound ? undefined : 'its classes do not match its coefficients';
}

function formulaFault({ study, features, knots = {} }: Model): string | undefined {
  if (!study.formula) return undefined;
  try {
    settleFormula({ ...study, features: features.map(({ name, type }) => ({ name, type })) });
  } catch (error) {
    if (error instanceof InputError) return 'its formula does not match its features';
    throw error;
  }
  const isSound = (own: readonly number[] = [], width: number): boolean =>
    own.length === width + 1 && own.every((knot, k) => k === 0 || knot > own[k - 1]);
  const unsound = splinesIn(formulaOf(study.formula, [])).some(
    (variable) => !isSound(knots[variable.label], splineWidth(variable)),
  );
  return unsound ? 'the knots of a spline are missing or wrong' : undefined;
}

function notAModel(file: string, reason: string): InputError {
  return new InputError(
    `${file} is not a p2d2 model: ${reason}. Use the JSON file that "Download model" or "p2d2 fit" saves.`,
  );
}
