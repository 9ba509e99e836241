// A plan as a person writes it, and as the sites agree to it.
import * as v from 'valibot';
import { checkCohort } from '#shared/cohort/check.ts';
import { draftCohort } from '#shared/cohort/draft.ts';
import type { Table } from '#shared/data/table.ts';
import { InputError, messageOf, type Notice } from '#shared/errors.ts';
import { parsePlan, planOf, REGRESSION, type Plan } from '#shared/plan/plan.ts';
import { suggestion } from '#shared/study/columns.ts';
import type { StudyOptions } from '#shared/study/draft.ts';
import type { Earlier } from './analysis.ts';
import { Site } from './site.ts';
import { analysesOf, analysisOf, safeguardsOf, within } from './index.ts';
import { openStudy } from '#shared/study/saved.ts';

type WholePlan = Pick<StudyOptions, 'minCount' | 'privacy' | 'dropSilentPeers' | 'seed'>;

export interface PlanFile extends WholePlan {
  format?: 1;
  title?: string;
  /** By new column, in order: its expression. */
  derive?: Record<string, string>;
  include?: string[];
  sameRows?: boolean;
  analyses: ({ name: string; kind?: string; where?: string } & Record<string, unknown>)[];
}

const SAFEGUARDS = ['minCount', 'privacy', 'dropSilentPeers'];
const PLAN_KEYS = ['format', 'title', 'derive', 'include', 'sameRows', 'seed', ...SAFEGUARDS, 'analyses'];
const ENTRY_KEYS = ['name', 'kind', 'where'];
/** Of the options that are objects. */
const INNER_KEYS: Record<string, string[]> = {
  privacy: ['epsilon', 'delta', 'colluders'],
  crossValidation: ['folds', 'rule'],
};

const isObject = (value: unknown): value is Record<string, unknown> =>
  value instanceof Object && !Array.isArray(value);

function checkKeys(given: Record<string, unknown>, known: readonly string[], owner: string): void {
  for (const [key, value] of Object.entries(given)) {
    if (!known.includes(key))
      throw new InputError(
        `${owner} has no key "${key.slice(0, 80)}". ${suggestion(key, known).replace('It has', 'It takes')}`,
      );
    if (Object.hasOwn(INNER_KEYS, key) && isObject(value)) checkKeys(value, INNER_KEYS[key], `"${key}"`);
  }
}

function stepsIn({
  derive = {},
  include = [],
}: Record<string, unknown>): Required<Pick<PlanFile, 'derive' | 'include'>> {
  if (!isObject(derive) || !Object.values(derive).every((expression) => typeof expression === 'string'))
    throw new InputError(
      'The plan’s "derive" gives each new column an expression in quotes, as in { "old": "age >= 65" }.',
    );
  if (!v.is(v.array(v.string()), include))
    throw new InputError('The plan’s "include" is a list of conditions in quotes, as in ["age >= 18"].');
  return { derive: derive as Record<string, string>, include };
}

/** The plan with no steps yet, and each analysis's options as its spec. */
function outlineOf(file: Record<string, unknown>): Plan {
  if (!Array.isArray(file.analyses) || !file.analyses.every(isObject))
    throw new InputError('A plan needs "analyses": a list, as in [{ "name": "crude", "formula": "y ~ x" }].');
  const whole: Record<string, unknown> = { ...file, derive: [], include: [], types: [] };
  const analyses = file.analyses.map(({ name, kind, where, ...options }, at, all) => {
    for (const key of SAFEGUARDS.filter((each) => each in options)) {
      // As in the options of `fit`, where the two are one.
      if (all.length > 1 || key in file)
        throw new InputError(
          `"${key}" holds for the whole plan. Write it once, beside "analyses", and not in "${String(name)}".`,
        );
      whole[key] = options[key];
      delete options[key];
    }
    return { name: name ?? (all.length > 1 ? `analysis ${at + 1}` : 'model'), kind, where, spec: options };
  });
  return parsePlan({ ...whole, analyses });
}

/** Whether its tables must be read row by row. */
export const isPrivatePlan = (file: unknown): boolean =>
  Boolean(Object(file).privacy ?? Object(file).analyses?.[0]?.privacy);

/** Opens a plan file, a saved study as a plan of one, or the plan in a record. */
export function readPlanFile(text: string, name: string): unknown {
  let file: unknown;
  try {
    file = JSON.parse(text.replace(/^\ufeff/, ''));
  } catch (error) {
    throw new InputError(`${name} cannot be opened as a plan. It is not JSON: ${messageOf(error)}.`);
  }
  if (!isObject(file) || 'analyses' in file) return file;
  if ('results' in file && 'plan' in file) return planFileOf(parsePlan(file.plan));
  return 'target' in file || 'study' in file ? planFileOf(planOf(openStudy(text, name))) : file;
}

/** As far as a plan file can be checked without any column. */
export function checkOutline(file: unknown): Plan {
  if (!isObject(file)) throw new InputError('A plan is a JSON object with a list of "analyses".');
  checkKeys(file, PLAN_KEYS, 'A plan');
  const outline = outlineOf(file);
  for (const { name, kind, spec } of outline.analyses) {
    const { options } = within(outline, name, () => analysisOf(kind));
    checkKeys(spec as Record<string, unknown>, [...ENTRY_KEYS, ...options], `The analysis "${name}"`);
  }
  return outline;
}

/**
 * Checks a plan file, and settles what it leaves open by the tables at hand. Nothing is sent.
 * @param before analyses that the file's may refer to, if it is part of a plan
 */
export function draftPlan(
  file: unknown,
  tables: readonly Table[],
  before: readonly Earlier[] = [],
): { plan: Plan; notices: Notice[] } {
  const outline = checkOutline(file);
  const filters = outline.analyses.flatMap(({ where }) => where ?? []);
  const unsettled = {
    ...outline,
    ...draftCohort({ ...stepsIn(Object(file)), filters }, tables, outline.privacy !== null),
  };
  const sites = tables.map((table) => new Site(table, unsettled, []));
  const [safeguards, notices] = [safeguardsOf(outline), new Map<string, Notice>()];
  const earlier = [...before];
  const analyses = outline.analyses.map((entry) =>
    within(outline, entry.name, () => {
      const analysis = analysisOf(entry.kind);
      const options = entry.spec as Record<string, unknown>;
      const seeded = analysis.options.includes('seed') ? { seed: outline.seed, ...options } : options;
      const own = sites.map((site) => site.tableFor(entry));
      const drafted = analysis.draft?.(seeded, own, safeguards, earlier) ?? {
        spec: analysis.parse(seeded, safeguards, earlier),
        notices: [],
      };
      for (const notice of drafted.notices) notices.set(notice.message, notice);
      earlier.push({ ...entry, spec: drafted.spec });
      return { ...entry, spec: drafted.spec };
    }),
  );
  return { plan: { ...unsettled, analyses }, notices: [...notices.values()] };
}

/** Checks a plan that came from a peer or from storage, down to each analysis's options. */
export function checkPlan(plan: Plan): void {
  checkCohort(
    plan,
    plan.analyses.flatMap(({ where }) => where ?? []),
  );
  analysesOf(plan);
}

/** A file that `draftPlan` turns into the same plan. It leaves out what is a default. */
export function planFileOf(plan: Plan): PlanFile {
  const { title, derive, include, sameRows, minCount, privacy, dropSilentPeers, seed } = plan;
  return {
    format: 1,
    ...(title && { title }),
    ...(derive.length > 0 && {
      derive: Object.fromEntries(derive.map(({ name, expression }) => [name, expression])),
    }),
    ...(include.length > 0 && { include }),
    ...(sameRows && { sameRows }),
    ...(minCount !== null && { minCount }),
    ...(privacy && { privacy }),
    ...(dropSilentPeers && { dropSilentPeers }),
    ...(seed !== 1 && { seed }),
    analyses: analysesOf(plan).map(({ name, kind, where, analysis, spec }) => {
      const options: Record<string, unknown> = analysis.optionsOf?.(spec) ?? Object(spec);
      const own = Object.entries(options).filter(([key, value]) => key !== 'seed' || value !== seed);
      return {
        name,
        ...(kind !== REGRESSION && { kind }),
        ...(where !== null && { where }),
        ...Object.fromEntries(own),
      };
    }),
  };
}
