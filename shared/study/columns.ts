import { closest, distance } from 'fastest-levenshtein';
import { LIMIT_ADVICE, LIMIT_REMEDIES, parseLimit } from '#shared/data/cells/detection.ts';
import { lengthOf, NO_CELLS, sheetOf, sparseOf, storedValues, withSparse } from '#shared/data/sparse.ts';
import { matchKey, type Column, type NumericColumn, type Table, type Use } from '#shared/data/table.ts';
import { InputError, type Remedy } from '#shared/errors.ts';
import { listed } from '#shared/wording.ts';
import { isNumeral } from './levels.ts';

/** Beyond this a square, summed over rows, leaves the range of the masked sums. */
export const MAX_MAGNITUDE = 1e22;
const LONGEST_QUOTE = 60;

export const isIndex = (name: string): boolean => /^\d{1,7}$/.test(name);

export const isEmpty = (column: Column): boolean =>
  column.type === 'numeric' &&
  column.strays.size === 0 &&
  // Without rows, a column that is declared or derived still stands for the sites' cells.
  !(lengthOf(column) === 0 && (column.declared ?? column.derivation)) &&
  storedValues(column).length === lengthOf(column) &&
  storedValues(column).every(Number.isNaN);

/** Advice for a name that is not among the known ones. */
export function suggestion(name: string, known: readonly string[]): string {
  const keys = known.map(matchKey);
  const nearest = closest(matchKey(name), keys) ?? '';
  const letters = (word: string): string => [...word].sort().join('');
  const edits = distance(matchKey(name), nearest);
  // Two letters that changed places count as two edits.
  const isSwap = edits === 2 && letters(nearest) === letters(matchKey(name));
  const isClose = known.length > 0 && (isSwap || edits <= Math.max(1, name.length / 3));
  return isClose ? `Did you mean "${known[keys.indexOf(nearest)]}"?` : `It has ${listed(known)}.`;
}

/** Looks columns up by name, whatever their case, padding or Unicode form. */
export function columnsNamed(table: Table): (name: string) => Column | undefined {
  const byKey = new Map(table.columns.map((column) => [matchKey(column.name), column]));
  return (name) => byKey.get(matchKey(name));
}

/** As `columnsNamed`, for columns that must be there. */
export function columnFinder(table: Table): (name: string) => Column {
  const find = columnsNamed(table);
  const sheet = sheetOf(table.rows);
  return (name) => {
    const column = find(name);
    if (column) return column;
    if (table.sparse && isIndex(name)) {
      return withSparse({ name, type: 'numeric' as const, strays: new Map() }, NO_CELLS, sheet);
    }
    throw new InputError(
      `${table.name} has no column "${name}". ${suggestion(
        name,
        table.columns.map((known) => known.name),
      )} Correct the name, map a column to it, or leave it out of the study.`,
      `Its file has no column "${name}". It can map one of its own to that name, or the host can leave it out.`,
    );
  };
}

/** The column, unless the file leaves open how to read it for that use. */
export function undoubted(column: Column, use: Use = 'numeric'): Column {
  const { doubt } = column;
  if (doubt && (doubt.use ?? use) === use)
    throw new InputError(doubt.message, doubt.shareable, doubt.remedies);
  return column;
}

export const useOf = ({ type }: { type: string }): Use => (type === 'numeric' ? type : 'categorical');

/** A fault in one cell. Other peers are told the column and the rule, never the cell. */
export function cellError(
  table: Table,
  column: Column,
  row: number,
  cell: string | number,
  rule: string,
  ...remedies: Remedy[]
): InputError {
  return new InputError(
    `${table.name}, row ${table.lines[row]}, column "${column.name}": "${String(cell).slice(0, LONGEST_QUOTE)}" ${rule}`,
    `In its file a cell of column "${column.name}" ${rule}`,
    remedies,
  );
}

/** The last way out, by the setting that it changes. A time or a weight has none. */
const OTHER_WAYS: Partial<Record<string, string>> = {
  categorical: 'make the column categorical',
  loss: 'choose a loss for classes',
};

function notANumberRule([remedy]: readonly Remedy[]): string {
  const other = remedy && 'setting' in remedy && OTHER_WAYS[remedy.setting];
  return `is not a number. Correct the cell, ${other ? '' : 'or '}declare it a missing-value code${other ? `, or ${other}` : ''}.`;
}

export function notANumber(
  table: Table,
  column: Column,
  row: number,
  cell: string,
  ...remedies: Remedy[]
): InputError {
  if (parseLimit(cell))
    return cellError(table, column, row, cell, LIMIT_ADVICE, ...LIMIT_REMEDIES, ...remedies);
  const value = cell && cell.length <= LONGEST_QUOTE ? cell : undefined;
  return cellError(table, column, row, cell, notANumberRule(remedies), { reading: 'na', value }, ...remedies);
}

/** The column, if it holds nothing but usable numbers and missing cells. */
export function numbersOf(table: Table, column: Column, ...remedies: Remedy[]): NumericColumn {
  if (column.type === 'text') {
    const words = column.levels.map((level) => !isNumeral(level));
    const row = Math.max(
      0,
      column.codes.findIndex((code) => words[code]),
    );
    throw notANumber(table, column, row, column.levels[column.codes[row]] ?? '', ...remedies);
  }
  for (const [row, text] of column.strays) throw notANumber(table, column, row, text, ...remedies);
  const values = storedValues(column);
  for (let at = 0; at < values.length; at++) {
    if (Math.abs(values[at]) > MAX_MAGNITUDE) {
      throw cellError(
        table,
        column,
        sparseOf(column)?.rows[at] ?? at,
        values[at],
        `is beyond ±${MAX_MAGNITUDE}. Rescale the column.`,
      );
    }
  }
  return column;
}
