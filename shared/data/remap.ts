import type { Notice } from '#shared/errors.ts';
import { listed } from '#shared/wording.ts';
import { cellOf, columnOfCells, type Cell } from './row-by-row/cells.ts';
import { remarksLeft } from './cells/remarks.ts';
import { daysIn, withDays } from './dates/each.ts';
import { copyOf } from './sparse.ts';
import { cellText, dateText, levelKey, matchKey, rowsIn, type Column, type Table } from './table.ts';

/** A peer's own names for things, and the study's. Entries that match nothing in a table are passed over. */
export interface Remapping {
  columns?: { from: string; to: string }[];
  /** `column` is the name after `columns` has been applied. An empty `to` makes the cells missing. */
  levels?: { column: string; from: string; to: string }[];
}

/** Renames columns and recodes levels. Columns that are not recoded share the table's memory. */
export function remapTable(table: Table, { columns = [], levels = [] }: Remapping): Table {
  const present = new Set(table.columns.map(({ name }) => matchKey(name)));
  const renames = new Map(
    columns.filter(({ from }) => present.has(matchKey(from))).map(({ from, to }) => [matchKey(from), to]),
  );
  const taken = new Set([...renames.values()].map(matchKey));

  const remap = (column: Column): Column => {
    const key = matchKey(column.name);
    const name = renames.get(key) ?? (taken.has(key) ? `${column.name} (replaced)` : column.name);
    const changes = levels.filter((change) => matchKey(change.column) === matchKey(name));
    const former = name === column.name ? column.formerNames : [...(column.formerNames ?? []), column.name];
    const names = { name, ...(former && { formerNames: former }) };
    if (changes.length === 0) return name === column.name ? column : copyOf(column, names);
    const mapping = new Map(changes.map(({ from, to }) => [levelKey(from), to.trim()]));
    const cells = (table.statement ? recodeEach : recode)({ ...column, name }, mapping);
    const recoded = table.statement || staysDated(column, mapping) ? redated(cells, column) : cells;
    return {
      ...recoded,
      ...names,
      ...(column.label && { label: column.label }),
      remarks: remarksLeft(column, recoded, mapping),
    };
  };
  return { ...table, columns: table.columns.map(remap) };
}

/** Where a remapping turns two values that a table holds into one, as a recode meant for another file does. */
export function mergesOf(table: Table, { columns, levels = [] }: Remapping): Notice[] {
  return remapTable(table, { columns }).columns.flatMap((column) => {
    const own = levels.filter((change) => matchKey(change.column) === matchKey(column.name));
    if (own.length === 0) return [];
    const changes = new Map(own.map(({ from, to }) => [levelKey(from), to.trim()]));
    const cells = new Set<string>();
    for (let row = 0; row < table.rows; row++) cells.add(cellText(column, row));
    const targets = new Map([...changes.values()].filter(Boolean).map((to) => [levelKey(to), to]));
    return [...targets].flatMap(([key, to]) => {
      const merged = [...cells].filter((cell) => levelKey(changes.get(levelKey(cell)) ?? cell) === key);
      if (merged.length < 2) return [];
      return { message: `The recode merges ${listed(merged.sort())} of "${column.name}" into "${to}".` };
    });
  });
}

/** The columns that a remapping names and the table lacks. */
export function lackedBy(table: Table, { columns = [], levels = [] }: Remapping): string[] {
  const lacks = (from: Table) => (name: string) =>
    !from.columns.some((column) => matchKey(column.name) === matchKey(name));
  return [
    ...columns.map(({ from }) => from).filter(lacks(table)),
    ...levels.map(({ column }) => column).filter(lacks(remapTable(table, { columns }))),
  ];
}

/** The remapping, followed by changes to the levels that it gives one column. */
export function withRecodes(
  remapping: Remapping,
  column: string,
  changes: readonly [from: string, to: string][],
): Remapping {
  const { levels = [] } = remapping;
  const earlier = levels.filter((entry) => matchKey(entry.column) === matchKey(column));
  const next = new Map(changes.map(([from, to]) => [levelKey(from), to]));
  const followed = levels.map((entry) =>
    earlier.includes(entry) ? { ...entry, to: next.get(levelKey(entry.to)) ?? entry.to } : entry,
  );
  const added = changes.filter(([from]) => !earlier.some((entry) => levelKey(entry.from) === levelKey(from)));
  return { ...remapping, levels: [...followed, ...added.map(([from, to]) => ({ column, from, to }))] };
}

const isDated = (column: Column): boolean => column.type === 'numeric' && column.date !== undefined;

/** Dates that are given names, as visits may be, become levels. */
const staysDated = (column: Column, changes: Map<string, string>): boolean =>
  isDated(column) && [...changes.values()].every((to) => to === '' || !Number.isNaN(daysIn(to)));

/** A date that a recode left alone keeps its day, whatever order it was read in. */
function redated(recoded: Column, own: Column): Column {
  return withDays(recoded, (text, row) =>
    own.type === 'numeric' && !Number.isNaN(own.values[row]) && dateText(own, row) === text
      ? own.values[row]
      : daysIn(text),
  );
}

/** Leaves every other cell as it is spelled. */
function recodeEach(column: Column, changes: Map<string, string>): Column {
  const cells = Array.from({ length: rowsIn(column) }, (_, row): Cell => {
    const own = cellText(column, row);
    return cellOf(own && (changes.get(levelKey(own)) ?? own));
  });
  return { ...columnOfCells(column.name, cells), unsuitable: column.unsuitable, doubt: column.doubt };
}

/** The type follows the result: yes and no mapped to 1 and 0 make a numeric column, and the reverse. */
function recode(column: Column, changes: Map<string, string>): Column {
  const levels: string[] = [];
  const codeOfKey = new Map([['', -1]]);
  const codeOfCell = new Map<string, number>();
  const encode = (cell: string): number => {
    const level = changes.get(levelKey(cell)) ?? cell;
    const code = codeOfKey.get(levelKey(level)) ?? levels.push(level) - 1;
    codeOfKey.set(levelKey(level), code);
    codeOfCell.set(cell, code);
    return code;
  };
  const codes = Int32Array.from({ length: rowsIn(column) }, (_, row) => {
    const cell = cellText(column, row);
    return cell === '' ? -1 : (codeOfCell.get(cell) ?? encode(cell));
  });

  const { name, unsuitable, doubt } = column;
  const numbers = levels.map(Number);
  const isWord = (level: string): boolean => !Number.isFinite(Number(level));
  const gainsWords = [...changes].some(([from, to]) => !isWord(from) && isWord(to));
  if (levels.some(isWord) && (column.type === 'text' || isDated(column) || gainsWords)) {
    return { name, unsuitable, doubt, type: 'text', levels, codes };
  }
  const strays = new Map<number, string>();
  const values = Float64Array.from(codes, (code, row) => {
    if (code < 0) return NaN;
    if (Number.isFinite(numbers[code])) return numbers[code];
    strays.set(row, levels[code]);
    return NaN;
  });
  return { name, unsuitable, doubt, type: 'numeric', values, strays };
}
