// The shape of the host's form, and the columns that it offers.
import { matchKey } from '#shared/data/table.ts';
import { isInForce } from '#shared/study/option.ts';
import { isPerClass, OPTION_LIST } from '#shared/study/options.ts';
import { outcomeOf } from '#shared/study/outcome.ts';
import { namedColumns, type Feature, type StudyInput } from '#shared/study/study.ts';
import type { ShardColumn, ShardSummary } from '../worker/shard-summary.ts';

/** A column that the study could use, and whether it does. */
export interface Candidate extends Feature {
  used: boolean;
  /** Why it is left out by default. */
  flaw?: string;
  isDerived?: boolean;
  /** The formula computes it, and it lasts only while the study uses it. */
  isInline?: boolean;
}

/** The study as the host edits it: perhaps incomplete, and with the columns that it leaves out. */
export interface StudyForm extends Omit<StudyInput, 'features' | 'openEnded' | 'positive'> {
  candidates: Candidate[];
  positive: string[];
  /** Until the host picks a loss, it follows the target. */
  lossIsChosen: boolean;
  /** The formula as the host typed it, sound or not, until another control changes the terms. */
  typed?: string;
}

const indices = new WeakMap<ShardColumn[], Map<string, ShardColumn>>();

export function columnNamed({ columns }: ShardSummary, name: string): ShardColumn | undefined {
  if (!indices.has(columns))
    indices.set(columns, new Map(columns.toReversed().map((column) => [matchKey(column.name), column])));
  return indices.get(columns)!.get(matchKey(name));
}

/** Settings that do not apply are passed over, not erased: they return when the host switches back. */
export function inForce(form: StudyForm): StudyForm {
  const idle = OPTION_LIST.filter(([, option]) => !isInForce(option, form));
  return { ...form, ...Object.fromEntries(idle.map(([name]) => [name, undefined])) };
}

/** The column whose values count as 1 or 0. */
export const outcomeIn = (form: StudyForm): string => outcomeOf(inForce(form));

/** Under a penalty no class is singled out. */
export const takesReferenceClass = (form: StudyForm): boolean =>
  isPerClass(form) && !form.l1 && !form.l2 && !form.crossValidation;

export function withColumns(form: StudyForm, which: Candidate[], changes: Partial<Candidate>): Candidate[] {
  const chosen = new Set(which);
  return form.candidates.map((each) => (chosen.has(each) ? { ...each, ...changes } : each));
}

export function featureCandidates(form: StudyForm): Candidate[] {
  const reserved = namedColumns(inForce(form)).map(([, column]) => matchKey(column));
  return form.candidates.filter(({ name }) => !reserved.includes(matchKey(name)));
}

export const usedCandidates = (form: StudyForm): Candidate[] =>
  featureCandidates(form).filter(({ used }) => used);

/** A column's type unless it is declared a category. */
export const plainType = ({ name, type }: Candidate, shard?: ShardSummary): Feature['type'] =>
  type === 'categorical' ? ((shard && columnNamed(shard, name)?.type) ?? 'numeric') : type;
