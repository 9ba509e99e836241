// Columns that are mostly 0. They read as any other, but whoever asks for `values` has them written out in full.
import { withMemory } from '#shared/memory.ts';

/** The cells that are not 0, by rising row. A missing cell is among them. */
export interface SparseCells {
  rows: Int32Array;
  values: Float64Array;
}

export const NO_CELLS: SparseCells = { rows: new Int32Array(), values: new Float64Array() };

/** With a larger share of cells that are not 0, the full table is as fast. */
export const SPARSE_SHARE = 0.1;

/** What the columns of one table share. `written` counts the cells of those that were written out. */
export interface Sheet {
  rows: number;
  written: number;
}

interface Holder {
  readonly values: Float64Array;
  /** Hidden from a spread, which takes `values` in its place. */
  [HELD]?: { cells?: SparseCells; full?: Float64Array; sheet: Sheet };
}

const HELD = Symbol('sparse cells');

export const sheetOf = (rows: number): Sheet => ({ rows, written: 0 });

const WRITTEN_OUT: PropertyDescriptor = {
  enumerable: true,
  get(this: Holder): Float64Array {
    const held = this[HELD]!;
    const { cells, sheet } = held;
    if (!cells) return held.full!;
    const what = 'This step reads every cell of a sparse table. Written out, they';
    const full = withMemory(8 * (sheet.written += sheet.rows), what, () => new Float64Array(sheet.rows));
    cells.rows.forEach((row, at) => (full[row] = cells.values[at]));
    // The caller may now change them.
    held.cells = undefined;
    return (held.full = full);
  },
  set(this: Holder, full: Float64Array): void {
    Object.assign(this[HELD]!, { cells: undefined, full });
  },
};

export function withSparse<T extends object>(
  rest: T,
  cells: SparseCells,
  sheet: Sheet,
): T & { values: Float64Array } {
  Object.defineProperty(rest, HELD, { value: { cells, sheet } });
  return Object.defineProperty(rest, 'values', WRITTEN_OUT) as T & { values: Float64Array };
}

export const sparseOf = (column: object): SparseCells | undefined => (column as Holder)[HELD]?.cells;

/** Enough to find a missing or a large cell by. */
export const storedValues = (column: Holder): Float64Array => sparseOf(column)?.values ?? column.values;

export const lengthOf = (column: Holder): number =>
  sparseOf(column) ? column[HELD]!.sheet.rows : column.values.length;

/** The first place with this row or a later one. */
export function placeOf(rows: Int32Array, row: number): number {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rows[middle] < row) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function cellIn({ rows, values }: SparseCells, row: number): number {
  const at = placeOf(rows, row);
  return rows[at] === row ? values[at] : 0;
}

export function valueAt(column: Holder, row: number): number {
  const cells = sparseOf(column);
  return cells ? cellIn(cells, row) : column.values[row];
}

/** A spread that writes no sparse column out. `cells` replaces those of one that is sparse. */
export function copyOf<T extends object>(column: T, changes: Partial<T>, replaced?: [SparseCells, Sheet]): T {
  const held = (column as Holder)[HELD];
  if (!held?.cells) return { ...column, ...changes };
  const copy = {} as T;
  for (const key in column) if (key !== 'values') copy[key] = column[key];
  return withSparse(Object.assign(copy, changes), ...(replaced ?? [held.cells, held.sheet]));
}

const placings = new WeakMap<Int32Array, Int32Array>();

/** By row of a table: its place among some of its rows, or −1. */
export function placesAmong(rows: Int32Array): Int32Array {
  let places = placings.get(rows);
  if (!places) {
    places = new Int32Array(1 + rows.reduce((most, row) => Math.max(most, row), -1)).fill(-1);
    for (let at = 0; at < rows.length; at++) places[rows[at]] = at;
    placings.set(rows, places);
  }
  return places;
}

/** Calls back for each cell that is not 0 among some rising rows, with its place among them. */
export function eachNonZero(
  column: Holder,
  rows: Int32Array,
  visit: (place: number, value: number) => void,
): void {
  const cells = sparseOf(column);
  if (!cells) {
    for (let at = 0, { values } = column; at < rows.length; at++)
      if (values[rows[at]] !== 0) visit(at, values[rows[at]]);
    return;
  }
  const places = placesAmong(rows);
  for (let at = 0; at < cells.rows.length && cells.rows[at] < places.length; at++)
    if (places[cells.rows[at]] >= 0) visit(places[cells.rows[at]], cells.values[at]);
}

export function nonZeroAmong(column: Holder, rows: Int32Array): SparseCells {
  const [places, values]: number[][] = [[], []];
  eachNonZero(column, rows, (place, value) => values.push(value) && places.push(place));
  return { rows: Int32Array.from(places), values: Float64Array.from(values) };
}
