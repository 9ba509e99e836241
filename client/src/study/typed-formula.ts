import { matchKey } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { suggestion } from '#shared/study/columns.ts';
import { draftFormula, leftSideOf } from '#shared/study/formula.ts';
import type { Feature, Study } from '#shared/study/study.ts';
import type { ShardSummary } from '../worker/shard-summary.ts';
import { featureCandidates, inForce, plainType, type StudyForm } from './candidates.ts';

export type TypedFormula = Pick<Study, 'target' | 'formula' | 'features' | 'intercept' | 'event'> & {
  positive?: string[];
};

/** What a text says, given the form's columns. A dot is every column that suits. Throws a `FormulaError`. */
export function readFormula(form: StudyForm, text: string, shard?: ShardSummary): TypedFormula {
  const byKey = new Map(form.candidates.map((candidate) => [matchKey(candidate.name), candidate]));
  const nameOf = (name: string): string => {
    const found = byKey.get(matchKey(name));
    if (found) return found.name;
    const known = form.candidates.map(({ name }) => name);
    throw new InputError(`there is no column "${name}". ${suggestion(name, known)}`);
  };
  const left = leftSideOf(text);
  // An unknown target is refused below, with its place.
  const target = (left.target !== undefined && byKey.get(matchKey(left.target))?.name) || form.target;
  const typedEvent = left.event === undefined ? null : nameOf(left.event);
  const event = left.target === undefined ? (inForce(form).event ?? null) : typedEvent;
  const suitable = featureCandidates({ ...form, target, event: null }).filter(
    ({ name, flaw }) => !flaw && name !== event,
  );
  const featureOf = (name: string, isFactor: boolean): Feature => {
    const candidate = byKey.get(matchKey(name))!;
    return { name, type: isFactor ? 'categorical' : plainType(candidate, shard) };
  };
  const all = (): string[] => suitable.map(({ name }) => name);
  return {
    target,
    event,
    positive: left.positive,
    ...draftFormula(text, { target, all, nameOf, featureOf }),
  };
}
