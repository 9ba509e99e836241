import { matchKey } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { suggestion } from '#shared/study/columns.ts';
import { draftFormula, targetOf } from '#shared/study/formula.ts';
import type { Feature, Study } from '#shared/study/study.ts';
import type { ShardSummary } from '../worker/shard-summary.ts';
import { featureCandidates, plainType, type StudyForm } from './candidates.ts';

export type Reading = Pick<Study, 'target' | 'formula' | 'features' | 'intercept'>;

/** What a text says, given the form's columns. A dot is every column that suits. Throws a `FormulaError`. */
export function readFormula(form: StudyForm, text: string, shard?: ShardSummary): Reading {
  const byKey = new Map(form.candidates.map((candidate) => [matchKey(candidate.name), candidate]));
  const nameOf = (name: string): string => {
    const found = byKey.get(matchKey(name));
    if (found) return found.name;
    const known = form.candidates.map(({ name }) => name);
    throw new InputError(`there is no column "${name}". ${suggestion(name, known)}`);
  };
  const named = targetOf(text);
  // An unknown target is refused below, with its place.
  const target = (named !== undefined && byKey.get(matchKey(named))?.name) || form.target;
  const suitable = featureCandidates({ ...form, target }).filter(({ flaw }) => !flaw);
  const featureOf = (name: string, isFactor: boolean): Feature => {
    const candidate = byKey.get(matchKey(name))!;
    return { name, type: isFactor ? 'categorical' : plainType(candidate, shard) };
  };
  const all = (): string[] => suitable.map(({ name }) => name);
  return { target, ...draftFormula(text, { target, all, nameOf, featureOf }) };
}
