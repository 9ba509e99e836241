// From the host's form to a plan, and back.
import { analysisOf } from '#shared/analyses/index.ts';
import { checkPlan, draftPlan, planFileOf } from '#shared/analyses/plan-file.ts';
import { NO_STEPS, type Cohort } from '#shared/cohort/cohort.ts';
import { withDerived } from '#shared/cohort/derive.ts';
import { draftCohort } from '#shared/cohort/draft.ts';
import type { Table } from '#shared/data/table.ts';
import { InputError, messageOf, noticeOf, type Notice } from '#shared/errors.ts';
import { onlyStudy, parsePlan, planOf, REGRESSION, type Plan } from '#shared/plan/plan.ts';
import type { Study } from '#shared/study/study.ts';
import { formOf, studyOf } from '../study/form.ts';
import { columnsOf, summaryWith, type ShardColumn, type ShardSummary } from '../worker/shard-summary.ts';
import { isWritten, safeguardsIn, studyIn, type AnalysisForm, type PlanForm } from './form.ts';

/** A step or an analysis's options by its id, another field of an analysis, or the plan as a whole. */
export type FieldKey = number | `${number} name` | `${number} where` | 'plan';

export interface PlanDraft {
  /** Absent at any fault. */
  plan?: Plan;
  /** The columns of those steps that are sound. */
  derived: ShardColumn[];
  /** By id, of the analyses that are sound. */
  specs: Map<number, unknown>;
  faults: Map<FieldKey, Notice>;
}

export const blankDraft = (): PlanDraft => ({ derived: [], specs: new Map(), faults: new Map() });

export const failedDraft = (error: unknown): PlanDraft => ({
  ...blankDraft(),
  faults: new Map([['plan', noticeOf(error)]]),
});

function attempt<T>({ faults }: PlanDraft, field: FieldKey, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    faults.set(field, noticeOf(error));
    return undefined;
  }
}

function studyFor(
  draft: PlanDraft,
  form: PlanForm,
  { id, study }: AnalysisForm,
  shard?: ShardSummary,
): Study | undefined {
  const drafted = study && studyOf(studyIn(form, study, shard), shard);
  if (drafted?.fault) draft.faults.set(id, drafted.fault);
  else if (drafted) draft.specs.set(id, drafted.study);
  return drafted?.study;
}

function checkNames({ faults }: PlanDraft, { analyses }: PlanForm): void {
  const names = analyses.map(({ name }) => name.trim());
  analyses.forEach(({ id }, at) => {
    if (!names[at]) faults.set(`${id} name`, { message: 'An analysis needs a name.' });
    else if (names.indexOf(names[at]) < at)
      faults.set(`${id} name`, { message: 'Another analysis has this name.' });
  });
}

/** For a form that `isPlain`. It reads no row, so the page need not wait for it. */
export function draftPlain(form: PlanForm, shard?: ShardSummary): PlanDraft {
  const draft = blankDraft();
  const study = studyFor(draft, form, form.analyses[0], shard);
  if (!study) return draft;
  const plan = planOf(study);
  const analyses = [{ ...plan.analyses[0], name: form.analyses[0].name.trim() || plan.analyses[0].name }];
  return {
    ...draft,
    plan: attempt(draft, 'plan', () =>
      parsePlan({ ...plan, title: form.title.trim() || undefined, analyses }),
    ),
  };
}

/** The cohort of the steps that are sound. Each of the others has its fault. */
function cohortFor(draft: PlanDraft, form: PlanForm, table: Table): Cohort {
  type Steps = Parameters<typeof draftCohort>[0];
  let steps: Steps = { derive: {}, include: [], filters: [] };
  let cohort = NO_STEPS;
  const add = (field: FieldKey, changes: Partial<Steps>): void =>
    attempt(draft, field, () => {
      cohort = draftCohort({ ...steps, ...changes }, [table], Boolean(form.safeguards.privacy));
      steps = { ...steps, ...changes };
    });
  for (const { id, name, expression } of form.derive.filter(isWritten)) {
    if (Object.hasOwn(steps.derive, name.trim()))
      draft.faults.set(id, { message: 'A column of that name is derived already.' });
    else add(id, { derive: { ...steps.derive, [name.trim()]: expression.trim() } });
  }
  for (const { id, expression } of form.include.filter(isWritten))
    add(id, { include: [...steps.include, expression.trim()] });
  for (const { id, where } of form.analyses)
    if (where?.trim()) add(`${id} where`, { filters: [...steps.filters, where.trim()] });
  // Beside its field, a fault need not say which step it is in.
  for (const [field, { message }] of draft.faults)
    draft.faults.set(field, {
      message: message.replace(
        /^In (?:derive ".*?"|include step \d+|where ".*?")(?:, (?=at )|: )(.)/,
        (_, first: string) => first.toUpperCase(),
      ),
    });
  return cohort;
}

function optionsIn(json: string): object {
  let options: unknown;
  try {
    options = JSON.parse(json);
  } catch (error) {
    throw new InputError(`The options are not JSON: ${messageOf(error)}.`);
  }
  if (options instanceof Object && !Array.isArray(options)) return options;
  throw new InputError('The options are a JSON object, in braces.');
}

/** Checks each field by itself, so that one fault hides no other. */
export function draftForm(form: PlanForm, table: Table, summary: ShardSummary): PlanDraft {
  const draft = blankDraft();
  const cohort = cohortFor(draft, form, table);
  checkNames(draft, form);
  const { privacy = null, minCount = null, dropSilentPeers } = form.safeguards;
  const whole = { privacy, minCount: privacy ? null : minCount, dropSilentPeers };
  const { columns } = withDerived(table, cohort, privacy !== null);
  draft.derived = columnsOf({ ...table, columns: columns.filter(({ derivation }) => derivation) });
  const shard = summaryWith(summary, draft.derived);
  const derive = Object.fromEntries(cohort.derive.map(({ name, expression }) => [name, expression]));

  const analyses = form.analyses.map((analysis) => {
    const { id, name, kind, json } = analysis;
    const where = (!draft.faults.has(`${id} where`) && analysis.where?.trim()) || null;
    if (json === undefined) studyFor(draft, form, analysis, shard);
    else
      attempt(draft, id, () => {
        const entry = { ...optionsIn(json), name: name.trim() || analysisOf(kind).title, kind, where };
        const earlier = form.analyses.flatMap((other) =>
          draft.specs.has(other.id)
            ? { name: other.name.trim(), kind: other.kind, spec: draft.specs.get(other.id) }
            : [],
        );
        const { plan } = draftPlan(
          { ...whole, derive, include: cohort.include, analyses: [entry] },
          [table],
          earlier,
        );
        draft.specs.set(id, plan.analyses[0].spec);
      });
    return { name, kind, where, spec: draft.specs.get(id) };
  });
  if (draft.faults.size > 0) return draft;
  const seed = form.seed ?? form.analyses.find(({ study }) => study)?.study?.seed;
  draft.plan = attempt(draft, 'plan', () => {
    const plan = parsePlan({
      ...whole,
      ...cohort,
      title: form.title.trim() || undefined,
      sameRows: form.sameRows,
      seed,
      analyses,
    });
    checkPlan(plan);
    return plan;
  });
  return draft;
}

/** The form that gives this plan, which has passed its check. */
export function formOfPlan(plan: Plan, shard?: ShardSummary): PlanForm {
  const written = planFileOf(plan).analyses;
  let id = 0;
  return {
    title: plan.title ?? '',
    sameRows: plan.sameRows,
    safeguards: safeguardsIn(plan),
    seed: onlyStudy(plan) ? undefined : plan.seed,
    analyses: plan.analyses.map(({ name, kind, where, spec }, at): AnalysisForm => {
      const entry = { id: id++, name, kind, ...(where !== null && { where }) };
      if (kind === REGRESSION)
        return { ...entry, study: formOf(analysisOf(kind).parse(spec, plan, []) as Study, shard) };
      const options = { ...written[at], name: undefined, kind: undefined, where: undefined };
      return { ...entry, json: JSON.stringify(options, null, 2) };
    }),
    derive: plan.derive.map((step) => ({ id: id++, ...step })),
    include: plan.include.map((expression) => ({ id: id++, expression })),
  };
}
