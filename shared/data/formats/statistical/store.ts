import { Ascii } from '#shared/data/cells/ascii.ts';
import { Cells } from '#shared/data/cells/cells.ts';
import { MissingCodes } from '#shared/data/cells/missing.ts';
import { tidy } from '#shared/data/cells/row.ts';
import { nameOf } from '#shared/data/cells/settle.ts';
import type { ReadOptions } from '#shared/data/options.ts';
import { FixedCells, type Cell } from '#shared/data/row-by-row/cells.ts';
import { matchKey } from '#shared/data/table.ts';

/** What a file says of one column. A reader may complete it after the rows. */
export interface Variable {
  name: string;
  label?: string;
  isText: boolean;
  /** Set for a date: from the stored number to days since 1970. */
  toDays?: (value: number) => number;
  labels?: Map<Cell, string>;
  /** Whether the file declares a value missing. */
  isMissing?: (value: Cell) => boolean;
  /** Set where the stored numbers are keys to texts. */
  texts?: Map<number, string>;
  isRowName?: boolean;
}

const textBytes = new Ascii();

/** One column's cells. Text goes where a text file's would, so that it is read alike. */
export class Store {
  /** Narrow for a labelled variable while its values fit, so that its levels can take their place. */
  values: Float64Array | Float32Array;
  /** Text that must wait for its labels or its name. */
  readonly held?: string[];
  #capacity = 0;
  #cells?: Cells | FixedCells;

  constructor(
    readonly variable: Variable,
    private readonly options: ReadOptions,
  ) {
    const { isText, name, labels, isMissing } = variable;
    this.values = labels ? new Float32Array() : new Float64Array();
    if (isText && (!name || labels || isMissing)) this.held = [];
  }

  get name(): string {
    return nameOf(tidy(this.variable.name), 0, { header: true });
  }

  get asCodes(): boolean {
    return this.options.codes?.some((coded) => matchKey(coded) === matchKey(this.name)) ?? false;
  }

  get cells(): Cells | FixedCells {
    if (this.#cells) return this.#cells;
    const { name, options } = this;
    // Days since 1970 are no number that the user has seen, so no option means them.
    const isDate = Boolean(this.variable.toDays);
    const [missing, asCodes] = [new MissingCodes(isDate ? {} : options, name), !isDate && this.asCodes];
    return (this.#cells = options.rowByRow
      ? new FixedCells(name, options, missing, asCodes)
      : new Cells(this.#capacity, missing, asCodes));
  }

  grow(capacity: number): void {
    this.#capacity = capacity;
    if (this.#cells instanceof Cells) this.#cells.grow(capacity);
    if (this.variable.isText) return;
    const larger = new (this.values instanceof Float32Array ? Float32Array : Float64Array)(capacity);
    larger.set(this.values);
    this.values = larger;
  }

  widen(): Float64Array {
    return this.values instanceof Float64Array ? this.values : (this.values = new Float64Array(this.values));
  }

  addNumber(row: number, value: number): void {
    this.values[row] = value;
    if (this.values[row] !== value && !Number.isNaN(value)) this.widen()[row] = value;
  }

  addText(row: number, text: string): void {
    if (this.held) this.held.push(text);
    else this.put(row, text);
  }

  /** Rows must come in order. */
  put(row: number, cell: Cell): void {
    const { cells } = this;
    const given = typeof cell === 'string' || Number.isFinite(cell) ? cell : wordFor(cell);
    if (cells instanceof FixedCells) cells.add(typeof given === 'string' ? tidy(given) : given);
    else if (typeof given === 'number') cells.addNumber(row, given, 0);
    // Only what may be a plain number needs its bytes.
    else if (given.charCodeAt(0) > 57) cells.add(row, given, NO_DIGITS, 0, given.length);
    else cells.add(row, given, textBytes.of(given), 0, given.length);
  }
}

const NO_DIGITS = new Uint8Array(1);

const wordFor = (value: number): string => (Number.isNaN(value) ? '' : value > 0 ? 'Inf' : '-Inf');
