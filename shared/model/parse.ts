import * as v from 'valibot';
import { checkCohort } from '#shared/cohort/check.ts';
import { IF_FALSE, termNames } from '#shared/design/term-groups.ts';
import { widthOf } from '#shared/formula/variables.ts';
import { openPolynomials, splinesIn } from '#shared/study/computed.ts';
import { formulaOf, settleFormula } from '#shared/study/formula.ts';
import { InputError } from '#shared/errors.ts';
import { suggestion } from '#shared/study/columns.ts';
import { isOrdinal } from '#shared/study/options.ts';
import { studySchema } from '#shared/study/study.ts';
import { listed } from '#shared/wording.ts';
import type { Model } from './model.ts';
import { LATEST_FORMAT, modelSchema } from './schema.ts';

const MAX_MODEL_BYTES = 100e6;

export function checkModelSize(bytes: number, file: string): void {
  if (bytes > MAX_MODEL_BYTES) throw notAModel(file, `it is over ${MAX_MODEL_BYTES / 1e6} MB`);
}

function jsonOf(json: string, file: string): unknown {
  checkModelSize(json.length, file);
  try {
    return JSON.parse(json.replace(/^\ufeff/, ''));
  } catch {
    throw notAModel(file, 'it is not JSON, or is cut short');
  }
}

const recordSchema = v.object({ plan: v.object({}), results: v.object({}) });

/**
 * Opens a model file or the record of a plan, which may come from anywhere.
 * @returns the record's models by analysis, or a model alone under no name
 */
export function parseModels(json: string, file = 'The file'): Map<string, Model> {
  const input = jsonOf(json, file);
  if (!v.is(recordSchema, input)) return new Map([['', modelOf(input, file)]]);
  const fitted = Object.entries(input.results).filter(([, result]) => 'coefficients' in Object(result));
  if (fitted.length === 0) throw notAModel(file, 'it is the record of a plan that fitted none');
  return new Map(fitted.map(([name, result]) => [name, modelOf(result, `"${name}" in ${file}`)]));
}

/** @param analysis which model of a record, if it has several */
export function parseModel(json: string, file = 'The file', analysis?: string): Model {
  const models = parseModels(json, file);
  const names = [...models.keys()];
  if (analysis === undefined && names.length > 1)
    throw new InputError(`${file} holds the models ${listed(names)}. Name the analysis to use.`);
  const model = models.get(analysis ?? names[0]);
  if (model) return model;
  throw new InputError(
    models.has('')
      ? `${file} is a model alone, so it has no analysis to name.`
      : `${file} has no model "${analysis}". ${suggestion(analysis!, names)}`,
  );
}

function modelOf(input: unknown, file: string): Model {
  if (v.is(v.object({ format: v.pipe(v.number(), v.gtValue(LATEST_FORMAT)) }), input)) {
    throw new InputError(`${file} has format ${input.format}, from a later version of p2d2. Please update.`);
  }
  if (v.is(studySchema, input)) throw notAModel(file, 'it is a study, which has not been fitted');
  const parsed = v.safeParse(modelSchema, input, { abortEarly: true });
  if (!parsed.success)
    throw notAModel(file, `its "${v.getDotPath(parsed.issues[0]) ?? 'format'}" is missing or wrong`);

  const model: Model = parsed.output;
  const fault = formulaFault(model) ?? classFault(model) ?? thresholdFault(model) ?? cohortFault(model);
  if (fault) throw notAModel(file, fault);
  const terms = termNames(model.features, model.study);
  if (model.format < 3) addLackedSlopes(model, terms);
  for (const { coefficients } of Object.values(model.byClass ?? { model })) {
    const lacking = terms.find((term) => !Number.isFinite(coefficients[term]));
    if (lacking !== undefined) throw notAModel(file, `it has no coefficient for "${lacking.slice(0, 100)}"`);
    if ([Object.keys(coefficients), model.spreads].some(({ length }) => length !== terms.length)) {
      throw notAModel(file, 'its coefficients do not match its features');
    }
  }
  return model;
}

/** Before format 3, a condition had no term for the rows in which it does not hold. Their slope was thus 0. */
function addLackedSlopes(model: Model, terms: readonly string[]): void {
  const sets = Object.values(model.byClass ?? { model });
  const lacked = terms.filter((term) => term.includes(IF_FALSE) && !(term in sets[0].coefficients));
  if (lacked.length === 0 || model.spreads.length + lacked.length !== terms.length) return;
  for (const set of sets) {
    const { coefficients } = set;
    set.coefficients = Object.fromEntries(
      terms.map((term) => [term, lacked.includes(term) ? 0 : coefficients[term]]),
    );
  }
  for (const term of lacked) model.spreads.splice(terms.indexOf(term), 0, 0);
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

function thresholdFault({ study, thresholds, classNames = [] }: Model): string | undefined {
  if (!isOrdinal(study) && !thresholds) return undefined;
  const isSound =
    thresholds?.length === classNames.length - 1 &&
    thresholds.every((at, k) => k === 0 || at > thresholds[k - 1]);
  return isSound ? undefined : 'its thresholds are not in order, or do not match its classes';
}

function cohortFault({ cohort }: Model): string | undefined {
  try {
    if (cohort) checkCohort(cohort, []);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return 'its derived columns cannot be computed';
    throw error;
  }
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
    (variable) => !isSound(knots[variable.label], widthOf(variable)),
  );
  const lacksConstants = openPolynomials(formulaOf(study.formula, [])).some(
    ({ label, request: { degree } }) => {
      const own = knots[label] ?? [];
      return own.length !== 2 * degree + 1 || own.slice(degree).some((norm) => norm <= 0);
    },
  );
  if (lacksConstants) return 'the constants of a polynomial are missing or wrong';
  return unsound ? 'the knots of a spline are missing or wrong' : undefined;
}

function notAModel(file: string, reason: string): InputError {
  return new InputError(
    `${file} is not a p2d2 model: ${reason}. Use the JSON file that "Download model" or "p2d2 fit" saves.`,
  );
}
