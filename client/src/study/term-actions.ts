// What the buttons of the term builder do.
import { writeName } from '#shared/formula/write.ts';
import { termText } from '#shared/study/formula.ts';
import type { ShardSummary } from '../worker/shard-summary.ts';
import { plainType, usedCandidates, withColumns, type Candidate, type StudyForm } from './candidates.ts';
import { isShapeOf, plainFactor, reshaped, termsOf, withTerms, type Factor, type Term } from './terms.ts';

/** The ways of entering a column of numbers. `%` is its name. */
export const SHAPES = {
  plain: { words: 'As it is', kind: 'column', text: '%' },
  log: { words: 'Logarithm', kind: 'number', text: 'log(%)' },
  sqrt: { words: 'Square root', kind: 'number', text: 'sqrt(%)' },
  square: { words: 'With its square', kind: 'number', text: 'I(%^2)' },
  spline: { words: 'Spline', kind: 'spline', text: 'ns(%, df = 3)' },
  category: { words: 'As category', kind: 'factor', text: 'factor(%)' },
  offset: { words: 'Offset', kind: 'offset', text: 'offset(%)' },
  logOffset: { words: 'Offset of its log', kind: 'offset', text: 'offset(log(%))' },
} as const;
export type Shape = keyof typeof SHAPES;

export function shapeOf({ name }: Candidate, shape: Shape): Factor {
  const { kind, text } = SHAPES[shape];
  return { kind, text: text.replace('%', () => writeName(name)), columns: [{ name }] };
}

/** Enters a column in another way, wherever it stands. */
export function withShape(form: StudyForm, column: Candidate, shape: Shape, shard?: ShardSummary): StudyForm {
  const { name } = column;
  const factor = shapeOf(column, shape);
  const type = shape === 'category' ? 'categorical' : plainType(column, shard);
  const next = { ...form, candidates: withColumns(form, [column], { type }) };
  const terms = termsOf(form).filter(
    ([first]) => first.kind !== 'offset' || !isShapeOf({ ...first, kind: 'number' }, name),
  );
  const holds = (term: Term): boolean => term.some((each) => isShapeOf(each, name));
  if (factor.kind === 'offset') return withTerms(next, [...terms.filter((term) => !holds(term)), [factor]]);
  const main = shape === 'square' ? shapeOf(column, 'plain') : factor;
  const added = [...(terms.some(holds) ? [] : [[main]]), ...(shape === 'square' ? [[factor]] : [])];
  return withTerms(next, [...reshaped(terms, name, main), ...added]);
}

/** Crosses a column, as it stands in the model, with a term. All that the product contains comes too, as with `*`. */
export function withInteraction(form: StudyForm, column: Candidate, other: Term): StudyForm {
  const terms = termsOf(form);
  const own = terms.flat().find((each) => isShapeOf(each, column.name)) ?? plainFactor(column);
  const products = [own, ...other].reduce<Term[]>(
    (sofar, factor) => [...sofar, [factor], ...sofar.map((term) => [...term, factor])],
    [],
  );
  return withTerms(form, [...terms, ...products]);
}

export const withoutTerm = (form: StudyForm, term: Term): StudyForm =>
  withTerms(
    form,
    termsOf(form).filter((other) => termText(other) !== termText(term)),
  );

/** Each column that the formula reads, once and as it is. */
export const withPlainColumns = (form: StudyForm): StudyForm => ({
  ...withTerms(
    form,
    usedCandidates(form).map((candidate) => [plainFactor(candidate)]),
    false,
  ),
  formula: null,
});
