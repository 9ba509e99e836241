// The plan as the host edits it. It holds all that was typed, sound or not.
import { matchKey } from '#shared/data/table.ts';
import type { Remedy } from '#shared/errors.ts';
import { MAX_ANALYSIS_NAME, REGRESSION } from '#shared/plan/plan.ts';
import { namedColumns } from '#shared/study/study.ts';
import { columnNamed, type Candidate, type StudyForm } from '../study/candidates.ts';
import { candidateOf, changed } from '../study/form.ts';
import { remedied } from '../study/remedy.ts';
import type { ShardSummary } from '../worker/shard-summary.ts';

/** A regression has a form. The options of any other kind are JSON, as in a plan file. */
export type OptionsForm = { kind: string } & (
  { study: StudyForm; json?: never } | { json: string; study?: never }
);

/** An `id` outlasts a change of name or place, and no two in a form are alike. */
export type AnalysisForm = { id: number; name: string; where?: string } & OptionsForm;

export interface PlanForm {
  title: string;
  derive: { id: number; name: string; expression: string }[];
  include: { id: number; expression: string }[];
  sameRows: boolean;
  /** They override those in each study's form. */
  safeguards: Pick<StudyForm, (typeof SAFEGUARDS)[number]>;
  /** Of a plan that was opened. Otherwise the first study's. */
  seed?: number;
  analyses: AnalysisForm[];
}

export const SAFEGUARDS = ['minCount', 'privacy', 'dropSilentPeers'] as const;

export const safeguardsIn = ({
  minCount,
  privacy,
  dropSilentPeers,
}: PlanForm['safeguards']): PlanForm['safeguards'] => ({ minCount, privacy, dropSilentPeers });

export const formOfStudy = (study: StudyForm): PlanForm => ({
  title: '',
  derive: [],
  include: [],
  sameRows: false,
  safeguards: safeguardsIn(study),
  analyses: [{ id: 0, name: 'model', kind: REGRESSION, study }],
});

/** A step that has only been added is passed over. */
export const isWritten = ({ name = '', expression }: { name?: string; expression: string }): boolean =>
  (name + expression).trim() !== '';

export const isOneRegression = ({ analyses }: PlanForm): boolean =>
  analyses.length === 1 && analyses[0].study !== undefined;

/** Whether it is one study and no more. */
export const isPlain = (form: PlanForm): boolean =>
  isOneRegression(form) &&
  !form.analyses[0].where?.trim() &&
  ![...form.derive, ...form.include].some(isWritten);

export const nextId = ({ derive, include, analyses }: PlanForm): number =>
  1 + Math.max(...[...derive, ...include, ...analyses].map(({ id }) => id));

export const revised = <Item extends { id: number }>(
  items: readonly Item[],
  id: number,
  changes: Partial<Item>,
): Item[] => items.map((item) => (item.id === id ? { ...item, ...changes } : item));

export const without = <Item extends { id: number }>(items: readonly Item[], id: number): Item[] =>
  items.filter((item) => item.id !== id);

/** Adds an analysis at the end, under the first free name like its own. */
export function withAnalysis(form: PlanForm, analysis: OptionsForm & { name: string }): PlanForm {
  const taken = new Set(form.analyses.map(({ name }) => name.trim()));
  let name = analysis.name.trim();
  const stem = name.replace(/ \d+$/, '').slice(0, MAX_ANALYSIS_NAME - 4);
  for (let copy = 2; taken.has(name); copy++) name = `${stem} ${copy}`;
  return { ...form, analyses: [...form.analyses, { ...analysis, id: nextId(form), name }] };
}

/** A study's form under the plan's safeguards, with every column on offer. A new one is not ticked. */
export function studyIn({ safeguards }: PlanForm, study: StudyForm, shard?: ShardSummary): StudyForm {
  const columns = new Map(shard?.columns.map((column) => [matchKey(column.name), column]));
  const named = new Set(namedColumns(study).map(([, name]) => matchKey(name)));
  const kept = study.candidates.flatMap((candidate) => {
    const key = matchKey(candidate.name);
    const column = columns.get(key);
    columns.delete(key);
    // One that is in use stays, since its expression may only be half typed.
    if (!column) return candidate.isDerived && !candidate.used && !named.has(key) ? [] : candidate;
    if (!column.isDerived) return candidate;
    return {
      ...candidate,
      isDerived: true,
      type: candidate.type === 'categorical' ? candidate.type : column.type,
    };
  });
  const fresh = [...columns.values()].map((column) => ({ ...candidateOf(column), used: false }));
  const form = { ...study, ...safeguards, candidates: [...kept, ...fresh] };
  // A formula may have been typed before its columns were derived.
  return fresh.length > 0 && form.typed !== undefined ? changed(form, { typed: form.typed }, shard) : form;
}

export function withSafeguards(form: PlanForm, changes: Partial<StudyForm>): PlanForm {
  const analyses = form.analyses.map((each) =>
    each.study ? { ...each, study: changed(each.study, changes) } : each,
  );
  return { ...form, safeguards: safeguardsIn({ ...form.safeguards, ...changes }), analyses };
}

export const withStudy = (form: PlanForm, id: number, study: StudyForm): PlanForm => ({
  ...form,
  safeguards: safeguardsIn(study),
  analyses: revised(form.analyses, id, { study }),
});

/**
 * The form with a remedy applied; nothing if the host has more to choose.
 * @param name of the analysis that it is for, which a plan of one need not give
 */
export function remediedPlan(
  form: PlanForm,
  remedy: Remedy & { setting: string },
  name?: string,
  shard?: ShardSummary,
): PlanForm | undefined {
  const { setting, value } = remedy;
  if (setting === 'sameRows') return { ...form, sameRows: true };
  if (value !== undefined && SAFEGUARDS.some((each) => each === setting))
    return withSafeguards(form, { [setting]: value });
  const analysis = form.analyses.find((each, _, all) => all.length === 1 || each.name.trim() === name);
  const study = analysis?.study && remedied(studyIn(form, analysis.study, shard), remedy);
  return study && withStudy(form, analysis.id, study);
}

/** After a coordinator has learnt more of the columns: their types follow, and the choice of them stays. */
export function retyped(form: PlanForm, shard: ShardSummary): PlanForm {
  const typed = (candidate: Candidate): Candidate =>
    candidate.type === 'categorical'
      ? candidate
      : { ...candidate, type: columnNamed(shard, candidate.name)?.type ?? candidate.type };
  return {
    ...form,
    analyses: form.analyses.map((each) =>
      each.study ? { ...each, study: { ...each.study, candidates: each.study.candidates.map(typed) } } : each,
    ),
  };
}
