import type { ReadOptions } from '#shared/data/options.ts';
import type { Column } from '#shared/data/table.ts';
import { parseLimit, standIn } from '#shared/data/cells/detection.ts';
import type { MissingCodes } from '#shared/data/cells/missing.ts';
import { asThousands, Form, parseNumber, type Decorated } from '#shared/data/cells/numbers.ts';
import { daysIn, withDays } from '#shared/data/dates/each.ts';
import { whyUnsuitable } from '#shared/data/cells/unsuitable.ts';

/** A number, a word, or NaN where it is missing. */
export type Cell = number | string;

const MOST_REMEMBERED = 10_000;

/** The type is that of most cells, and only a hint: `cellText` gives the same under either. */
export function columnOfCells(name: string, cells: readonly Cell[], isNumeric = false): Column {
  const strays = new Map<number, string>();
  const values = Float64Array.from(cells, (cell, row) => {
    if (typeof cell === 'number') return cell;
    strays.set(row, cell);
    return NaN;
  });
  const numbers = values.reduce((sum, value) => sum + Number(!Number.isNaN(value)), 0);
  if (isNumeric || numbers >= strays.size) return { name, type: 'numeric', values, strays };
  const codeOf = new Map<string, number>();
  const codes = Int32Array.from(cells, (cell) => {
    if (Number.isNaN(cell)) return -1;
    const level = String(cell);
    if (!codeOf.has(level)) codeOf.set(level, codeOf.size);
    return codeOf.get(level)!;
  });
  return { name, type: 'text', levels: [...codeOf.keys()], codes };
}

/** A cell as `cellText` wrote it. */
export function cellOf(text: string): Cell {
  if (text === '') return NaN;
  return Number.isFinite(Number(text)) && String(Number(text)) === text ? Number(text) : text;
}

/** One column's cells, each read from its own text and the options alone. */
export class FixedCells {
  readonly #cells: Cell[] = [];
  readonly #known = new Map<string, Cell>();

  constructor(
    readonly name: string,
    private readonly options: ReadOptions,
    private readonly missing: MissingCodes,
    private readonly asCodes: boolean,
  ) {}

  get isEmpty(): boolean {
    return this.#cells.every(Number.isNaN);
  }

  /** @param given a cell's text, or the number that a spreadsheet stores */
  add(given: Cell): void {
    if (typeof given === 'number') return void this.#cells.push(this.#number(given, String(given)));
    const cell = this.#known.get(given) ?? this.#read(given);
    if (this.#known.size < MOST_REMEMBERED) this.#known.set(given, cell);
    this.#cells.push(cell);
  }

  finish(): Column {
    const column = withDays(columnOfCells(this.name, this.#cells), (text) =>
      daysIn(text, this.options.dates),
    );
    return { ...column, unsuitable: column.unsuitable ?? whyUnsuitable(column) };
  }

  #read(text: string): Cell {
    const { detectionLimit } = this.options;
    const number = parseNumber(text);
    if (number) {
      const value = this.#valueOf(number);
      // Long codes keep their digits, which a float would lose.
      return value === undefined || /^\d{16,}$/.test(text) ? text : this.#number(value, text);
    }
    if (this.missing.verdictOn(text)) return NaN;
    const limit = detectionLimit && parseLimit(text);
    const bound = limit && this.#valueOf(limit);
    return limit && bound !== undefined ? standIn(bound, limit.below, detectionLimit) : text.normalize('NFC');
  }

  #number(value: number, text: string): Cell {
    if (this.missing.values.includes(value)) return NaN;
    return this.asCodes ? `[${text}]` : value;
  }

  /** Undefined for `1,234` while no decimal mark is stated. */
  #valueOf({ value, form, unit }: Decorated): number | undefined {
    const { decimal, percent } = this.options;
    if (form === Form.commaOrThousands && !decimal && !this.asCodes) return undefined;
    const isGrouped = form === (decimal === 'comma' ? Form.pointOrThousands : Form.commaOrThousands);
    return (isGrouped ? asThousands(value) : value) / (unit === '%' && percent === 'fraction' ? 100 : 1);
  }
}
