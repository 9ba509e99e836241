// Turns the steps that a user wrote into a cohort, which also says how every site reads their columns.
import { matchKey, type Column, type Table } from '#shared/data/table.ts';
import { columnsIn, FormulaError, nodesOf, operandsOf, type ColumnUse } from '#shared/formula/syntax.ts';
import { isEmpty, isIndex } from '#shared/study/columns.ts';
import { isNumeral } from '#shared/study/levels.ts';
import { sightingsOf } from '#shared/study/sightings.ts';
import { checkCohort, parseSteps, valuesOf, within, type Parsed } from './check.ts';
import type { Cohort } from './cohort.ts';

interface Usage {
  type: Column['type'];
  use: ColumnUse;
  step: Parsed;
}

/** By column, its first use that asks for numbers or for text. */
function usagesIn(steps: readonly Parsed[]): Map<string, Usage> {
  const usages = new Map<string, Usage>();
  valuesOf(steps, (use, step) => ({
    type: 'open',
    usedAs: (type) => usages.has(use.name) || usages.set(use.name, { type, use, step }),
  }));
  return usages;
}

/** The columns of which more is asked than whether a cell is missing. */
function valuedIn(steps: readonly Parsed[]): Set<string> {
  const nodes = steps.flatMap(({ tree }) => nodesOf(tree));
  const tested = new Set(
    nodes.flatMap((node) => (node.kind === 'call' && node.name === 'is.na' ? operandsOf(node) : [])),
  );
  return new Set(nodes.flatMap((node) => (node.kind === 'column' && !tested.has(node) ? node.name : [])));
}

/** Refuses a use that no file at hand can serve. A file that differs from the others has a fault of its own. */
function checkUsage({ type, use, step }: Usage, filled: readonly Column[]): void {
  if (filled.length === 0) return;
  const isWords = (column: Column): boolean => column.type === 'text' && !column.levels.some(isNumeral);
  const isNumbers = (column: Column): boolean => column.type === 'numeric' && column.strays.size === 0;
  const quotesCode = nodesOf(step.tree).some((node) => node.kind === 'text' && isNumeral(node.value));
  const fault =
    type === 'numeric'
      ? filled.every(isWords) &&
        'text, and is used as a number. Compare it by ==, != or %in% with text in quotes.'
      : filled.every(isNumbers) && !quotesCode && 'numbers, and is used as text. Compare it with numbers.';
  within(step, () => {
    if (fault) throw new FormulaError(`"${use.name}" holds ${fault}`, use);
  });
}

/**
 * A column is read as its use asks, and else as the tables hold it. With no table, any name may be a column.
 * @param isPrivate whether no cell may decide if the steps are accepted
 */
export function draftCohort(
  given: { derive: Readonly<Record<string, string>>; include: readonly string[]; filters: readonly string[] },
  tables: readonly Table[],
  isPrivate: boolean,
): Cohort {
  const derive = Object.entries(given.derive).map(([name, expression]) => ({ name, expression }));
  const include = [...given.include];
  const seen = sightingsOf(tables);
  const spellings = new Map([...seen].map(([key, [{ column }]]) => [key, column.name]));
  const known = [...spellings.values()];
  const spellingOf = (name: string): string | undefined => {
    const mayExist = tables.length === 0 || (isIndex(name) && tables.some(({ sparse }) => sparse));
    if (mayExist && !spellings.has(matchKey(name))) spellings.set(matchKey(name), name);
    return spellings.get(matchKey(name));
  };
  const steps = parseSteps({ derive, include }, given.filters, spellingOf, known);
  const [usages, valued] = [usagesIn(steps), valuedIn(steps)];

  const read = new Set(steps.flatMap(({ tree }) => columnsIn(tree).map(({ name }) => name)));
  for (const { name } of derive) read.delete(name);
  const types = [...read].map((name): Cohort['types'][number] => {
    const filled = (seen.get(matchKey(name)) ?? []).flatMap(({ column }) => (isEmpty(column) ? [] : column));
    const usage = usages.get(name);
    if (usage && !isPrivate) checkUsage(usage, filled);
    // Any cell can be read as text.
    const isText = !valued.has(name) || filled.some(({ type }) => type === 'text');
    return { name, type: usage?.type ?? (isText ? 'text' : 'numeric') };
  });
  const cohort = { derive, include, types };
  checkCohort(cohort, given.filters);
  return cohort;
}
