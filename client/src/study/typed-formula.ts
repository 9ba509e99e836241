import { matchKey } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { suggestion } from '#shared/study/columns.ts';
import { draftFormula, namedIn } from '#shared/study/formula.ts';
import type { Feature, Study } from '#shared/study/study.ts';
import type { ShardSummary } from '../worker/shard-summary.ts';
import { featureCandidates, inForce, plainType, type Candidate, type StudyForm } from './candidates.ts';

export type TypedFormula = Pick<Study, 'target' | 'formula' | 'features' | 'intercept' | 'event'> & {
  /** The options that it sets by what it has and lacks. */
  grouping: Pick<Study, 'entry' | 'strata' | 'cluster' | 'randomIntercept'>;
  positive?: string[];
  weights?: string;
  /** The columns that it computes. */
  inline: Candidate[];
};

/** What a text says, given the form's columns. A dot is every column that suits. Throws a `FormulaError`. */
export function readFormula(form: StudyForm, text: string, shard?: ShardSummary): TypedFormula {
  const byKey = new Map(
    form.candidates
      .filter(({ isInline }) => !isInline)
      .map((candidate) => [matchKey(candidate.name), candidate]),
  );
  const nameOf = (name: string): string => {
    const found = byKey.get(matchKey(name));
    if (found) return found.name;
    const known = form.candidates.map(({ name }) => name);
    throw new InputError(`there is no column "${name}". ${suggestion(name, known)}`);
  };
  const left = namedIn(text, (name) => byKey.get(matchKey(name))?.name ?? name);
  const inline = left.inline.map((name): Candidate => ({
    name,
    type: 'numeric',
    used: false,
    flaw: 'computed',
    isInline: true,
  }));
  for (const candidate of inline) byKey.set(matchKey(candidate.name), candidate);
  // An unknown target is refused below, with its place.
  const target = (left.target !== undefined && byKey.get(matchKey(left.target))?.name) || form.target;
  const typedEvent = left.event === undefined ? null : nameOf(left.event);
  const event = left.target === undefined ? (inForce(form).event ?? null) : typedEvent;
  const grouping = {
    entry: left.target === undefined ? inForce(form).entry : left.entry && nameOf(left.entry),
    strata: left.strata?.map(nameOf),
    cluster: left.cluster && nameOf(left.cluster),
    randomIntercept: left.randomIntercept,
  };
  const suitable = featureCandidates({ ...form, ...grouping, target, event: null }).filter(
    ({ name, flaw }) =>
      !flaw && ![event, grouping.entry, ...left.spent, ...(grouping.strata ?? [])].includes(name),
  );
  const featureOf = (name: string, isFactor: boolean): Feature => {
    const candidate = byKey.get(matchKey(name))!;
    return { name, type: isFactor ? 'categorical' : plainType(candidate, shard) };
  };
  const all = (): string[] => suitable.map(({ name }) => name);
  return {
    target,
    event,
    grouping,
    positive: left.positive,
    weights: left.weights,
    inline,
    ...draftFormula(text, { target, all, nameOf, featureOf }),
  };
}
