import * as v from 'valibot';
import { matchKey } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { isPublished, PUBLISHED_METHODS } from '#shared/optim/methods/index.ts';
import { combinationFault, lossesFor } from './combinations.ts';
import { formulaOf, settleFormula } from './formula.ts';
import { hasClasses, hasPositives, isPerClass, OPTION_LIST, type OptionName } from './options.ts';
import { schemaFault } from './schema-fault.ts';
import { studySchema, type Study } from './schema.ts';
import { unpenalisedFault } from './unpenalised.ts';
import { isStratified, outcomeOf } from './outcome.ts';

export { MAX_NAME_LENGTH } from './option.ts';
export { MAX_CLASSES, MAX_LEVELS, MAX_MIN_COUNT, MAX_TERMS } from './options.ts';
export { studySchema, type Feature, type Study, type StudyInput } from './schema.ts';

export const hasBounds = (study: Study): boolean => study.lower !== null || study.upper !== null;
export const isSmooth = (study: Study): boolean =>
  study.l1 === 0 && !hasBounds(study) && study.crossValidation === null;
export const isUnpenalised = (study: Study): boolean => isSmooth(study) && study.l2 === 0;

export const isRobust = ({ robust, cluster }: Study): boolean => robust || Boolean(cluster);

/** The options that name a column, with that column: the target first. None of them can be a feature. */
export const namedColumns = (study: { [Name in OptionName]?: unknown }): [OptionName, string][] =>
  OPTION_LIST.filter(([name, { kind }]) => kind === 'column' && (study[name] || name === 'target')).map(
    ([name]) => [name, study[name] as string],
  );

/** The columns that a row needs in order to be scored. */
export function inputColumns({
  features,
  exposure,
}: Pick<Study, 'exposure'> & { features: readonly { name: string }[] }): string[] {
  return [...(exposure === null ? [] : [exposure]), ...features.map(({ name }) => name)];
}

function beyondFamily(study: Study): string | undefined {
  const { title, cannot = {} } = FAMILIES[study.loss];
  const asked: Record<keyof typeof cannot, string | false> = {
    privacy: study.privacy !== null && 'differential privacy',
    siteIntercepts: study.siteIntercepts && 'site intercepts',
    heterogeneity: study.heterogeneity && 'a test of heterogeneity',
    offset: formulaOf(study.formula, []).offsets.length > 0 && 'an offset',
    bounds: hasBounds(study) && 'bounds on the coefficients',
  };
  const key = (Object.keys(cannot) as (keyof typeof cannot)[]).find((each) => asked[each]);
  return key && `${title} cannot be combined with ${asked[key]}: ${cannot[key]}.`;
}

function contradiction(study: Study): string | InputError | undefined {
  const { method, lower, upper, privacy } = study;
  if (study.features.length === 0)
    return 'The study has no feature. Choose at least one column besides the target.';
  if (lower !== null && upper !== null && lower > upper) return 'The lower bound is above the upper bound.';
  if (study.positive.length > 0 && !hasPositives(study))
    return `Positive values apply to ${lossesFor('positive')} loss only.`;
  if (study.referenceClass !== undefined && !isPerClass(study))
    return `A reference class applies to ${lossesFor('referenceClass')} loss only.`;
  if (study.referenceClass !== undefined && !isUnpenalised(study))
    return 'Under a penalty every class has its own coefficients, and none is the reference. Give one or the other.';
  if (study.exposure !== null && !FAMILIES[study.loss].takesExposure)
    return `An exposure applies to ${lossesFor('exposure')} loss only.`;
  const { title, takesEvent } = FAMILIES[study.loss];
  if (study.event !== null && !takesEvent)
    return `An event column applies to ${lossesFor('event')} loss only.`;
  if (study.event === null && takesEvent) {
    const message = `${title} needs an event column, which says whether each time in "${study.target}" ends in an event or is censored.`;
    return InputError.remedied(message, { setting: 'event' });
  }
  if (
    study.event !== null &&
    [{ name: study.target }, ...study.features].some(
      ({ name }) => matchKey(name) === matchKey(outcomeOf(study)),
    )
  )
    return `"${study.event}" is the event, so it cannot be the time or a feature too.`;
  if (
    study.event !== null &&
    [study.target, study.event].some((name) => matchKey(name) === matchKey(study.weights ?? ''))
  )
    return 'The time or the event cannot be the weight too.';
  if (isPublished(method) && !PUBLISHED_METHODS[method].proximal && !isSmooth(study)) {
    return `${PUBLISHED_METHODS[method].title} has no proximal step, so it cannot handle the non-smooth term that l1 or bounds add. Use pg-extra or p2d2.`;
  }
  if (study.crossValidation && isPublished(method))
    return 'Cross-validation needs the default method, p2d2, or newton.';
  if (study.crossValidation && study.l1 > 0) return 'Cross-validation chooses l1: give one or the other.';
  if (privacy && isPublished(method))
    return 'Differential privacy takes its own steps, so it needs the default method, p2d2, or newton.';
  if (privacy && (study.crossValidation || study.holdout > 0)) {
    return 'Cross-validation and held-out rows need exact totals, which differential privacy does not release.';
  }
  if (privacy && study.describe)
    return 'Table 1 needs exact counts and means, which differential privacy does not release: give one or the other.';
  if (privacy && (study.formula || study.inline)) {
    return 'Differential privacy bounds what a row adds by the ranges of plain columns, so it cannot cover interactions, functions, splines or offsets. Compute them in the files, or list plain columns.';
  }
  if (privacy && study.weights) {
    return 'Differential privacy bounds what one row adds, and a weight would multiply that. Fit without weights, or without differential privacy.';
  }
  if (privacy && study.robust)
    return 'Robust errors need exact totals of the rows’ residuals, which differential privacy does not release.';
  if (privacy && study.siteIntercepts)
    return 'A site’s own intercept lets one row change the gradient of all its rows, which differential privacy cannot bound. Leave out site intercepts, or the budget.';
  if (privacy && study.heterogeneity)
    return 'Heterogeneity needs each site’s exact estimates, which one row can change without bound, so differential privacy cannot cover it.';
  if (study.siteIntercepts && !study.intercept)
    return 'Site intercepts take the place of the intercept, so the study must have one.';
  if (study.siteIntercepts && study.crossValidation?.folds === 'sites')
    return 'With site intercepts, a site that is left out has no intercept to be scored with. Cross-validate by a number of folds.';
  if (study.openEnded && study.formula) return 'A study with a formula must name all its columns.';
  const unlevelled = study.features.find(
    ({ type, reference }) => type === 'numeric' && reference !== undefined,
  );
  if (unlevelled) {
    const message = `"${unlevelled.name}" is numeric, so it has no reference level.`;
    return InputError.remedied(message, { setting: 'categorical', column: unlevelled.name });
  }
  if (privacy && hasClasses(study) && study.positive.length === 0) {
    const message = 'Under differential privacy the study must say which target values count as positive.';
    return InputError.remedied(message, { setting: 'positive' });
  }
  if (privacy && study.normalizeRows && study.missing === 'mean') {
    return 'Under differential privacy, unit-length rows cannot be combined with filling by the mean.';
  }
  if (privacy && study.minCount) {
    return 'A minimum count guards exact totals, which differential privacy does not release: give one or the other.';
  }
  if (privacy && study.merge?.length)
    return 'Under differential privacy, levels cannot be merged by the study. Recode them at each site.';
  const categories = study.features.flatMap(({ name, type }) => (type === 'numeric' ? [] : matchKey(name)));
  const stray = study.merge?.find(({ column }) => !categories.includes(matchKey(column)));
  if (stray) return `Levels of "${stray.column}" cannot be merged: it is no category among the features.`;
  const columns = [{ name: study.target, range: study.targetRange }, ...study.features];
  if (new Set(columns.map((column) => matchKey(column.name))).size < columns.length) {
    return 'A column is in the study twice, or is both the target and a feature.';
  }
  const backwards = columns.find(({ range }) => range && range[0] >= range[1]);
  return backwards && `The range of "${backwards.name}" must run from low to high.`;
}

/** Of what is asked for beyond the coefficients. */
function findingFault(study: Study): string | undefined {
  const { effect, subgroups = [], contrasts = [], horizons = [] } = study;
  if (study.siteEstimates && !study.heterogeneity)
    return 'The sites’ estimates come with the test of heterogeneity. Ask for both.';
  if (horizons.length > 0 && (!study.event || study.weights))
    return 'Horizons apply to a Cox model without weights.';
  if (subgroups.length > 0 && !effect)
    return 'Subgroups need an effect: the column to be compared across them.';
  if ((effect || contrasts.length > 0) && (study.privacy || !isUnpenalised(study)))
    return 'An effect or a contrast needs standard errors, which a penalised or private fit does not have.';
  if (!effect) return undefined;
  if (isPerClass(study) || study.holdout > 0 || study.normalizeRows)
    return 'An effect cannot be followed up under multinomial loss, with held-out rows, or with rows of unit length.';
  const uses = formulaOf(study.formula, []).terms.filter((term) =>
    term.some(({ columns }) => columns.some(({ name }) => name === effect)),
  );
  if (
    !study.features.some(({ name }) => name === effect) ||
    uses.some((term) => term.length > 1 || term[0].label !== effect)
  )
    return `The effect "${effect}" must be a term of the model as it is, and in no product or function.`;
  const taken = [effect, ...namedColumns(study).map(([, name]) => name)].map(matchKey);
  const clash = subgroups.find((name) => taken.includes(matchKey(name)));
  return clash && `"${clash}" has another part in the model, so it cannot make subgroups.`;
}

/** Drops what a study may still hold from another loss: an intercept, or a range of the times, which would go to every peer. */
function settleFamily(study: Study): Study {
  const settled = { ...study, intercept: study.intercept && !isStratified(study) };
  if (!study.event || !study.codebook) return settled;
  const codebook = study.codebook.filter(({ column }) => matchKey(column) !== matchKey(study.target));
  return { ...settled, codebook: codebook.length > 0 ? codebook : undefined };
}

/** Keeps those that it uses. */
function settleInline({ inline = [], ...study }: Study): Study {
  const used = [...namedColumns(study).map(([, name]) => name), ...study.features.map(({ name }) => name)];
  const kept = [...new Set(used)].filter((name) => inline.includes(name));
  return kept.length > 0 ? { ...study, inline: kept } : study;
}

/** Checks a study from any source, and fills in the defaults. */
export function parseStudy(input: unknown): Study {
  const parsed = v.safeParse(studySchema, input, { abortEarly: true });
  if (!parsed.success) throw schemaFault(parsed.issues[0]);
  const study = settleFormula(settleInline(settleFamily(parsed.output)));
  const fault =
    beyondFamily(study) ||
    combinationFault(study) ||
    contradiction(study) ||
    unpenalisedFault(study) ||
    findingFault(study);
  if (fault) throw typeof fault === 'string' ? new InputError(fault) : fault;
  return study;
}
