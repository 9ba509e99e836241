import * as v from 'valibot';
import { matchKey } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { LOSS_NAMES } from '#shared/optim/losses/index.ts';
import { METHOD_NAMES, PUBLISHED_METHODS } from '#shared/optim/methods/index.ts';

export const MAX_TERMS = 50_000;
export const MAX_LEVELS = 1_000;
export const MAX_NAME_LENGTH = 500;

const name = v.pipe(v.string(), v.maxLength(MAX_NAME_LENGTH));
const levels = v.pipe(v.array(name), v.maxLength(MAX_LEVELS));
const finite = v.pipe(v.number('must be a number'), v.finite('must be finite'));
const strength = v.pipe(finite, v.minValue(0, 'must be 0 or more'));
const positive = v.pipe(finite, v.gtValue(0, 'must be above 0'));
const between = (least: number, most: number): v.GenericSchema<number> =>
  v.pipe(finite, v.minValue(least, `must be at least ${least}`), v.maxValue(most, `must be at most ${most}`));
const whole = (least: number, most: number): v.GenericSchema<number> =>
  v.pipe(between(least, most), v.integer('must be a whole number'));

const featureSchema = v.object({
  name,
  /** `text` is categorical because it holds words at every site; `categorical` is so whatever it holds. */
  type: v.picklist(['numeric', 'text', 'categorical']),
  /** Public knowledge, used by differential privacy in place of a private estimate. */
  range: v.optional(v.tuple([finite, finite])),
  levels: v.optional(levels),
});

export const studySchema = v.object({
  format: v.optional(v.literal(1, 'is from a later version of p2d2: please update'), 1),
  target: name,
  loss: v.picklist(LOSS_NAMES),
  /** Target values that count as 1. Empty: the second of two levels. */
  positive: v.optional(levels, () => []),
  /** Public knowledge of a numeric target, for differential privacy. */
  targetRange: v.optional(v.tuple([finite, finite])),
  /** Poisson loss: the column that holds each row's exposure. */
  exposure: v.optional(v.nullable(name), null),
  features: v.pipe(v.array(featureSchema), v.maxLength(MAX_TERMS)),
  /** LIBSVM: the features run on to the highest index at any site. */
  openEnded: v.optional(v.boolean(), false),
  missing: v.optional(v.picklist(['drop', 'mean']), 'drop'),

  l1: v.optional(strength, 0),
  l2: v.optional(strength, 0),
  /** Bounds on every coefficient but the intercept, in the columns' own units. */
  lower: v.optional(v.nullable(finite), null),
  upper: v.optional(v.nullable(finite), null),
  standardize: v.optional(v.boolean(), true),
  intercept: v.optional(v.boolean(), true),
  normalizeRows: v.optional(v.boolean(), false),

  method: v.optional(v.picklist(METHOD_NAMES), 'p2d2'),
  mu: v.optional(v.nullable(positive), null),
  alpha: v.optional(v.nullable(positive), null),
  tolerance: v.optional(positive, 1e-7),
  maxRounds: v.optional(whole(1, 1e9), 200_000),

  /** Chooses l1. With `sites`, each site is a fold. */
  crossValidation: v.optional(
    v.nullable(
      v.object({
        folds: v.union([whole(2, 20), v.literal('sites')], 'must be from 2 to 20, or "sites"'),
        rule: v.optional(v.picklist(['min', '1se']), 'min'),
      }),
    ),
    null,
  ),
  /** The share of each site's rows kept out of the fit, to evaluate it. */
  holdout: v.optional(between(0, 0.5), 0),
  /** Draws the folds and the held-out rows. */
  seed: v.optional(whole(0, 2 ** 32 - 1), 1),

  /** Differential privacy: what one run may spend at each site. */
  privacy: v.optional(
    v.nullable(
      v.object({
        epsilon: v.pipe(positive, v.maxValue(100, 'must be at most 100')),
        delta: v.optional(between(1e-15, 0.01), 1e-6),
      }),
    ),
    null,
  ),
  /** Whether a run goes on by itself without a peer that stays silent. */
  dropSilentPeers: v.optional(v.boolean(), false),
});

/** What is to be fitted, and how. Every peer consents to the same study. It is also the saved format. */
export type Study = v.InferOutput<typeof studySchema>;
export type StudyInput = v.InferInput<typeof studySchema>;
export type Feature = Study['features'][number];

export const hasBounds = (study: Study): boolean => study.lower !== null || study.upper !== null;
export const isSmooth = (study: Study): boolean =>
  study.l1 === 0 && !hasBounds(study) && study.crossValidation === null;
export const isUnpenalised = (study: Study): boolean => isSmooth(study) && study.l2 === 0;

/** The columns that a row needs in order to be scored. */
export function inputColumns({
  features,
  exposure,
}: Pick<Study, 'exposure'> & { features: readonly { name: string }[] }): string[] {
  return [...(exposure === null ? [] : [exposure]), ...features.map(({ name }) => name)];
}

function contradiction(study: Study): string | undefined {
  const { method, lower, upper, privacy } = study;
  if (study.features.length === 0)
    return 'The study has no feature. Choose at least one column besides the target.';
  if (lower !== null && upper !== null && lower > upper) return 'The lower bound is above the upper bound.';
  if (study.positive.length > 0 && study.loss !== 'logistic')
    return 'Positive values apply to logistic loss only.';
  if (study.exposure !== null && study.loss !== 'poisson') return 'An exposure applies to Poisson loss only.';
  if (method !== 'p2d2' && !PUBLISHED_METHODS[method].proximal && !isSmooth(study)) {
    return `${PUBLISHED_METHODS[method].title} has no proximal step, so it cannot handle the non-smooth term that l1 or bounds add. Use pg-extra or p2d2.`;
  }
  if (study.crossValidation && method !== 'p2d2') return 'Cross-validation needs the default method, p2d2.';
  if (study.crossValidation && study.l1 > 0) return 'Cross-validation chooses l1: give one or the other.';
  if (privacy && method !== 'p2d2') return 'Differential privacy needs the default method, p2d2.';
  if (privacy && (study.crossValidation || study.holdout > 0)) {
    return 'Cross-validation and held-out rows need exact totals, which differential privacy does not release.';
  }
  if (privacy && study.loss === 'logistic' && study.positive.length === 0) {
    return 'Under differential privacy the study must say which target values count as positive (--positive).';
  }
  if (privacy && study.normalizeRows && study.missing === 'mean') {
    return 'Under differential privacy, unit-length rows cannot be combined with filling by the mean.';
  }
  const columns = [{ name: study.target, range: study.targetRange }, ...study.features];
  if (new Set(columns.map((column) => matchKey(column.name))).size < columns.length) {
    return 'A column is in the study twice, or is both the target and a feature.';
  }
  const backwards = columns.find(({ range }) => range && range[0] >= range[1]);
  return backwards && `The range of "${backwards.name}" must run from low to high.`;
}

/** Checks a study from any source, and fills in the defaults. */
export function parseStudy(input: unknown): Study {
  const parsed = v.safeParse(studySchema, input, { abortEarly: true });
  if (!parsed.success) {
    const [issue] = parsed.issues;
    const path = v.getDotPath(issue);
    throw new InputError(
      path ? `The study's ${path}: ${issue.message.slice(0, 200)}.` : 'This is not a study.',
    );
  }
  const fault = contradiction(parsed.output);
  if (fault) throw new InputError(fault);
  return parsed.output;
}
