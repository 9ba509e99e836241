import { isMissing } from '#shared/data/cells/missing.ts';
import { parseNumber } from '#shared/data/cells/numbers.ts';
import type { Row } from '#shared/data/cells/row.ts';

const FOOTNOTE_SIGN = /^([*†‡§¹²³#©]|\/\/|(\(\w\)|\[\w\]|\w\)) |\(?\d+ rows?\b)/u;
const NOTE_HEADING =
  /^(data )?(sources?|(foot)?notes?|n\.?b\.?|quellen?|anmerkung(en)?|fuente|fonte|notas?) ?:/i;
const UNIT =
  /^([([].*[)\]]|[%‰°]\S*|\p{Sc}|[\p{L}\d^]+\/[\p{L}\d^²³.]+|[kcmµμnd]?(g|m|l|s|mol|pa|w|v|hz|j)[23²³]?|mm ?hg|(year|yr|month|week|day|hour|min|minute|sec|second)s?|kcal|kwh|bpm|ppm|lbs?|usd|eur|gbp|percent)$/iu;
export const RULE = /^[-=:+_~–—─━═┼][-=:+_~–—─━═┼| ]{2,}$/;
/** In a row of units, it says that a column has none. */
const DASH = /^[([]?[-–—−=]+[)\]]?$/;
/** What stands in a real row for a number that could not be given. */
const NO_NUMBER = /^([<>≤≥#].*|[^\p{L}%‰°\p{Sc}]*)$/u;
/** Rows of units or longer names under the header. */
const MOST_SUBHEADERS = 3;

const isWord = (cell: string): boolean => !isMissing(cell) && !parseNumber(cell);
const wordsIn = (cell: string): number => cell.split(' ').length;
export const isMarked = (cell: string): boolean => NOTE_HEADING.test(cell) || FOOTNOTE_SIGN.test(cell);

/** The last of the three header rows that Qualtrics writes. */
export const isImportIds = (row: Row): boolean => /^\{["']ImportId["']/.test(row.cell(0));

const isBlank = (cell: string): boolean => cell === '' || DASH.test(cell) || RULE.test(cell);

export const isRuleRow = (row: Row): boolean => row.cells().every(isBlank);

/** Units and dashes only. `year`, `month` and `day` alone are names. */
export const isUnitsRow = (row: Row): boolean =>
  row.cells().every((cell) => isBlank(cell) || UNIT.test(cell)) &&
  !row.cells().every((cell) => /^(year|month|week|day|hour|minute|second|\p{L})$/iu.test(cell));

/** How many of the rows under a header give units or longer names. */
export function countSubheaders(rows: Row[], numeric: number[]): number {
  const importIds = rows.slice(0, MOST_SUBHEADERS).findIndex(isImportIds);
  if (importIds >= 0) return importIds + 1;
  const describes = (row: Row, index: number): boolean => {
    const cells = row.cells();
    if (isRuleRow(row)) return true;
    const over = numeric.map((column) => row.cell(column));
    if (over.some(parseNumber)) return false;
    const below = rows.slice(index + 1);
    const recurs = (cell: string, column: number): boolean =>
      isWord(cell) && !NO_NUMBER.test(cell) && below.some((other) => other.cell(column) === cell);
    const words = over.filter((cell) => isWord(cell) && !NO_NUMBER.test(cell));
    const isDashed =
      cells.some((cell) => DASH.test(cell)) &&
      cells.every((cell, column) => isBlank(cell) || numeric.includes(column));
    return (
      (new Set(words).size > (isDashed ? 0 : 1) || words.some((word) => UNIT.test(word))) &&
      !cells.some(recurs)
    );
  };
  const most = Math.min(MOST_SUBHEADERS, rows.length - 1);
  let count = 0;
  while (count < most && describes(rows[count], count)) count++;
  return count;
}

/** Leaves off the lines of text that end a sample, so that they have no say in the table's shape. */
export function withoutFootnotes(rows: Row[]): Row[] {
  const isText = (row: Row): boolean =>
    isWord(row.cell(0)) && (row.firstFilled(1) < 0 || NOTE_HEADING.test(row.cell(0)));
  const end = rows.findLastIndex((row) => !isText(row)) + 1;
  return end >= 2 && rows[end - 1].firstFilled(1) >= 0 ? rows.slice(0, end) : rows;
}

/** Tells a line of text from a row with gaps, or one cut short, by what the table's first rows are like. */
export class NoteSpotter {
  readonly #mostWords: number[] = [];
  readonly #marked = new Set<number>();

  constructor(
    sample: Row[],
    private readonly numeric: number[],
    private readonly widths: number[],
  ) {
    for (const row of sample) {
      const column = row.firstFilled();
      if (row.firstFilled(column + 1) < 0 || !this.#hasNumber(row)) continue;
      this.#mostWords[column] = Math.max(this.#mostWords[column] ?? 0, wordsIn(row.cell(column)));
      if (isMarked(row.cell(column))) this.#marked.add(column);
    }
  }

  /**
   * @param apart it follows an empty line or another note
   * @returns `note` wherever it stands, or `footnote` if no data follow
   */
  judge(row: Row, apart: boolean): 'note' | 'footnote' | undefined {
    const whole = this.widths.includes(row.width);
    if (whole && this.#hasNumber(row)) return undefined;
    const column = row.firstFilled();
    const alone = row.firstFilled(column + 1) < 0;
    if (whole && this.numeric.length === 0 && (!alone || row.width === 1)) return undefined;
    const text = row.cell(column);
    if (!whole && NOTE_HEADING.test(text)) return 'note';
    if (alone && RULE.test(text)) return 'footnote';
    if (!isWord(text) || (NO_NUMBER.test(text) && !/ \p{L}/u.test(text) && !RULE.test(text)))
      return undefined;
    const figures = !alone && this.#hasNumber(row);
    if (isMarked(text) && text.includes(' ') && !figures && !this.#marked.has(column)) return 'note';

    const misplaced = this.numeric.includes(column);
    const prose = wordsIn(text) > (misplaced ? 1 : (this.#mostWords[column] ?? 2) + 1) || text.includes(': ');
    if (figures) return apart && row.width <= 2 ? 'footnote' : undefined;
    const setOff = apart && (alone || !whole);
    const isNote = prose
      ? alone || !whole || misplaced
      : setOff || (misplaced && alone && this.widths[0] > 1);
    return isNote ? 'footnote' : undefined;
  }

  /** Asked of every row, so the usual answer makes no string. */
  #hasNumber(row: Row): boolean {
    for (const column of this.numeric) {
      if (column === 0 || column >= row.width) continue;
      const last = row.text.charCodeAt(row.ends[column] - 1);
      if (last >= 48 && last <= 57) return true;
    }
    return this.numeric.some((column) => parseNumber(row.cell(column)));
  }
}
