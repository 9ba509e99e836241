// The steps behind derived columns, row by row. The guards look at them as at those of a formula.
import { matchKey, type Table } from '#shared/data/table.ts';
import { evaluate, type Scope } from '#shared/formula/evaluate.ts';
import { subExpressionsOf, type SubExpression } from '#shared/formula/parts.ts';
import { finiteAt } from '#shared/formula/quantity.ts';
import { columnsIn, parseSyntax, type Syntax } from '#shared/formula/syntax.ts';
import { scopeOf } from './scope.ts';

export interface Step extends Omit<SubExpression, 'tree' | 'isDirect'> {
  /** NaN where it has no value, or a cell awaits the mean. That of a knot is the row's side. */
  at(row: number): number;
}

/** A row on a knot adds nothing to the pieces on either side, so it covers nobody there. */
export const sideOf = (offset: number): number => (offset > 0 ? 1 : offset < 0 ? 0 : NaN);

/** Nothing for a part that is text: the conditions that choose it are steps, and its levels are counted. */
export function stepOf(part: SubExpression, scope: Scope): Step[] {
  const value = evaluate(part.tree, scope);
  if (value.type === 'text' || value.type === 'open') return [];
  const at = finiteAt(value.at, scope);
  return [{ ...part, at: part.isKnot ? (row) => sideOf(at(row)) : at }];
}

/** The expressions of these columns, as far as they are derived, and of all that those use. In the plan's order. */
export function definitionsBehind(table: Table, names: readonly string[]): Map<string, Syntax> {
  const wanted = new Set(names.map(matchKey));
  const found: [string, Syntax][] = [];
  for (const { name, derivation } of table.columns.toReversed()) {
    if (!derivation || !wanted.has(matchKey(name))) continue;
    const tree = parseSyntax(derivation.expression, undefined, false);
    for (const use of columnsIn(tree)) wanted.add(matchKey(use.name));
    found.push([name, tree]);
  }
  return new Map(found.reverse());
}

export const scopeBehind = (table: Table): Scope =>
  scopeOf(
    table,
    table.columns.flatMap(({ derivation }) => derivation?.types ?? []),
  );

/** Every step by which these columns were derived, by the table's rows. A column of the file has none. */
export function stepsBehind(table: Table, names: readonly string[]): Step[] {
  const scope = scopeBehind(table);
  return subExpressionsOf([], definitionsBehind(table, names)).flatMap((part) => stepOf(part, scope));
}
