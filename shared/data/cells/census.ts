import { PERCENT, TRAILING_ZERO, type Cells } from './cells.ts';
import type { FormCounts } from './decimal.ts';
import { parseLimit } from './detection.ts';
import { Form } from './numbers.ts';

/** What a column holds, once all its cells are in. */
export interface Census {
  numbers: number;
  forms: FormCounts;
  percents: number;
  /** How often each of the column's words occurs. */
  wordCounts: number[];
  numeric: boolean;
}

/** More different numbers than this are measurements, not codes. */
const MOST_CODES = 10;
/** What people and spreadsheets write where a number is lacking. */
const PLACEHOLDER = /^([-–—._*]+|#.*|[+-]?inf(inity)?|missing|n\.?[ad]\.?|nil)$/i;

/** Counts a column's cells, after making missing those that equal one of the `missingValues`. */
export function takeCensus(cells: Cells, rows: number, missingValues: number[]): Census {
  const { values, forms: formOf, codes, words } = cells;
  const forms = [0, 0, 0, 0, 0];
  let [numbers, percents] = [0, 0];
  for (let row = 0; values && row < rows; row++) {
    if (missingValues.length > 0 && missingValues.includes(values[row])) values[row] = NaN;
    if (Number.isNaN(values[row])) continue;
    const form = formOf ? formOf[row] : Form.neutral;
    numbers += 1;
    if (form & PERCENT) percents += 1;
    if (values[row] !== 0 || form % TRAILING_ZERO !== Form.neutral) forms[form % PERCENT] += 1;
  }
  const wordCounts = words.map(() => 0);
  for (let row = 0; codes && row < rows; row++) if (codes[row] > 0) wordCounts[codes[row] - 1] += 1;
  return { numbers, forms, percents, wordCounts, numeric: isNumeric(cells, rows, numbers, wordCounts) };
}

/** Tells numbers with stray words among them from levels of which some are numbers, such as 1, 2 and 3+. */
function isNumeric({ values, words }: Cells, rows: number, numbers: number, wordCounts: number[]): boolean {
  const wordCells = wordCounts.reduce((sum, found) => sum + found, 0);
  if (wordCells === 0) return true;
  if (!values || numbers === 0) return false;
  const distinctWords = new Set(words.filter((_, index) => wordCounts[index] > 0));
  if ([...distinctWords].every((word) => PLACEHOLDER.test(word))) return true;

  const distinct = countDistinct(values.subarray(0, rows), MOST_CODES + 1);
  if (distinct > MOST_CODES && [...distinctWords].every(parseLimit)) return true;
  if (distinct > MOST_CODES) return distinctWords.size <= MOST_CODES || wordCells <= numbers / 4;
  if (numbers <= wordCells) return false;
  return wordCells <= Math.max(1, numbers / 20) || distinct > numbers / 2 || distinctWords.size === wordCells;
}

/** Stops counting at `enough`. */
export function countDistinct(values: Float64Array, enough: number): number {
  const seen = new Set<number>();
  for (let row = 0; row < values.length && seen.size < enough; row++) {
    if (!Number.isNaN(values[row])) seen.add(values[row]);
  }
  return seen.size;
}
