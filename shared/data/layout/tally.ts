import { PERCENT, type Cells } from '#shared/data/cells/cells.ts';
import { asThousands, Form } from '#shared/data/cells/numbers.ts';

/** The rows from the first index up to, but not including, the second. */
export type Span = [number, number];

const BLOCK = 256;
const MOST_DECIMALS = 12;
const ROWS_FOR_STEP = 32;

/** The last decimal place that a number needs: 0.01 for 2.25, and 1 for any whole number. */
export function stepOf(value: number): number {
  let scale = 1;
  for (let decimals = 0; decimals < MOST_DECIMALS; decimals++, scale *= 10) {
    const scaled = value * scale;
    if (Math.abs(scaled - Math.round(scaled)) <= 1e-13 * Math.abs(scaled)) break;
  }
  return 1 / scale;
}

export class Tally {
  count = 0;
  sum = 0;
  squares = 0;
  least = Infinity;
  most = -Infinity;
  /** The finest `stepOf` among the first numbers. */
  step = 1;

  add(value: number): void {
    if (this.count++ < ROWS_FOR_STEP) this.step = Math.min(this.step, stepOf(value));
    this.sum += value;
    this.squares += value * value;
    if (value < this.least) this.least = value;
    if (value > this.most) this.most = value;
  }

  merge(other: Tally): void {
    this.count += other.count;
    this.sum += other.sum;
    this.squares += other.squares;
    this.least = Math.min(this.least, other.least);
    this.most = Math.max(this.most, other.most);
    this.step = Math.min(this.step, other.step);
  }

  get mean(): number {
    return this.sum / this.count;
  }

  get spread(): number {
    return Math.sqrt(Math.max(0, this.squares / this.count - this.mean ** 2));
  }
}

/** A column's numbers, tallied over any span at little cost. Rows that are set aside do not count. */
export class Series {
  readonly values: Float64Array;
  readonly #blocks: (Tally | undefined)[] = [];

  constructor(
    cells: Cells,
    rows: number,
    private readonly aside: Uint8Array,
  ) {
    this.values = withThousands(cells.values!.subarray(0, rows), cells.forms?.subarray(0, rows));
  }

  /** To be called when a row is set aside or taken back. */
  forget(row: number): void {
    this.#blocks[Math.floor(row / BLOCK)] = undefined;
  }

  tally([from, to]: Span): Tally {
    const tally = new Tally();
    for (let row = from; row < to;) {
      const block = Math.floor(row / BLOCK);
      const end = Math.min(to, (block + 1) * BLOCK);
      tally.merge(
        end - row < BLOCK ? this.#count(row, end) : (this.#blocks[block] ??= this.#count(row, end)),
      );
      row = end;
    }
    return tally;
  }

  #count(from: number, to: number): Tally {
    const { values, aside } = this;
    const tally = new Tally();
    for (let row = from; row < to; row++)
      if (!aside[row] && !Number.isNaN(values[row])) tally.add(values[row]);
    return tally;
  }
}

/** The decimal mark is not settled yet, so 1,368 counts as thousands unless the column has decimal commas. */
function withThousands(values: Float64Array, forms?: Uint16Array): Float64Array {
  if (!forms) return values;
  let seen = 0;
  for (let row = 0; row < forms.length; row++) seen |= 1 << (forms[row] % PERCENT);
  const has = (form: number): boolean => (seen & (1 << form)) > 0;
  const grouped: number[] = [
    ...(!has(Form.point) && has(Form.pointOrThousands) ? [Form.pointOrThousands] : []),
    ...(!has(Form.comma) && has(Form.commaOrThousands) ? [Form.commaOrThousands] : []),
  ];
  if (grouped.length === 0) return values;
  return values.map((value, row) => (grouped.includes(forms[row] % PERCENT) ? asThousands(value) : value));
}
