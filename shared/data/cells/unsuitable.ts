import { countDistinct } from './census.ts';
import type { Column, NumericColumn, TextColumn, Unsuitable } from '#shared/data/table.ts';

const MONTH = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\\.?';
const DAY = [
  String.raw`\d{4}[-/.]\d\d?[-/.]\d\d?`,
  String.raw`\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)`,
  String.raw`(?:19|20)\d\d[-/](?:0[1-9]|1[0-2])`,
  String.raw`\d\d?(?:st|nd|rd|th|\.)?[- /]?${MONTH}[- /,]*\d{2,4}`,
  String.raw`${MONTH}[- ]\d\d?(?:st|nd|rd|th)?,?[- ]\d{2,4}`,
  String.raw`${MONTH}[- ]\d{4}`,
].join('|');
const TIME = String.raw`\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|gmt|[+-]\d\d:?(?:\d\d)?)?`;
const DATE = new RegExp(`^(?:(?:[a-z]{3,9},? )?(?:${DAY})(?:[ t,:]+${TIME})?|${TIME})$`, 'i');

const ENTITY =
  'patient|subject|participant|respondent|customer|person|case|record|sample|row|obs|observation';
/** Each is matched against a name's words, in lower case. */
const ID_NAME = new RegExp(
  `(^| )(id|uuid|guid|identifier|mrn|ssn)$|^id |^(${ENTITY}|serial|account|phone|user) ?(id|number|num|no|nr|code)$`,
);
const COUNTER_NAME = new RegExp(`^(${ENTITY}|row ?names?|index|idx|instant|no|nr|s no|key|unnamed 0|)$`);
const DATE_NAME = /(^| )(date|datetime|timestamp|datum|fecha|dob)( |$)|^dte/;
const REMARK_NAME = /(^| )(comments?|notes?|remarks?|free text)$/;
const UNIT_AFTER_NUMBER = /^[+-]?[\d.,]+ ?([\p{L}°][\p{L}\d/ ]{0,11})$/u;

/** A column with more different values than this, few of them repeated, names rows instead of grouping them. */
const MANY = 20;
const MOST_LEVELS = 1_000;

const wordsOf = (name: string): string =>
  name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim()
    .toLowerCase();

export function whyUnsuitable(column: Column): Unsuitable | undefined {
  return column.type === 'numeric' ? judgeNumbers(column) : judgeText(column);
}

/** Values alone never condemn numbers: years, doses and sorted measurements look just like row numbers. */
function judgeNumbers({ name, values }: NumericColumn): Unsuitable | undefined {
  const words = wordsOf(name);
  if (![DATE_NAME, ID_NAME, COUNTER_NAME].some((pattern) => pattern.test(words))) return undefined;
  const present = values.filter((value) => !Number.isNaN(value));
  if (present.length < 3) return undefined;
  if (DATE_NAME.test(words) && present.every(isDateNumber)) return 'date';
  if (!present.every(Number.isInteger)) return undefined;
  const distinct = countDistinct(present, MANY + 1);
  if (ID_NAME.test(words) && (distinct > MANY || distinct === present.length)) return 'identifier';
  if (!COUNTER_NAME.test(words)) return undefined;
  // Sorting tells row numbers in any order from an index that is a measurement.
  const sorted = present.sort();
  const unique = sorted.every((value, row) => row === 0 || value > sorted[row - 1]);
  const dense = sorted[sorted.length - 1] - sorted[0] < 2 * sorted.length;
  return unique && (dense || words !== 'index') ? 'identifier' : undefined;
}

/** A spreadsheet's day number, 20240131, or Unix time in seconds or milliseconds. */
const isDateNumber = (value: number): boolean =>
  (value > 10_000 && value < 80_000) || (value > 19_000_000 && value < 21_000_000) || value > 1e8;

function judgeText({ name, levels, codes }: TextColumn): Unsuitable | undefined {
  const counts = levels.map(() => 0);
  for (const code of codes) if (code >= 0) counts[code] += 1;
  const present = counts.reduce((sum, found) => sum + found, 0);
  const most = (test: (level: string) => boolean): boolean =>
    levels.filter(test).length > 0.7 * levels.length;
  const words = wordsOf(name);

  if (most((level) => level.length < 60 && DATE.test(level))) return 'date';
  if (REMARK_NAME.test(words)) return 'free text';
  const prose = most((level) => level.split(' ', 3).length === 3);
  if (prose && levels.length > 5 && counts.includes(1) && most((level) => /[.!?]$/.test(level))) {
    return 'free text';
  }
  const unique = levels.length === present;
  const named = ID_NAME.test(words) || COUNTER_NAME.test(words);
  const tooVaried =
    levels.length > MOST_LEVELS ||
    (levels.length > MANY && (named || levels.length > present / 2)) ||
    (unique && present >= (named ? 3 : 8));
  if (!tooVaried) return undefined;
  const unit = UNIT_AFTER_NUMBER.exec(levels[0])?.[1];
  if (unit && !named && most((level) => UNIT_AFTER_NUMBER.exec(level)?.[1] === unit))
    return 'numbers with a unit';
  return prose ? 'free text' : 'identifier';
}

/** Whether a column runs 1, 2, 3, … or 0, 1, 2, … over enough rows to be worth a word. */
export function countsRows(column: Column): boolean {
  if (column.type !== 'numeric' || column.values.length <= MANY) return false;
  const [first] = column.values;
  return (first === 0 || first === 1) && column.values.every((value, row) => value === first + row);
}
