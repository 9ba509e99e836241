import { levelKey, matchKey } from '#shared/data/table.ts';
import { InputError, noticeOf, type Notice } from '#shared/errors.ts';
import {
  FAMILY_FOR_COUNTS,
  FAMILY_FOR_EVENTS,
  FAMILY_FOR_TRIALS,
  familyFor,
  MANY_CLASSES,
  type FamilyName,
} from '#shared/families/index.ts';
import { USUAL_MINIMUM } from '#shared/privacy/demands.ts';
import { loggedOffsets } from '#shared/study/formula.ts';
import { eventIn } from '#shared/study/target-checks.ts';
import { isStratified } from '#shared/study/outcome.ts';
import { labelOf } from '#shared/study/sightings.ts';
import { strayNames } from '#shared/study/unpenalised.ts';
import { parseStudy, namedColumns, type Feature, type Study } from '#shared/study/study.ts';
import type { ShardColumn, ShardSummary } from '../worker/shard-summary.ts';
import {
  columnNamed,
  featureCandidates,
  inForce,
  outcomeIn,
  takesReferenceClass,
  type Candidate,
  type StudyForm,
} from './candidates.ts';
import { shownFormula, ticked, withFormulaInStep } from './terms.ts';
import { readFormula } from './typed-formula.ts';

export interface Editing {
  form: StudyForm;
  change: (changes: Partial<StudyForm>) => void;
  shard?: ShardSummary;
}

const LIKELY_TARGETS = ['target', 'label', 'y', 'class', 'outcome', 'response'];
const same = (a: string, b: string): boolean => matchKey(a) === matchKey(b);

export function candidateOf({ name, type, unsuitable, values, isDerived }: ShardColumn): Candidate {
  const flaw = values?.length === 0 ? 'empty' : unsuitable;
  return { name, type, used: !flaw, flaw, ...(isDerived && { isDerived }) };
}

function lossFor(column?: ShardColumn): FamilyName {
  if (column?.isBinary) return familyFor(true);
  if (column?.type !== 'text') return familyFor(column?.values?.length === 2);
  const isMany = !column.values || new Set(column.values.map(levelKey)).size > 2;
  return isMany ? MANY_CLASSES : familyFor(true);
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
    minCount: USUAL_MINIMUM,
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
  if (settings.event && !candidates.some(({ name }) => same(name, settings.event ?? '')))
    candidates.push({ name: settings.event, type: 'numeric', used: false });
  for (const name of settings.inline ?? []) {
    const candidate =
      candidates.find((each) => each.name === name) ??
      candidates[candidates.push({ name, type: 'numeric', used: false }) - 1];
    Object.assign(candidate, { isInline: true, flaw: 'computed', used: taken.has(matchKey(name)) });
  }
  // That a family has no intercept is no choice of the host's, to be kept under another loss.
  const intercept = settings.intercept || isStratified(settings);
  return ticked({ ...settings, intercept, candidates, lossIsChosen: true });
}

/** After the host's shard has changed: the settings stay, if their target is still there. */
export function refitted(form: StudyForm, shard: ShardSummary): StudyForm {
  const target = columnNamed(shard, form.target);
  if (!target) return form.inline?.includes(form.target) ? form : defaultForm(shard);
  const known = new Map(form.candidates.map((candidate) => [matchKey(candidate.name), candidate]));
  const candidates = shard.columns.map(candidateOf).map((fresh) => {
    const old = known.get(matchKey(fresh.name));
    if (!old || old.flaw !== fresh.flaw) return fresh;
    return { ...old, name: fresh.name, type: old.type === 'categorical' ? old.type : fresh.type };
  });
  const loss = form.lossIsChosen ? form.loss : lossFor(target);
  const next = ticked({
    ...form,
    target: target.name,
    loss,
    candidates: [...candidates, ...form.candidates.filter(({ isInline }) => isInline)],
  });
  return form.typed === undefined ? next : withTyped(next, form.typed, shard);
}

/** The form after an edit, and after what follows from it. */
export function changed(form: StudyForm, changes: Partial<StudyForm>, shard?: ShardSummary): StudyForm {
  const next = withFormulaInStep(form, withSettings(form, changes, shard));
  return changes.typed === undefined ? next : withTyped(next, changes.typed, shard);
}

/** A sound formula sets the target, any event, the ticks and the categories. One at fault changes nothing but the box. */
function withTyped(form: StudyForm, typed: string, shard?: ShardSummary): StudyForm {
  try {
    const { target, event, positive, weights, inline, features, formula, intercept, grouping } = readFormula(
      form,
      typed,
      shard,
    );
    const types = new Map(features.map(({ name, type }) => [name, type]));
    const lasting = form.candidates.filter(
      ({ name, isInline }) =>
        !isInline || (!typed.includes('~') && [target, event, grouping.entry].includes(name)),
    );
    const candidates = [...lasting, ...inline].map((each) => ({
      ...each,
      type: types.get(each.name) ?? each.type,
    }));
    const changes: Partial<StudyForm> = {
      ...grouping,
      candidates,
      formula,
      intercept,
      typed,
      inline: candidates.flatMap(({ name, isInline }) => (isInline ? name : [])),
    };
    if (target !== form.target) changes.target = target;
    if (event) Object.assign(changes, { event, loss: FAMILY_FOR_EVENTS });
    else if (inForce(form).event) Object.assign(changes, { event, target, lossIsChosen: false });
    if (weights) Object.assign(changes, { weights, loss: FAMILY_FOR_TRIALS });
    else if (form.weights && form.inline?.includes(form.weights) && target !== form.target)
      Object.assign(changes, { weights: null, lossIsChosen: false });
    if (!form.lossIsChosen && !changes.loss && loggedOffsets(formula).length > 0)
      changes.loss = FAMILY_FOR_COUNTS;
    return ticked({ ...withSettings(form, changes, shard), ...(positive && { positive }) });
  } catch (error) {
    if (error instanceof InputError) return { ...form, typed };
    throw error;
  }
}

function withSettings(form: StudyForm, changes: Partial<StudyForm>, shard?: ShardSummary): StudyForm {
  const next = withTarget(form, changes, shard);
  return outcomeIn(next) === outcomeIn(form) ? next : { ...next, positive: [], referenceClass: undefined };
}

function withTarget(form: StudyForm, changes: Partial<StudyForm>, shard?: ShardSummary): StudyForm {
  const { target, loss, method } = changes;
  const next = { ...form, ...(method && { mu: null, alpha: null }), ...changes };
  if (loss) next.lossIsChosen = true;
  if (target === undefined) return next;
  if (!next.lossIsChosen) next.loss = lossFor(shard && columnNamed(shard, target));
  const freed = namedColumns(next).filter(([, column]) => column === target);
  return {
    ...next,
    ...Object.fromEntries(freed.map(([name]) => [name, null])),
    target,
    targetRange: undefined,
  };
}

export type Drafted = { study: Study; fault?: undefined } | { study?: undefined; fault: Notice };

export function studyOf(form: StudyForm, shard?: ShardSummary): Drafted {
  try {
    return { study: parsedStudy(form, shard) };
  } catch (error) {
    if (error instanceof InputError) return { fault: noticeOf(error) };
    throw error;
  }
}

function parsedStudy(form: StudyForm, shard?: ShardSummary): Study {
  const candidates = featureCandidates(form);
  const hasFormula = Boolean(form.formula) || form.typed !== undefined;
  const terms = hasFormula ? readFormula(form, shownFormula(form), shard) : undefined;
  const byName = new Map(form.candidates.map((candidate) => [candidate.name, candidate]));
  const features = (terms?.features ?? candidates.filter(({ used }) => used)).map(
    ({ name, type }): Feature => {
      const { range, levels, reference } = byName.get(name) ?? {};
      return {
        name,
        type,
        ...labelOf([(shard && columnNamed(shard, name)) ?? byName.get(name) ?? { name }]),
        ...(form.privacy && (type === 'numeric' ? range && { range } : levels && { levels })),
        ...(type !== 'numeric' && reference !== undefined && { reference }),
      };
    },
  );
  const classes = (shard && columnNamed(shard, form.target)?.values) ?? [];
  // Under differential privacy no site may name its classes, so the study does.
  const declares = form.privacy && form.positive.length === 0 && classes.length === 2;
  const used = new Set(
    [...namedColumns(inForce(form)).map(([, name]) => name), ...features.map(({ name }) => name)].map(
      matchKey,
    ),
  );
  const codebook = form.codebook?.filter(({ column }) => used.has(matchKey(column)));
  const categories = features.flatMap(({ name, type }) => (type === 'numeric' ? [] : matchKey(name)));
  const merge = inForce(form).merge?.filter(({ column }) => categories.includes(matchKey(column)));
  const strays =
    form.unpenalised && strayNames({ formula: terms?.formula ?? null, features }, form.unpenalised);
  const unpenalised = form.unpenalised?.filter((name) => !strays?.includes(name));
  return parseStudy({
    ...inForce(declares ? { ...form, positive: [eventIn(inForce(form), classes).event] } : form),
    // A typed part that the loss cannot take is refused, and not passed over.
    ...terms?.grouping,
    features,
    formula: terms?.formula,
    referenceClass: takesReferenceClass(form) ? form.referenceClass : undefined,
    merge: merge?.length ? merge : undefined,
    unpenalised: unpenalised?.length ? unpenalised : undefined,
    codebook: codebook?.length ? codebook : undefined,
    openEnded: Boolean(shard?.sparse) && !form.privacy && !terms && candidates.every(({ used }) => used),
  });
}
