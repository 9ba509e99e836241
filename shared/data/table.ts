import type { Fault, Notice } from '#shared/errors.ts';
import { copyOf, lengthOf, NO_CELLS, placeOf, sheetOf, sparseOf, valueAt } from './sparse.ts';

/** Why a column is no use as a feature, and is left out unless asked for. */
export type Unsuitable = 'identifier' | 'date' | 'free text' | 'numbers with a unit' | 'duplicate name';

export type Use = 'numeric' | 'categorical';

/** Worded to follow the column's name. */
export interface ColumnRemark extends Notice {
  /** Set where it matters under one use of the column only. */
  use?: Use;
}

/** Why an expression has no value in a row. */
export interface RowFault {
  column: string;
  /** The step that leaves the finite numbers, in words. Without one, the column's cell is no number. */
  step?: string;
}

/** How a column was computed from others of its table. */
export interface Derivation {
  expression: string;
  /** How the file's own columns were read for it. */
  types: readonly { name: string; type: Column['type'] }[];
  isCondition: boolean;
  /** By row index. The first is also the column's `doubt`, so they matter only if it is used. */
  faults: Map<number, RowFault>;
}

/** What is known of a column without its cells. */
export interface Declaration {
  name: string;
  /** binary: two numbers only · binary text: two words at most. Absent if nothing is known. */
  type?: 'numeric' | 'binary' | 'text' | 'binary text';
  levels?: string[];
  range?: [number, number];
}

interface ColumnBase {
  /** Trimmed, in the file's own spelling. Compare names with `matchKey`. */
  name: string;
  /** What it was called before each renaming. A site's limits hold under these too. */
  formerNames?: string[];
  /** What a statistical file says that it holds, as in "Systolic blood pressure". */
  label?: string;
  unsuitable?: Unsuitable;
  /** Set where the file can be read in two ways. It matters only if the column is used: then it is an error. */
  doubt?: Fault & Pick<ColumnRemark, 'use'>;
  /** Worth a look if the column is used. */
  remarks?: ColumnRemark[];
  derivation?: Derivation;
  /** Set in a table of declared columns, which has no rows. */
  declared?: Declaration;
}

/** A column of numbers. One with no value at all is numeric too. */
export interface NumericColumn extends ColumnBase {
  type: 'numeric';
  /** NaN where the cell is missing or a stray. To read it writes out a column that is held as in `sparse.ts`. */
  values: Float64Array;
  /** Cells that are neither a number nor missing, by row index. They matter only if the column is used. */
  strays: Map<number, string>;
  /** Set if the values are days since 1970-01-01, with a time of day as their fraction. */
  date?: {
    /** How a text file wrote some of them, for use as categories. Any other is written as in ISO 8601. */
    spellings?: ReadonlyMap<number, string>;
  };
  /** By row index, how a date was written where its value alone does not tell. */
  written?: Map<number, string>;
}

export interface TextColumn extends ColumnBase {
  type: 'text';
  /** One spelling for each `levelKey`. Past `LIMITS.spellings`, all further values share one last level. */
  levels: string[];
  /** Indices into `levels`; -1 where the cell is missing. */
  codes: Int32Array;
  /** The order that `cut` gave its levels, whether they occur or not. */
  order?: string[];
}

export type Column = NumericColumn | TextColumn;

/** What a fixed reading rests on. It is for the peer's eyes. */
export interface Statement {
  /** The choices, in words. */
  choices: string;
  /** The rows that were left out, and the like. */
  remarks: Notice[];
}

/** A file as read: what a peer calls its shard. */
export interface Table {
  /** The file's name, for messages. */
  name: string;
  rows: number;
  columns: Column[];
  /** For each row, its line in the file or its row in the sheet, counted from 1. */
  lines: Uint32Array;
  /** True for LIBSVM, where a numbered column that the file never mentions holds zeros. */
  sparse: boolean;
  /** Set if it was read row by row. Its levels then keep every spelling. */
  statement?: Statement;
  /** The table as read, if this one has columns derived from it or only some of its rows. */
  origin?: Table;
}

/** Names and levels are the same if their keys are: case, padding and Unicode form do not count. */
export function matchKey(text: string): string {
  if (/^[a-z\d_.]*$/.test(text)) return text;
  return text.normalize('NFKC').trim().replace(/\s+/g, ' ').toLowerCase();
}

const TRUTH_KEYS = new Map([
  ['true', 'yes'],
  ['false', 'no'],
]);

/** As `matchKey`, but `1.0` is also `1`, `TRUE` is `yes` and `FALSE` is `no`. */
export function levelKey(text: string): string {
  const key = matchKey(text);
  // Long codes keep their digits, which a float would lose.
  if (/^(?!\d{16,}$)[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,2})?$/.test(key)) return String(Number(key));
  return TRUTH_KEYS.get(key) ?? key;
}

/** Consecutive rows, sharing the table's memory. */
export function sliceTable(table: Table, from: number, to: number, name: string): Table {
  const moved = (byRow: Map<number, string>): Map<number, string> =>
    new Map([...byRow].filter(([row]) => row >= from && row < to).map(([row, text]) => [row - from, text]));
  const within = (cells = NO_CELLS): number => placeOf(cells.rows, to) - placeOf(cells.rows, from);
  const [sheet, pool] = [
    sheetOf(to - from),
    new Int32Array(table.columns.reduce((sum, each) => sum + within(sparseOf(each)), 0)),
  ];
  let used = 0;
  const slice = (column: Column): Column => {
    const cells = sparseOf(column);
    if (cells) {
      const [first, end] = [from, to].map((row) => placeOf(cells.rows, row));
      const rows = pool.subarray(used, (used += end - first));
      for (let at = 0; at < rows.length; at++) rows[at] = cells.rows[first + at] - from;
      return copyOf(column, {}, [{ rows, values: cells.values.subarray(first, end) }, sheet]);
    }
    if (column.type === 'text') return { ...column, codes: column.codes.subarray(from, to) };
    return {
      ...column,
      values: column.values.subarray(from, to),
      strays: moved(column.strays),
      ...(column.written && { written: moved(column.written) }),
    };
  };
  return {
    ...table,
    name,
    rows: to - from,
    columns: table.columns.map(slice),
    lines: table.lines.subarray(from, to),
  };
}

/** Cuts a table into runs of consecutive rows whose sizes differ by one at most. */
export function splitTable(table: Table, parts: number): Table[] {
  const edge = (part: number): number => Math.floor((part * table.rows) / parts);
  return Array.from({ length: parts }, (_, part) =>
    sliceTable(table, edge(part), edge(part + 1), `${table.name} (part ${part + 1})`),
  );
}

export const rowsIn = (column: Column): number =>
  column.type === 'text' ? column.codes.length : lengthOf(column);

export const DAY_MS = 86_400_000;

/** Days since 1970 in ISO 8601, with a time unless it is midnight. */
export const isoDate = (days: number): string =>
  new Date(Math.round(days * DAY_MS)).toJSON()?.replace(/(T00:00:00)?\.000Z$|Z$/, '') ?? String(days);

/** A filled cell as it was written, or else in ISO 8601, if it is a date. */
export const dateText = (column: NumericColumn, row: number): string | undefined =>
  column.written?.get(row) ??
  (column.date && (column.date.spellings?.get(column.values[row]) ?? isoDate(column.values[row])));

/** A cell as it was understood; empty where it is missing. */
export function cellText(column: Column, row: number): string {
  if (column.type === 'text') return column.levels[column.codes[row]] ?? '';
  const value = valueAt(column, row);
  return Number.isNaN(value) ? (column.strays.get(row) ?? '') : (dateText(column, row) ?? String(value));
}
