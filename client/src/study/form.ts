import { matchKey } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import type { FamilyName } from '#shared/families/index.ts';
import { parseStudy, type Feature, type Study, type StudyInput } from '#shared/study/study.ts';
import type { ShardColumn, ShardSummary } from '../worker/shard-summary.ts';

/** A column that the study could use, and whether it does. */
export interface Candidate extends Feature {
  used: boolean;
  /** Why it is left out by default. */
  flaw?: string;
}

/** The study as the host edits it: perhaps incomplete, and with the columns that it leaves out. */
export interface StudyForm extends Omit<StudyInput, 'features' | 'openEnded' | 'positive'> {
  candidates: Candidate[];
  positive: string[];
  /** Until the host picks a loss, it follows the target. */
  lossIsChosen: boolean;
}

const LIKELY_TARGETS = ['target', 'label', 'y', 'class', 'outcome', 'response'];
const same = (a: string, b: string): boolean => matchKey(a) === matchKey(b);

export const columnNamed = ({ columns }: ShardSummary, name: string): ShardColumn | undefined =>
  columns.find((column) => same(column.name, name));

function candidateOf({ name, type, unsuitable, values }: ShardColumn): Candidate {
  const flaw = values?.length === 0 ? 'empty' : unsuitable;
  return { name, type, used: !flaw, flaw };
}

function lossFor(column?: ShardColumn): FamilyName {
  return column?.type === 'text' || column?.values?.length === 2 ? 'logistic' : 'squared';
}

/** A first study for a shard: its likeliest target, on every other column that suits. */
export function defaultForm(shard: ShardSummary): StudyForm {
  const candidates = shard.columns.map(candidateOf);
  const { name: target } =
    candidates.find(({ name }) => LIKELY_TARGETS.includes(matchKey(name))) ??
    candidates.findLast(({ used }) => used) ??
    candidates[0];
  return {
    target,
    loss: lossFor(columnNamed(shard, target)),
    lossIsChosen: false,
    positive: [],
    l1: 0,
    candidates,
  };
}

/** The form that gives this study, with the shard's other columns left out. */
export function formOf({ features, ...settings }: Study, shard?: ShardSummary): StudyForm {
  const taken = new Set(features.map(({ name }) => matchKey(name)));
  const isReserved = (name: string): boolean => same(name, settings.target);
  const others = (shard?.columns ?? [])
    .filter(({ name }) => !taken.has(matchKey(name)))
    .map((column) => ({ ...candidateOf(column), used: isReserved(column.name) }));
  const candidates: Candidate[] = [...features.map((feature) => ({ ...feature, used: true })), ...others];
  if (!candidates.some(({ name }) => isReserved(name))) {
    candidates.push({ name: settings.target, type: 'numeric', used: true });
  }
  return { ...settings, candidates, lossIsChosen: true };
}

/** After the host's shard has changed: the settings stay, if their target is still there. */
export function refitted(form: StudyForm, shard: ShardSummary): StudyForm {
  const target = columnNamed(shard, form.target);
  if (!target) return defaultForm(shard);
  const known = new Map(form.candidates.map((candidate) => [matchKey(candidate.name), candidate]));
  const candidates = shard.columns.map(candidateOf).map((fresh) => {
    const old = known.get(matchKey(fresh.name));
    if (!old || old.flaw !== fresh.flaw) return fresh;
    return { ...old, name: fresh.name, type: old.type === 'categorical' ? old.type : fresh.type };
  });
  return { ...form, target: target.name, loss: form.lossIsChosen ? form.loss : lossFor(target), candidates };
}

export function withTarget(form: StudyForm, target: string, shard?: ShardSummary): StudyForm {
  const loss = form.lossIsChosen ? form.loss : lossFor(shard && columnNamed(shard, target));
  const exposure = form.exposure === target ? null : form.exposure;
  return { ...form, target, loss, exposure, positive: [], targetRange: undefined };
}

export function featureCandidates({ candidates, target, exposure, loss }: StudyForm): Candidate[] {
  const reserved = [target, ...(loss === 'poisson' && exposure ? [exposure] : [])].map(matchKey);
  return candidates.filter(({ name }) => !reserved.includes(matchKey(name)));
}

export type Drafted = { study: Study; fault?: undefined } | { study?: undefined; fault: string };

/** Settings that do not apply are passed over, not erased: they return when the host switches back. */
export function studyOf(form: StudyForm, shard?: ShardSummary): Drafted {
  const candidates = featureCandidates(form);
  const features = candidates
    .filter(({ used }) => used)
    .map(({ name, type, range, levels }) => ({
      name,
      type,
      ...(form.privacy && (type === 'numeric' ? range && { range } : levels && { levels })),
    }));
  const classes = (shard && columnNamed(shard, form.target)?.values) ?? [];
  // Under differential privacy no site may name its classes, so the study does.
  const declares = form.privacy && form.positive.length === 0 && classes.length === 2;
  try {
    const study = parseStudy({
      ...form,
      features,
      positive: form.loss !== 'logistic' ? [] : declares ? [classes[1]] : form.positive,
      exposure: form.loss === 'poisson' ? form.exposure : null,
      targetRange: form.privacy && form.loss !== 'logistic' ? form.targetRange : undefined,
      l1: form.crossValidation ? 0 : form.l1,
      openEnded: Boolean(shard?.sparse) && !form.privacy && candidates.every(({ used }) => used),
    });
    return { study };
  } catch (error) {
    if (error instanceof InputError) return { fault: error.message };
    throw error;
  }
}
