import type { Bytes } from '#shared/data/formats/bytes.ts';
import { checkShape, LIMITS, tooLarge } from '#shared/data/limits.ts';
import type { ReadOptions } from '#shared/data/options.ts';
import type { Notice } from '#shared/errors.ts';
import { BATCH_BYTES, check, part, viewOf, type Input } from './input.ts';
import { Store, type Variable } from './store.ts';
import { Text } from './text.ts';

/** A variable that has its place in records of one length. */
export interface Field extends Variable {
  offset: number;
  width: number;
  /** NaN where it is missing. Absent for text. */
  numberAt?: (view: DataView, at: number) => number;
  /** For text that does not lie in one piece. */
  gather?: (cell: Uint8Array) => Uint8Array;
}

const GROWTH = 16;

/** What a reader fills. */
export class Dataset {
  readonly text: Text;
  readonly notices: Notice[] = [];
  stores: Store[] = [];
  rows = 0;
  /** How many rows the file says that it has, if it does. */
  claimed?: number;
  #fields: Field[] = [];
  #length = 0;
  #capacity = 0;

  constructor(
    readonly file: Bytes,
    readonly options: ReadOptions,
  ) {
    this.text = new Text(file.name, options.encoding);
  }

  checkSize(rows: number, columns: number): void {
    check(rows >= 0 && columns >= 0);
    checkShape(this.file.name, rows, columns);
    if (rows > LIMITS.lines) throw tooLarge(this.file.name, LIMITS.lines, 'rows');
    if (rows * this.#length > LIMITS.bytes) throw tooLarge(this.file.name, LIMITS.bytes, 'unpacked bytes');
  }

  declare(variables: Variable[], rows: number | undefined): void {
    this.checkSize(rows ?? 0, variables.length);
    this.claimed = rows;
    this.stores = variables.map((variable) => new Store(variable, this.options));
  }

  declareRecords(fields: Field[], length: number, rows: number | undefined): void {
    if (length > LIMITS.lineLength) throw tooLarge(this.file.name, LIMITS.lineLength, 'bytes in a row');
    check(length > 0 && fields.every(({ offset, width }) => width > 0 && offset + width <= length));
    check(fields.reduce((sum, { width }) => sum + width, 0) <= length);
    [this.#fields, this.#length] = [fields, length];
    this.declare(fields, rows);
  }

  /** Makes room for more rows, and returns the index of the first. A claim is believed only step by step. */
  extend(count: number): number {
    const rows = (this.rows += count);
    check(rows <= (this.claimed ?? Infinity));
    this.checkSize(rows, this.stores.length);
    if (rows > this.#capacity) {
      const foreseen = Math.max(1.25 * rows, (1.05 * rows) / (this.file.share() || 0.5));
      let capacity = this.claimed ?? Math.min(foreseen, LIMITS.cells / this.stores.length);
      while (capacity > GROWTH * rows) capacity /= GROWTH;
      this.#capacity = Math.ceil(capacity);
      for (const store of this.stores) store.grow(this.#capacity);
    }
    return rows - count;
  }

  addRecords(bytes: Uint8Array, count: number): void {
    const [length, { text }] = [this.#length, this];
    const view = viewOf(part(bytes, 0, count * length));
    const first = this.extend(count);
    const end = first + count;
    this.#fields.forEach(({ offset, width, numberAt, gather }, index) => {
      const store = this.stores[index];
      for (let row = first, at = offset; row < end; row++, at += length) {
        if (numberAt) store.addNumber(row, numberAt(view, at));
        else if (gather) store.addText(row, text.of(gather(bytes.subarray(at, at + width))));
        else store.addText(row, text.of(bytes, at, at + width));
      }
    });
  }

  /** Reads so many records, or without a count all that follow. */
  async readRecords(input: Input, count = Infinity): Promise<void> {
    const batch = Math.ceil(BATCH_BYTES / this.#length);
    while (this.rows < count && !(await input.isOver())) {
      const bytes = await input.upTo(Math.min(batch, count - this.rows) * this.#length);
      this.addRecords(bytes, Math.ceil(bytes.length / this.#length));
    }
  }
}
