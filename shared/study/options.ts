import * as v from 'valibot';
import { FAMILIES, FAMILY_NAMES } from '#shared/families/index.ts';
import { USUAL_POWER } from '#shared/families/tweedie.ts';
import { MAX_FORMULA_LENGTH } from '#shared/formula/syntax.ts';
import { isPublished, METHOD_NAMES, methodTitle } from '#shared/optim/methods/index.ts';
import { counted, listed } from '#shared/wording.ts';
import { expectedWords } from './codebook.ts';
import { name, option, type Option, type Others, timesSchema } from './option.ts';
import { isStratified } from './outcome.ts';

export const MAX_TERMS = 200_000;
export const MAX_LEVELS = 1_000;
export const MAX_CLASSES = 100;
const MAX_FOLDS = 20;
export const MAX_MIN_COUNT = 1_000;
export const CV_RULES = { min: 'the least error', '1se': 'one standard error more' };
const MISSING = { drop: 'drop the row', mean: 'use the pooled mean', impute: 'multiple imputation' };
const MISSING_WORDS = {
  drop: 'rows with a missing cell are dropped',
  mean: 'missing numbers get the pooled mean',
  impute: 'missing cells of the features are imputed at their own sites, from pooled models',
};
export const USUAL_IMPUTATIONS = 20;
const MAX_IMPUTATIONS = 200;
const SHARES = [0, 0.1, 0.2, 0.25, 0.3, 0.5];

export const hasClasses = ({ loss }: Others): boolean => FAMILIES[loss].target === 'classes';
export const imputes = ({ missing }: Pick<Others, 'missing'>): boolean => missing === 'impute';
const diffuses = (study: Others): boolean =>
  (study.method ?? 'p2d2') === 'p2d2' && !study.privacy && !study.crossValidation && !imputes(study);
export const isPerClass = ({ loss }: Others): boolean => Boolean(FAMILIES[loss].perClass);
export const isOrdinal = ({ loss }: Others): boolean => Boolean(FAMILIES[loss].ordered);
export const hasManyClasses = (study: Others): boolean => isPerClass(study) || isOrdinal(study);
const isTimed = ({ loss }: Others): boolean => Boolean(FAMILIES[loss].takesEvent);
/** Whether some classes count as 1, and the rest as 0. */
export const hasPositives = (study: Others): boolean => hasClasses(study) && !hasManyClasses(study);

/** However small a share is, it is not called 0%. */
const percent = (share: number): string => `${Number((100 * share).toPrecision(3))}%`;

const MAX_INLINE = 100;
const noLevels = (): string[] => [];
const levels = v.pipe(v.array(name), v.maxLength(MAX_LEVELS));
const finite = v.pipe(v.number('must be a number'), v.finite('must be finite'));
const strength = v.optional(v.pipe(finite, v.minValue(0, 'must be 0 or more')), 0);
const positive = v.pipe(finite, v.gtValue(0, 'must be above 0'));
const between = (least: number, most: number): v.GenericSchema<number> =>
  v.pipe(finite, v.minValue(least, `must be at least ${least}`), v.maxValue(most, `must be at most ${most}`));
const whole = (least: number, most: number): v.GenericSchema<number> =>
  v.pipe(between(least, most), v.integer('must be a whole number'));
const orNone = <S extends v.GenericSchema>(
  schema: S,
): v.OptionalSchema<v.NullableSchema<S, undefined>, null> => v.optional(v.nullable(schema), null);
const [on, off] = [v.optional(v.boolean(), true), v.optional(v.boolean(), false)];
/** Public knowledge, used by differential privacy in place of a private estimate. */
const range = v.optional(v.tuple([finite, finite]));

/** `text` is categorical because it holds words at every site; `categorical` is so whatever it holds. */
const type = v.picklist(['numeric', 'text', 'categorical']);
const features = v.pipe(
  v.array(
    v.object({
      name,
      type,
      range,
      levels: v.optional(levels),
      reference: v.optional(name),
      label: v.optional(name),
    }),
  ),
  v.maxLength(MAX_TERMS),
);
const codebook = v.pipe(
  v.array(
    v.pipe(
      v.object({ column: name, levels: v.optional(levels), partial: v.optional(v.boolean()), range }),
      v.check(
        ({ levels, range }) => (range ? !levels && range[0] < range[1] : Boolean(levels?.length)),
        'must have either levels, or a range from low to high',
      ),
    ),
  ),
  v.maxLength(MAX_TERMS + 2),
);
const merges = v.pipe(
  v.array(v.object({ column: name, levels: v.pipe(levels, v.minLength(2, 'must be two or more')) })),
  v.maxLength(MAX_LEVELS),
);
const FOLDS_RULE = `must be from 2 to ${MAX_FOLDS} folds, or "sites"`;
const crossValidation = v.object({
  folds: v.union(
    [
      v.pipe(
        v.number(),
        v.check((n) => Number.isInteger(n) && n >= 2 && n <= MAX_FOLDS, FOLDS_RULE),
      ),
      v.literal('sites'),
    ],
    FOLDS_RULE,
  ),
  rule: v.optional(v.picklist(['min', '1se']), 'min'),
});
const privacy = v.object({
  epsilon: v.pipe(positive, v.maxValue(100, 'must be at most 100')),
  delta: v.optional(between(1e-15, 0.01), 1e-6),
  /** Shares the noise under the masks, so that it holds against this many peers together. */
  colluders: v.optional(whole(1, 1_000)),
});

const step = (symbol: string, flags: Option['flags']): Option<ReturnType<typeof orNone<typeof positive>>> =>
  option('number', 'Method', `Step ${symbol}`, orNone(positive), {
    flags,
    says: (size, { method = 'p2d2', privacy }) =>
      size !== null && !privacy && isPublished(method) && `${symbol} = ${size}`,
    empty: () => 'automatic',
    applies: ({ method = 'p2d2', mu, alpha }) => isPublished(method) || Boolean(mu ?? alpha),
  });

const sharingWords = (colluders?: number): string =>
  colluders
    ? `, with noise shared so that it holds against up to ${counted(colluders, 'colluding peer')}`
    : '';

function methodHint({ method = 'p2d2', crossValidation, privacy, missing }: Others): string {
  if (privacy) return 'Differential privacy takes its own steps, on noisy masked sums. It runs no rounds.';
  if (crossValidation) return 'Cross-validation takes Newton steps for its many fits.';
  if (imputes({ missing })) return 'Multiple imputation takes Newton steps for its many fits.';
  if (isPublished(method)) return 'Fixed steps, as in its paper: for comparison, and often far slower.';
  return method === 'newton'
    ? 'For slow links: few exchanges, but each step sums a matrix.'
    : 'Many light rounds, and no Hessian until the final check. On slow links, choose Newton steps.';
}

/** Every option of a study, by its field. The schema, the flags, the form and the description follow this order. */
export const OPTIONS = {
  target: option('column', 'Model', 'Target', name, {
    flags: { '--target <column>': 'the column to predict' },
    says: (target, { loss, computed }) => `${FAMILIES[loss].title} of ${computed ?? `"${target}"`}`,
    firstScreen: true,
    hint: ({ loss }) =>
      FAMILIES[loss].takesEvent ? 'The time to the event, or to censoring' : 'The column to predict',
  }),
  loss: option('choice', 'Model', 'Loss', v.picklist(FAMILY_NAMES), {
    flags: { '--loss <name>': 'by default cox with --event, logistic for two values, else squared' },
    firstScreen: true,
    hint: ({ loss }) => FAMILIES[loss].suits,
    choices: () => FAMILY_NAMES.map((loss) => [loss, loss]),
  }),
  event: option('column', 'Model', 'Event', orNone(v.pipe(name, v.nonEmpty('must name a column'))), {
    flags: { '--event <column>': 'for Cox loss: whether the time ends in an event, or is censored' },
    says: (column) => column && `${column}. Each site is a stratum, with a baseline hazard of its own`,
    line: 'Event',
    firstScreen: true,
    hint: () => 'Whether each time ends in an event, or is censored',
    applies: isTimed,
  }),
  entry: option('column', 'Model', 'Entry time', v.nullish(name), {
    flags: { '--entry <column>': 'for Cox loss: the time from which a row is at risk' },
    says: (column) => column && `${column}. A row is at risk only after it`,
    line: 'Entry time',
    hint: () => 'For late entry, recurrent events, or terms that change',
    applies: isTimed,
  }),
  strata: option('list', 'Model', 'Strata', v.optional(v.pipe(v.array(name), v.maxLength(10))), {
    flags: {
      '--strata <a,b>': 'for Cox loss: columns whose values have baselines of their own, within each site',
    },
    says: (columns = []) => columns.length > 0 && `${columns.join(', ')}, within each site`,
    line: 'Strata',
    hint: () => 'Columns, with commas',
    applies: isTimed,
  }),
  power: option('number', 'Model', 'Power', v.nullish(between(1, 2)), {
    flags: {
      '--power <x>': `for Tweedie loss: the variance goes with the mean to this power; by default ${USUAL_POWER}`,
    },
    says: (power, { loss }) =>
      Boolean(FAMILIES[loss].takesPower) && `with a variance power of ${power ?? USUAL_POWER}`,
    firstScreen: true,
    hint: () => 'From 1, as for counts, to 2, as for Gamma',
    empty: () => String(USUAL_POWER),
    applies: ({ loss }) => Boolean(FAMILIES[loss].takesPower),
  }),
  order: option('list', 'Model', 'Order', v.optional(levels), {
    flags: {
      '--order <a,b>':
        'for ordinal loss: the target’s values from lowest to highest, unless they are numbers',
    },
    says: (values = []) => values.join(' < '),
    line: 'Order',
    firstScreen: true,
    hint: () => 'For words: lowest first, with commas',
    applies: isOrdinal,
  }),
  positive: option('custom', 'Model', 'Values that count as 1', v.optional(levels, noLevels), {
    flags: {
      '--positive <a,b>':
        'values of the target or event that count as 1; by default the one of two that reads as the event',
    },
    says: (values) => listed(values),
    line: 'Counts as 1',
    applies: hasPositives,
  }),
  referenceClass: option('custom', 'Model', 'Reference class', v.optional(name), {
    says: (level) => level ?? null,
    line: 'Reference class',
    applies: isPerClass,
  }),
  exposure: option('column', 'Model', 'Exposure', orNone(name), {
    flags: { '--exposure <column>': 'for counts and Tweedie loss: time or population at risk' },
    says: (column) => column,
    line: 'Exposure',
    firstScreen: true,
    hint: () => 'Time or size that each count is taken over',
    applies: ({ loss }) => Boolean(FAMILIES[loss].takesExposure),
  }),
  formula: option('custom', 'Model', 'Formula', orNone(v.pipe(v.string(), v.maxLength(MAX_FORMULA_LENGTH))), {
    flags: { '--formula <text>': 'the model in R’s notation, as in "y ~ a * b + log(c)"' },
    says: (formula) => formula,
    line: 'Formula',
  }),
  /** Those of the study's columns that no file has: each is computed by the expression that is its name. */
  inline: option(
    'custom',
    'Model',
    'Computed columns',
    v.optional(v.pipe(v.array(name), v.maxLength(MAX_INLINE))),
  ),
  features: option('custom', 'Model', 'Features', features, {
    flags: {
      '--features <a,b>': 'by default every other column that suits',
      '--ignore <a,b>': 'columns to leave out',
      '--categorical <a,b>': 'numeric columns to treat as categories',
      '--reference <column=level>':
        'the level, or the target’s class, that has no term; by default the first',
    },
    says(features, { openEnded }) {
      const names = features.map(({ name, type, reference }) =>
        type === 'numeric'
          ? name
          : `${name} (categories${reference === undefined ? '' : `, against ${reference}`})`,
      );
      return names.join(', ') + (openEnded ? ', and any higher index' : '');
    },
    line: 'Features',
  }),
  merge: option('custom', 'Model', 'Merged levels', v.optional(merges), {
    flags: { '--merge <column=a,b,…>': 'levels of a category that count as one; may be repeated' },
    says: (merges = []) => merges.map(({ column, levels }) => `${column}: ${levels.join(' + ')}`).join('; '),
    line: 'Merged levels',
    lockedBy: 'privacy',
  }),
  weights: option('column', 'Model', 'Weights', orNone(v.pipe(name, v.nonEmpty('must name a column'))), {
    flags: { '--weights <column>': 'prior weights, as in glm; a row of weight 0 is left out' },
    says: (column) => column,
    line: 'Weights',
    hint: () => 'Sampling weights also need robust errors',
    lockedBy: 'privacy',
  }),
  robust: option('switch', 'Model', 'Robust errors', off, {
    flags: { '--robust': 'sandwich standard errors (HC0)' },
    says: (isOn) => isOn && 'Robust (sandwich, HC0), which only a fit with no penalty or bounds has',
    line: 'Standard errors',
    hint: () => 'For overdispersed counts, uneven variance or sampling weights',
    lockedBy: 'privacy',
  }),
  cluster: option('column', 'Model', 'Cluster', v.nullish(name), {
    flags: {
      '--cluster <column>': 'robust errors for rows that belong together within a site, as one person’s do',
    },
    says: (column) => column && `Clustered by ${column}, within each site`,
    line: 'Standard errors',
    hint: () => 'For repeated rows of one person or ward',
    lockedBy: 'privacy',
  }),
  randomIntercept: option('switch', 'Model', 'Random intercept', v.optional(v.boolean()), {
    flags: { '--random-intercept': 'a random effect of the site, as (1 | site) in a formula' },
    says: (isOn) =>
      Boolean(isOn) && 'One for each site, which only that site sees. The model holds their deviation',
    line: 'Random intercept',
    hint: () => 'Takes the sites for a sample of sites, as lme4 does.',
    applies: ({ loss }) => Boolean(FAMILIES[loss].latentVariance),
    lockedBy: 'privacy',
  }),
  siteIntercepts: option('switch', 'Model', 'Site intercepts', off, {
    flags: { '--site-intercepts': 'an intercept for each site, which only that site sees' },
    says: (isOn) => isOn && 'Each site has its own. The model predicts with their row-weighted mean',
    line: 'Site intercepts',
    hint: () => 'Adjusts for the site. Each sees only its own.',
    applies: ({ loss }) => !FAMILIES[loss].cannot?.siteIntercepts,
    lockedBy: 'privacy',
  }),
  heterogeneity: option('switch', 'Model', 'Heterogeneity', off, {
    flags: { '--heterogeneity': 'Cochran’s Q and I² for each term, from each site’s own fit' },
    says: (isOn) => isOn && 'Each site also fits the model alone, with no penalty, for Cochran’s Q and I²',
    line: 'Heterogeneity',
    hint: () => 'Tests whether the sites’ own estimates agree.',
    applies: ({ loss }) => !FAMILIES[loss].cannot?.heterogeneity,
    lockedBy: 'privacy',
  }),
  siteEstimates: option('switch', 'Model', 'Show each site’s estimates', v.optional(v.boolean()), {
    flags: {
      '--site-estimates': 'with --heterogeneity: a forest plot of the sites that agree to be named',
    },
    says: (isOn) => Boolean(isOn) && 'The estimates of each site that agrees are shown under its name',
    line: 'By site',
    hint: () => 'With heterogeneity: a forest plot of the sites that agree to it.',
    applies: ({ loss }) => !FAMILIES[loss].cannot?.heterogeneity,
    lockedBy: 'privacy',
  }),
  effect: option('feature', 'Model', 'Effect of', v.nullish(name), {
    flags: { '--effect <column>': 'the exposure, for subgroups and for standardised risks' },
    says: (column) => column ?? null,
    line: 'Effect of',
    hint: () => 'The exposure, for subgroups and standardised risks',
    applies: (study) => !isPerClass(study),
    lockedBy: 'privacy',
  }),
  subgroups: option('list', 'Model', 'Subgroups', v.optional(v.pipe(v.array(name), v.maxLength(20))), {
    flags: { '--subgroups <a,b>': 'columns in whose levels to estimate the effect' },
    says: (columns = []) =>
      columns.length > 0 && `${columns.join(', ')}. Each takes one more fit, with its interaction`,
    line: 'Subgroups',
    hint: () => 'Columns, with commas',
    applies: (study) => !isPerClass(study),
    lockedBy: 'privacy',
  }),
  contrasts: option('list', 'Model', 'Contrasts', v.optional(v.pipe(v.array(name), v.maxLength(50))), {
    flags: { '--contrasts <a,b>': 'combinations of coefficients, as in "10 * age"' },
    says: (contrasts = []) => contrasts.join('; '),
    line: 'Contrasts',
    hint: () => 'As in 10 * age, `stage=III` - `stage=II`',
    lockedBy: 'privacy',
  }),
  horizons: option('list', 'Model', 'Horizons', v.optional(timesSchema), {
    flags: { '--horizons <a,b>': 'for Cox loss: times by which the model is to give an absolute risk' },
    says: (times = []) => times.join(', '),
    line: 'Absolute risk by',
    hint: () => 'Times by which to predict an absolute risk',
    applies: isTimed,
  }),
  openEnded: option('custom', 'Model', 'LIBSVM features up to the highest index at any site', off),
  codebook: option('custom', 'Model', 'Codebook', v.optional(codebook), {
    says: (codebook = []) => codebook.map((each) => `${each.column}: ${expectedWords(each)}`).join('; '),
    line: 'Codebook',
  }),

  crossValidation: option('custom', 'Penalty', 'Cross-validation', orNone(crossValidation), {
    flags: {
      '--cv <folds>': `choose l1 by cross-validation, in 2 to ${MAX_FOLDS} folds; "sites" leaves out one site at a time`,
      '--cv-rule <rule>': 'the least error (default), or the sparsest model within one standard error',
    },
    says: (cv) =>
      cv &&
      `l1 chosen by ${cv.folds === 'sites' ? 'leave-one-site-out' : `${cv.folds}-fold`} cross-validation`,
  }),
  l1: option('number', 'Penalty', 'L1 penalty', strength, {
    flags: { '--l1 <x>': 'lasso strength' },
    says: (l1) => l1 > 0 && `l1 = ${l1}`,
    firstScreen: true,
    empty: ({ crossValidation }) => (crossValidation ? 'to be chosen' : '0'),
    lockedBy: 'crossValidation',
  }),
  l2: option('number', 'Penalty', 'L2 (ridge)', strength, {
    flags: { '--l2 <x>': 'ridge strength' },
    says: (l2) => l2 > 0 && `l2 = ${l2}`,
  }),
  unpenalised: option(
    'custom',
    'Penalty',
    'Unpenalised terms',
    v.optional(v.pipe(v.array(name), v.maxLength(MAX_TERMS))),
    {
      flags: { '--unpenalised <a,b>': 'columns or terms that are exempt from l1 and l2' },
      says: (names) => names?.join(', ') ?? null,
      line: 'Unpenalised',
    },
  ),
  lower: option('number', 'Penalty', 'Lower bound', orNone(finite), {
    flags: { '--nonnegative': 'no coefficient below 0' },
    says: (lower, { upper }) =>
      (lower ?? upper) !== null && `coefficients from ${lower ?? '−∞'} to ${upper ?? '∞'}`,
  }),
  upper: option('number', 'Penalty', 'Upper bound', orNone(finite), {
    flags: { '--bounds <lo,hi>': 'bounds on the coefficients, in the columns’ units; an end may be empty' },
  }),

  missing: option(
    'choice',
    'Rows',
    'Missing cells',
    v.optional(v.picklist(['drop', 'mean', 'impute']), 'drop'),
    {
      flags: {
        '--missing <rule>': 'drop rows with a missing cell (default), fill in the pooled mean, or impute',
      },
      says: (rule) => MISSING_WORDS[rule],
      choices: () => Object.entries(MISSING) as [keyof typeof MISSING, string][],
    },
  ),
  imputations: option('number', 'Rows', 'Imputations', v.nullish(whole(1, MAX_IMPUTATIONS)), {
    flags: {
      '--imputations <n>': `with --missing impute: how many, up to ${MAX_IMPUTATIONS}; by default ${USUAL_IMPUTATIONS}`,
    },
    says: (count, study) => imputes(study) && counted(count ?? USUAL_IMPUTATIONS, 'imputation'),
    empty: () => String(USUAL_IMPUTATIONS),
    applies: imputes,
  }),
  normalizeRows: option('switch', 'Rows', 'Unit-length rows', off, {
    flags: { '--normalize-rows': 'scale each row to unit length' },
    says: (isOn) => isOn && 'rows are scaled to unit length',
  }),
  standardize: option('switch', 'Rows', 'Standardise columns', on, {
    flags: { '--no-standardize': 'penalise columns in their own units' },
    says: (isOn) => !isOn && 'columns are not standardised',
  }),
  intercept: option('switch', 'Rows', 'Intercept', on, {
    flags: { '--no-intercept': 'fit no intercept' },
    says: (isOn, study) => !isOn && !isStratified(study) && 'no intercept',
    applies: (study) => !isStratified(study),
  }),
  holdout: option('number', 'Rows', 'Held out to evaluate', v.optional(between(0, 0.5), 0), {
    flags: { '--holdout <share>': 'evaluate on this share of each site’s rows, such as 0.2; at most 0.5' },
    says: (share) => share > 0 && `${percent(share)} are held out for evaluation`,
    choices: (now) =>
      [...new Set([...SHARES, now])].map((each) => [each, each ? `${percent(each)} of rows` : 'none']),
    lockedBy: 'privacy',
  }),
  describe: option('switch', 'Rows', 'Table 1', off, {
    flags: { '--describe': 'a table of the rows used, by outcome' },
    says: (isOn) => isOn && 'Each column is described, in the model file and the report',
    line: 'Table 1',
    hint: ({ privacy }) =>
      privacy
        ? 'It needs exact totals, which differential privacy does not release.'
        : 'Counts, means and quartiles of each column, by outcome.',
    lockedBy: 'privacy',
  }),

  method: option('choice', 'Method', 'Method', v.optional(v.picklist(METHOD_NAMES), 'p2d2'), {
    flags: { '--method <name>': 'p2d2 (default) and newton need no tuning; the others are as published' },
    says(method, { crossValidation, privacy, missing }) {
      if (privacy) return 'A fixed number of steps on noisy masked sums, with no rounds';
      return methodTitle(crossValidation || imputes({ missing }) ? 'newton' : method);
    },
    firstScreen: true,
    hint: methodHint,
    choices: () => METHOD_NAMES.map((method) => [method, methodTitle(method)]),
    lockedBy: 'privacy',
  }),
  mu: step('μ', { '--mu <x>': 'primal step of a published method' }),
  alpha: step('α', { '--alpha <x>': 'dual step of a published method' }),
  roundMasks: option('switch', 'Method', 'Mask the rounds', on, {
    flags: { '--no-round-masks': 'send each round’s vector in the clear, as the paper does' },
    says: (isOn, { method, privacy }) => !isOn && method !== 'newton' && !privacy && 'rounds are not masked',
    applies: ({ method, privacy }) => method !== 'newton' && !privacy,
  }),
  balancedStart: option('switch', 'Method', 'Balanced start', on, {
    flags: {
      '--no-balanced-start':
        'let p2d2 learn from neighbours alone; the rounds then depend on each site’s outcomes',
    },
    says: (isOn, study) => !isOn && diffuses(study) && 'the start is not balanced',
    hint: () =>
      'Keeps each site’s outcomes out of the rounds. Without it, a model learns from its neighbours alone.',
    applies: diffuses,
  }),
  tolerance: option('number', 'Method', 'Tolerance', v.optional(positive, 1e-7), {
    flags: { '--tol <x>': 'relative distance from the pooled fit' },
  }),
  maxRounds: option('number', 'Method', 'Most rounds', v.optional(whole(1, 1e9), 200_000), {
    flags: {
      '--max-rounds <n>':
        'the most rounds (of newton or a private fit, steps); then p2d2 turns to Newton steps, and the others give up',
    },
  }),

  minCount: option('number', 'Privacy', 'Minimum count', orNone(whole(0, MAX_MIN_COUNT)), {
    flags: {
      '--min-count <n>':
        'refuse if fewer rows stand apart in a term or class; by default warn at 3; 0 for public data',
    },
    says(least) {
      if (least === 0) return 'No minimum count: the rows are taken to be public';
      return (
        least !== null &&
        `Minimum count ${least}: the run stops if fewer rows stand apart in a term or a class`
      );
    },
    hint: () => 'The run stops if fewer rows stand apart in a term or class. 0 is for public data.',
    empty: () => 'warn only',
    lockedBy: 'privacy',
  }),
  privacy: option('custom', 'Privacy', 'Differential privacy', orNone(privacy), {
    flags: {
      '--epsilon <x>': 'the budget of this run at each site',
      '--delta <x>': 'by default 1e-6',
      '--shared-noise <n>':
        'the sites share the noise, so that there is less; ε then holds against up to n peers together',
    },
    says: (budget) =>
      budget &&
      `Differential privacy, ε = ${budget.epsilon}, δ = ${budget.delta}${sharingWords(budget.colluders)}: the model is approximate`,
  }),
  targetRange: option('custom', 'Privacy', 'Publicly known ranges and levels', range, {
    flags: {
      '--range <column=lo,hi>': 'a publicly known range; without a column, of all numeric features',
      '--levels <column=a,b>': 'the publicly known levels of a category',
    },
    applies: (study) => Boolean(study.privacy) && !hasClasses(study),
  }),
  dropSilentPeers: option('switch', 'Method', 'Go on without a silent peer, unasked', off, {
    says: (isOn) => isOn && 'The run goes on without them',
    line: 'Silent peers',
    hint: () => 'The totals before and after show the others that peer’s sums.',
  }),
  seed: option('number', 'Rows', 'Seed', v.optional(whole(0, 2 ** 32 - 1), 1), {
    flags: { '--seed <n>': 'for the random topology, folds, held-out rows and imputations' },
  }),
};

export type OptionName = keyof typeof OPTIONS;
export const OPTION_LIST = Object.entries(OPTIONS) as [OptionName, Option][];
