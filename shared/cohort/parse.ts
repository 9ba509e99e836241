import { matchKey } from '#shared/data/table.ts';
import { columnsIn, parseSyntax, type Syntax } from '#shared/formula/syntax.ts';
import type { Cohort } from './cohort.ts';

/** Reads checked expressions, with each name in the cohort's spelling, which is the same at every site. */
export function parserOf({ derive, types }: Cohort): (expression: string) => Syntax {
  const names = new Map([...types, ...derive].map(({ name }) => [matchKey(name), name]));
  return (expression) => parseSyntax(expression, (name) => names.get(matchKey(name)) ?? name, false);
}

/** The file's own columns behind some columns, derived or not, and behind some expressions. */
export function columnsRead(
  cohort: Cohort,
  { columns = [], expressions = [] }: { columns?: readonly string[]; expressions?: readonly string[] },
): string[] {
  const parse = parserOf(cohort);
  const namesIn = (expression: string): string[] => columnsIn(parse(expression)).map(({ name }) => name);
  const read = new Map([...columns, ...expressions.flatMap(namesIn)].map((name) => [matchKey(name), name]));
  for (const { name, expression } of cohort.derive.toReversed())
    if (read.delete(matchKey(name)))
      for (const input of namesIn(expression)) read.set(matchKey(input), input);
  return [...read.values()];
}
