import { matchKey } from '#shared/data/table.ts';
import type { Variable } from '#shared/formula/variables.ts';
import { listed } from '#shared/wording.ts';
import { formulaOf, termText } from './formula.ts';
import type { Study } from './schema.ts';

type Predictors = Pick<Study, 'formula' | 'features'>;

const labelOf = (term: readonly Variable[]): string => term.map(({ label }) => label).join(':');

/** Neither spaces nor the order of a product make another term. */
const termKey = (name: string): string =>
  `term ${matchKey(name).replace(/[\s`]/g, '').split(':').sort().join(':')}`;
const columnKey = (name: string): string => `column ${matchKey(name)}`;
const keysOfName = (name: string): string[] => [columnKey(name), termKey(name)];

/** A column names the terms made from it alone. A product goes by its own label, so its factors can be unpenalised without it. */
function keysOfTerm(term: readonly Variable[]): string[] {
  const columns = new Set(term.flatMap(({ columns }) => columns.map(({ name }) => columnKey(name))));
  const isPlain = term.length === 1 && term[0].kind === 'column';
  return [
    ...(columns.size === 1 ? columns : []),
    ...(isPlain ? [] : [termKey(labelOf(term)), termKey(termText(term))]),
  ];
}

/** For each term of the formula, in the order of `Encoding.groups`: whether these names cover it. */
export function unpenalisedTerms(
  { formula, features }: Predictors,
  names: readonly string[] = [],
): boolean[] {
  if (names.length === 0) return [];
  const keys = new Set(names.flatMap(keysOfName));
  return formulaOf(formula, features).terms.map((term) => keysOfTerm(term).some((key) => keys.has(key)));
}

/** What can be left unpenalised: a column for the terms made from it alone, and the label of every other term. */
export function exemptibleNames({ formula, features }: Predictors): string[] {
  const names = formulaOf(formula, features).terms.map((term) => {
    const columns = new Set(term.flatMap(({ columns }) => columns.map(({ name }) => name)));
    return columns.size === 1 ? [...columns][0] : labelOf(term);
  });
  return [...new Set(names)];
}

/** Those of the names that cover no term. */
export function strayNames({ formula, features }: Predictors, names: readonly string[]): string[] {
  const known = new Set(formulaOf(formula, features).terms.flatMap(keysOfTerm));
  return names.filter((name) => !keysOfName(name).some((key) => known.has(key)));
}

export function unpenalisedFault(study: Study): string | undefined {
  const { unpenalised = [], l1, l2, crossValidation } = study;
  if (unpenalised.length === 0) return undefined;
  const [stray] = strayNames(study, unpenalised);
  if (stray !== undefined)
    return `"${stray}" cannot be left unpenalised: the model has no such term. It has ${listed(exemptibleNames(study))}.`;
  if ((l1 > 0 || l2 > 0 || crossValidation) && unpenalisedTerms(study, unpenalised).every(Boolean))
    return 'Every term is unpenalised, so the penalty has nothing to act on. Leave fewer terms unpenalised, or fit with no penalty.';
  return undefined;
}
