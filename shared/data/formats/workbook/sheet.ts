import { asShown, withoutMidnight, type NumberFormat } from './number-formats.ts';
import { isOn, Runs, unescaped, walk, type Attributes } from './xml.ts';

export const UNCOMPUTED = '#formula never computed';

export type Cell = string | number | undefined;

export interface SheetRow {
  /** Counted from 1. */
  line: number;
  cells: Cell[];
  hidden: boolean;
  /** Its numbers all come from formulas, and one of those sums up its own column. */
  summary: boolean;
}

/** Lines count from 1 and columns from 0. Both ends belong to it. */
export interface Range {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

export interface Grid {
  /** Those that hold something, in order. */
  rows: SheetRow[];
  width: number;
  /** Cells that hold something. */
  size: number;
  merges: Range[];
  hiddenColumns: Pick<Range, 'left' | 'right'>[];
  /** By column, how many cells are of each kind that deserves a word. */
  tallies: Record<'error' | 'duration', Map<number, number>>;
}

/** What the sheets of a workbook have in common. */
export interface Common {
  strings: string[];
  formats: NumberFormat[];
  from1904: boolean;
  /** The file asks to be computed when it is opened, as a program's output does. */
  computesOnLoad: boolean;
  /** Counts cells against the limit, and throws beyond it. */
  spend(cells: number): void;
}

/** An empty row costs as much as several cells. */
const LEAST_WIDTH = 8;
const MOST_COLUMNS = 16_384;
const COLUMN_SUMMARY =
  /^(?:_xlfn\.)?(?:SUM|SUBTOTAL|AVERAGE|MEDIAN|MIN|MAX|COUNTA?|STDEV[.\w]*)\((?:\d+,)?\$?([A-Z]{1,3})\$?\d+:\$?\1\$?\d+\)$/;

function columnOf(letters: string): number {
  let column = 0;
  for (let at = 0; at < letters.length; at++) column = column * 26 + letters.charCodeAt(at) - 64;
  return column - 1;
}

function placeOf(address: string): { line: number; column: number } {
  const [, letters, digits] = /^\$?([A-Z]{1,3})\$?(\d+)$/.exec(address) ?? [];
  if (!letters) throw new Error('A cell has no valid address.');
  return { line: Number(digits), column: columnOf(letters) };
}

export function rangeOf(reference: string): Range {
  const [first, last = first] = reference.split(':', 2).map(placeOf);
  return { top: first.line, bottom: last.line, left: first.column, right: last.column };
}

/** Cells that are only styled cost nothing, however far out they lie. Throws where the sheet is damaged. */
export function readGrid(xml: string, common: Common): Grid {
  const reader = new GridReader(common);
  walk(xml, {
    open: (tag, attributes) => reader.open(tag, attributes),
    close: (tag, text) => reader.close(tag, text),
  });
  return reader.finish();
}

class GridReader {
  readonly #grid: Grid = {
    rows: [],
    width: 0,
    size: 0,
    merges: [],
    hiddenColumns: [],
    tallies: { error: new Map(), duration: new Map() },
  };
  readonly #runs = new Runs();
  #row: SheetRow = { line: 0, cells: [], hidden: false, summary: false };
  #hasTypedNumber = false;
  #column = -1;
  #cell: Attributes = {};
  #value?: string;
  #formula?: string;
  #spent = 0;
  /** The formulas so far, for as long as each has given 0. */
  #zeros?: [Cell[], number][];

  constructor(private readonly common: Common) {
    if (common.computesOnLoad) this.#zeros = [];
  }

  open(tag: string, attributes: Attributes): void {
    const { r, hidden } = attributes;
    if (tag === 'c') {
      const place = r ? placeOf(r) : { line: 0, column: this.#column + 1 };
      if (place.column <= this.#column) throw new Error('Cells are out of order.');
      this.#row.line = Math.max(this.#row.line, place.line);
      this.#column = place.column;
      this.#cell = attributes;
      this.#value = this.#formula = undefined;
    } else if (tag === 'row') {
      const line = r ? Number(r) : this.#row.line + 1;
      if (!(Number.isInteger(line) && line > this.#row.line)) throw new Error('Rows are out of order.');
      this.#row = { line, cells: [], hidden: isOn(hidden) || attributes.ht === '0', summary: false };
      [this.#column, this.#hasTypedNumber] = [-1, false];
    } else if (tag === 'mergeCell' && attributes.ref) {
      this.#grid.merges.push(rangeOf(attributes.ref));
    } else if (tag === 'col' && isOn(hidden) && this.#grid.hiddenColumns.length < MOST_COLUMNS) {
      this.#grid.hiddenColumns.push({ left: Number(attributes.min) - 1, right: Number(attributes.max) - 1 });
    }
  }

  close(tag: string, text: string): void {
    if (tag === 'v') this.#value = text;
    else if (tag === 'c') this.#keep(this.#content());
    else if (tag === 'f') this.#formula = text;
    else if (tag === 'is') this.#value = this.#runs.take();
    else if (tag !== 'row') this.#runs.close(tag, text);
    else if (this.#row.cells.length > 0) {
      this.#row.summary &&= !this.#hasTypedNumber;
      this.#grid.rows.push(this.#row);
    }
  }

  finish(): Grid {
    // Some programs write 0 for every formula, and leave the computing to the spreadsheet.
    for (const [cells, column] of this.#zeros ?? []) cells[column] = UNCOMPUTED;
    return this.#grid;
  }

  #content(): Cell {
    const [value, { t: type = 'n', s: style = '0' }] = [this.#value, this.#cell];
    const { strings, formats, from1904 } = this.common;
    if (!value) {
      const isEmptyText = type === 'str' && value === '';
      return this.#formula === undefined || isEmptyText ? undefined : UNCOMPUTED;
    }
    if (type === 'e') return void this.#tally('error');
    if (type === 'b') return isOn(value) ? 'TRUE' : 'FALSE';
    if (type === 'd') return withoutMidnight(value);
    if (type === 'str') return unescaped(value).trim();
    if (type === 'inlineStr') return value.trim();
    const number = Number(value);
    if (type === 's') {
      if (strings[number] === undefined) throw new Error('A shared string is lacking.');
      return strings[number];
    }
    const format = formats[Number(style)];
    if (!Number.isFinite(number)) return value;
    if (this.#formula === undefined) this.#hasTypedNumber = true;
    if (format?.kind === 'duration') this.#tally('duration');
    return format ? asShown(number, format, from1904) : number;
  }

  #keep(content: Cell): void {
    if (content === undefined || content === '') return;
    const [grid, row, column] = [this.#grid, this.#row, this.#column];
    grid.width = Math.max(grid.width, column + 1);
    const extent = row.line * Math.max(grid.width, LEAST_WIDTH);
    this.common.spend(extent - this.#spent);
    this.#spent = extent;
    row.cells[column] = content;
    grid.size += 1;
    if (this.#formula === undefined) return;
    const summed = COLUMN_SUMMARY.exec(this.#formula)?.[1];
    if (summed && columnOf(summed) === column) row.summary = true;
    else if (this.#value === '0') this.#zeros?.push([row.cells, column]);
    else if (this.#value) this.#zeros = undefined;
  }

  #tally(kind: keyof Grid['tallies']): void {
    const tally = this.#grid.tallies[kind];
    tally.set(this.#column, (tally.get(this.#column) ?? 0) + 1);
  }
}
