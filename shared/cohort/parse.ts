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

/** What it takes to derive these columns, and no step that chooses rows. */
export function derivationOf(cohort: Cohort, columns: readonly string[]): Cohort {
  const parse = parserOf(cohort);
  const wanted = new Set(columns.map(matchKey));
  const derive = cohort.derive.toReversed().filter(({ name, expression }) => {
    if (!wanted.has(matchKey(name))) return false;
    for (const column of columnsIn(parse(expression))) wanted.add(matchKey(column.name));
    return true;
  });
  return {
    derive: derive.reverse(),
    include: [],
    types: cohort.types.filter(({ name }) => wanted.has(matchKey(name))),
  };
}
