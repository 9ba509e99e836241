import { LIMITS } from '#shared/data/limits.ts';
import { isMissing, parseNumber, scanPlain, type Spelled } from './numbers.ts';
import { tidy } from './row.ts';

/** Added to a cell's form where it has a percent sign. */
export const PERCENT = 8;
export const OVERFLOW_WORD = '(one of too many values)';
const MISSING = 0;
const MOST_SPELLED_NUMBERS = 100;

const scanned: Spelled = { value: 0.5, form: 0 };

/** A slice of a string keeps the whole alive, here a chunk of the file. A copy does not. */
const detach = (text: string): string => structuredClone(text);

function resized<T extends Float64Array | Int32Array | Uint8Array | Uint32Array>(old: T, larger: T): T {
  larger.set(old);
  return larger;
}

/**
 * One column's cells as they arrive, before its type is known. Each array is made when first needed, and
 * zero means "nothing" in all of them, so that spare capacity is never touched and costs no memory.
 */
export class Cells {
  /** Meaningful where `codes` is 0. NaN where the cell is missing. */
  values?: Float64Array;
  /** Each number's `Form`, plus `PERCENT`. */
  forms?: Uint8Array;
  /** For a word, 1 + its index in `words`. */
  codes?: Int32Array;
  readonly words: string[] = [];
  /** How some of the numbers were written, in case they turn out to be levels. */
  readonly spellings = new Map<number, string>();
  #codeOf = new Map<string, number>();
  #currency = '';

  constructor(
    private capacity: number,
    private readonly missingWords: (word: string) => boolean,
  ) {}

  grow(capacity: number): void {
    this.capacity = capacity;
    this.values &&= resized(this.values, new Float64Array(capacity));
    this.forms &&= resized(this.forms, new Uint8Array(capacity));
    this.codes &&= resized(this.codes, new Int32Array(capacity));
  }

  add(row: number, text: string, ascii: Uint8Array, from: number, to: number): void {
    if (scanPlain(text, ascii, from, to, scanned)) this.addNumber(row, scanned.value, scanned.form);
    else this.#addOther(row, text.slice(from, to));
  }

  addNumber(row: number, value: number, form: number): void {
    (this.values ??= new Float64Array(this.capacity).fill(NaN, 0, row))[row] = value;
    if (form !== 0) (this.forms ??= new Uint8Array(this.capacity))[row] = form;
  }

  #addOther(row: number, raw: string): void {
    let code = this.#codeOf.get(raw);
    if (code === undefined) {
      const cell = tidy(raw);
      if (this.#addDecorated(row, cell)) return;
      code = isMissing(cell) || this.missingWords(cell) ? MISSING : this.#intern(cell.normalize('NFC'));
      if (this.#codeOf.size < 2 * LIMITS.spellings && !this.#codeOf.has(raw))
        this.#codeOf.set(detach(raw), code);
    }
    if (this.values) this.values[row] = NaN;
    if (code !== MISSING) (this.codes ??= new Int32Array(this.capacity))[row] = code;
  }

  #addDecorated(row: number, cell: string): boolean {
    const number = parseNumber(cell);
    if (!number) return false;
    const { value, form, unit } = number;
    // Amounts in a second currency are not comparable, so they are kept as words and reported.
    if (unit !== '' && unit !== '%' && unit !== (this.#currency ||= unit)) return false;
    if ((unit !== '' || cell.startsWith('(')) && this.spellings.size < MOST_SPELLED_NUMBERS) {
      if (!this.spellings.has(value)) this.spellings.set(value, detach(cell));
    }
    this.addNumber(row, value, unit === '%' ? form + PERCENT : form);
    return true;
  }

  #intern(word: string): number {
    const known = this.#codeOf.get(word);
    if (known !== undefined) return known;
    if (this.words.length < LIMITS.spellings) {
      const copy = detach(word);
      this.#codeOf.set(copy, this.words.push(copy));
      return this.words.length;
    }
    this.words[LIMITS.spellings] = OVERFLOW_WORD;
    return this.words.length;
  }
}
