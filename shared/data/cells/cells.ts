import { LIMITS } from '#shared/data/limits.ts';
import { packStamp, parseStamp } from '#shared/data/dates/stamp.ts';
import { Ascii } from './ascii.ts';
import type { MissingCodes } from './missing.ts';
import { Form, parseNumber, scanPlain, type Decorated, type Spelled } from './numbers.ts';
import { tidy } from './row.ts';

/** Added to a cell's form where it has a percent sign. */
export const PERCENT = 8;
/** Added for each zero that a number's value does not show, as in `250.00` and `007`. */
export const TRAILING_ZERO = 16;
export const LEADING_ZERO = 1024;
const MOST_ZEROS = 63;
const [SPACE, ZERO] = [32, 48];
export const OVERFLOW_WORD = '(one of too many values)';
const MISSING = 0;
const OVERFLOW = LIMITS.spellings + 1;
const MOST_SPELLED_NUMBERS = 100;
const MOST_ASSUMED = 10;

const paddedBytes = new Ascii();
const scanned: Spelled = { value: 0.5, form: 0, decimals: 0 };

/** A slice of a string keeps the whole alive, here a chunk of the file. A copy does not. */
const detach = (text: string): string => structuredClone(text);

function resized<T extends Float64Array | Int32Array | Uint16Array>(old: T, larger: T): T {
  larger.set(old);
  return larger;
}

function zerosOf(ascii: Uint8Array, from: number, to: number, form: number): number {
  let start = from;
  while (ascii[start] === SPACE) start++;
  let first = start;
  while (ascii[first] === ZERO && first + 1 < to && ascii[first + 1] >= ZERO) first++;
  let last = to;
  if (form !== Form.neutral) while (ascii[last - 1] === ZERO) last--;
  return Math.min(first - start, MOST_ZEROS) * LEADING_ZERO + Math.min(to - last, MOST_ZEROS) * TRAILING_ZERO;
}

/**
 * One column's cells as they arrive, before its type is known. Each array is made when first needed, and
 * zero means "nothing" in all of them, so that spare capacity is never touched and costs no memory.
 */
export class Cells {
  /** Meaningful where `codes` is 0. NaN where the cell is missing. */
  values?: Float64Array;
  /** Each number's `Form`, plus `PERCENT` and its zeros. */
  forms?: Uint16Array;
  /** For a word, 1 + its index in `words`. */
  codes?: Int32Array;
  /** For dates past `LIMITS.spellings`, whose words are not kept: each one's packed stamp, and its clock. */
  days?: Int32Array;
  clocks?: Int32Array;
  readonly words: string[] = [];
  /** How some of the numbers were written, in case they turn out to be levels. */
  readonly spellings = new Map<number, string>();
  /** The words that were taken as missing without being declared so. */
  readonly assumedMissing = new Set<string>();
  #codeOf = new Map<string, number>();
  #currency = '';
  /** Whether most words are dates. It is asked once, when there is no room for more. */
  #isDated?: boolean;
  /** A bit for each count of decimals: among all numbers, and among those that end in a zero. */
  #widths = 0;
  #paddedWidths = 0;
  #leadingZeros = false;

  /** @param asCodes keeps numbers as they are written */
  constructor(
    private capacity: number,
    readonly missing: MissingCodes,
    readonly asCodes = false,
  ) {}

  /** Whether some number has zeros that no one format explains, as `3.0` beside `2.75` is explained. */
  get oddlyPadded(): boolean {
    const ragged = (this.#widths & (this.#widths - 1)) !== 0;
    const besideWhole = this.#paddedWidths > 0 && (this.#widths & 1) > 0;
    return this.#leadingZeros || besideWhole || (ragged && this.#paddedWidths >= 1 << 2);
  }

  grow(capacity: number): void {
    this.capacity = capacity;
    this.values &&= resized(this.values, new Float64Array(capacity));
    this.forms &&= resized(this.forms, new Uint16Array(capacity));
    this.codes &&= resized(this.codes, new Int32Array(capacity));
    this.days &&= resized(this.days, new Int32Array(capacity));
    this.clocks &&= resized(this.clocks, new Int32Array(capacity));
  }

  add(row: number, text: string, ascii: Uint8Array, from: number, to: number): void {
    if (this.asCodes || !scanPlain(text, ascii, from, to, scanned))
      return this.#addOther(row, text.slice(from, to));
    this.#addPlain(row, scanned, zerosOf(ascii, from, to, scanned.form));
  }

  addNumber(row: number, value: number, form: number): void {
    if (this.asCodes) this.#addOther(row, String(value));
    else this.#store(row, value, form);
  }

  addDecorated(row: number, { value, form, unit }: Decorated): void {
    this.#store(row, value, unit === '%' ? form + PERCENT : form);
  }

  #addPlain(row: number, { value, form, decimals }: Spelled, zeros: number): void {
    const width = 1 << Math.min(decimals, 30);
    this.#widths |= width;
    if (zeros >= LEADING_ZERO) this.#leadingZeros = true;
    else if (zeros > 0) this.#paddedWidths |= width;
    this.#store(row, value, form + zeros);
  }

  #store(row: number, value: number, form: number): void {
    (this.values ??= new Float64Array(this.capacity).fill(NaN, 0, row))[row] = value;
    if (form !== 0) (this.forms ??= new Uint16Array(this.capacity))[row] = form;
  }

  #addOther(row: number, raw: string): void {
    let code = this.#codeOf.get(raw);
    if (code === undefined) {
      const cell = tidy(raw);
      if (this.#isDated && this.#addDate(row, cell)) return;
      const number = parseNumber(cell);
      if (number && !this.asCodes && this.#addSpelled(row, cell, number)) return;
      code = this.#codeFor(cell, this.asCodes ? number : undefined);
      if (this.#codeOf.size < 2 * LIMITS.spellings && !this.#codeOf.has(raw))
        this.#codeOf.set(detach(raw), code);
    }
    if (this.values) this.values[row] = NaN;
    if (code !== MISSING) (this.codes ??= new Int32Array(this.capacity))[row] = code;
  }

  #addDate(row: number, cell: string): boolean {
    const stamp = parseStamp(cell);
    if (!stamp || this.missing.declares(cell)) return false;
    (this.days ??= new Int32Array(this.capacity))[row] = packStamp(stamp);
    (this.clocks ??= new Int32Array(this.capacity))[row] = stamp.clock;
    if (this.values) this.values[row] = NaN;
    this.codes![row] = OVERFLOW;
    return true;
  }

  #codeFor(cell: string, number?: Decorated): number {
    // Levels that are numerals match by value, at every site. In brackets they match only as written.
    if (number) return this.missing.values.includes(number.value) ? MISSING : this.#intern(`[${cell}]`);
    const verdict = this.missing.verdictOn(cell);
    if (verdict === 'assumed' && this.assumedMissing.size < MOST_ASSUMED)
      this.assumedMissing.add(detach(cell));
    return verdict ? MISSING : this.#intern(cell.normalize('NFC'));
  }

  #addSpelled(row: number, cell: string, number: Decorated): boolean {
    const { value, form, unit } = number;
    // Amounts in a second currency are not comparable, so they are kept as words and reported.
    if (unit !== '' && unit !== '%' && unit !== (this.#currency ||= unit)) return false;
    if (this.spellings.size < MOST_SPELLED_NUMBERS && (unit !== '' || /^\(|[-−–]$/.test(cell))) {
      if (!this.spellings.has(value)) this.spellings.set(value, detach(cell));
    }
    // Padding hid a plain number from the quick scan.
    if (/^\d+([.,]\d+)?$/.test(cell)) {
      this.#addPlain(row, number, zerosOf(paddedBytes.of(cell), 0, cell.length, form));
    } else this.addDecorated(row, number);
    return true;
  }

  #intern(word: string): number {
    const known = this.#codeOf.get(word);
    if (known !== undefined) return known;
    const { words } = this;
    // Among dates there is further room, so that a stray can be quoted.
    if (words.length >= (this.#isDated ? 2 * LIMITS.spellings : LIMITS.spellings)) return OVERFLOW;
    const copy = detach(word);
    const code = words.push(copy);
    this.#codeOf.set(copy, code);
    if (code === LIMITS.spellings) {
      this.#isDated = words.filter(parseStamp).length > code / 2;
      words.push(OVERFLOW_WORD);
    }
    return code;
  }
}
