import { count } from '#shared/data/limits.ts';
import type { Ambiguity, DecimalMark, PercentScale } from '#shared/data/options.ts';
import { matchKey, type Column, type TextColumn } from '#shared/data/table.ts';
import { countsRows } from './unsuitable.ts';

/** An ambiguity as one column meets it. `shareable` quotes no cell. */
export interface Question extends Omit<Ambiguity, 'columns'> {
  topic: 'header' | 'decimal' | 'percent';
  shareable: string;
}

export function headerQuestion(line: number): Question {
  const message = `Line ${line} is ambiguous: it could be a header of numbers, or the first row of data. Choose which (--header or --no-header).`;
  return {
    topic: 'header',
    message,
    shareable: message,
    choices: [
      { label: 'It names the columns', options: { header: true } },
      { label: 'It is data', options: { header: false } },
    ],
  };
}

export function decimalQuestion(
  column: string,
  line: number,
  mark: DecimalMark,
  small: number,
  large: number,
): Question {
  const cell = small.toFixed(3).replace('.', mark === 'point' ? '.' : ',');
  const advice = 'Choose the decimal mark (--decimal point or --decimal comma).';
  return {
    topic: 'decimal',
    message: `"${column}" is ambiguous: the ${mark} in ${cell} on line ${line} could mark decimals or separate thousands. ${advice}`,
    shareable: `"${column}" is ambiguous: its ${mark}s could mark decimals or separate thousands. ${advice}`,
    choices: [
      { label: `${cell} has three decimals`, options: { decimal: mark } },
      { label: `${cell} is ${large}`, options: { decimal: mark === 'point' ? 'comma' : 'point' } },
    ],
  };
}

export function percentQuestion(column: string): Question {
  const message = `"${column}" is ambiguous: only some of its numbers have a percent sign. Choose whether 45% is 45 or 0.45 (--percent number or --percent fraction).`;
  return {
    topic: 'percent',
    message,
    shareable: message,
    choices: [
      { label: '45% is 45', options: { percent: 'number' } },
      { label: '45% is 0.45', options: { percent: 'fraction' } },
    ],
  };
}

const MOST_NAMES = 5;

export function quoteAll(names: string[]): string {
  const shown = names.slice(0, MOST_NAMES).map((name) => `"${name}"`);
  const more = names.length - shown.length;
  return shown.join(', ') + (more > 0 ? ` and ${count(more)} more` : '');
}

interface Conversions {
  regrouped: string[];
  percents: string[];
  percent: PercentScale;
}

/** What was decided about the columns, or looks odd in them, and is worth a look. */
export function remarksOn(columns: Column[], { regrouped, percents, percent }: Conversions): string[] {
  const usable = columns.filter((column) => !column.unsuitable);
  const texts = usable.filter((column) => column.type === 'text');
  const namesOf = (found: Column[]): string[] => found.map(({ name }) => name);
  const about = (names: string[], remark: string): string[] =>
    names.length > 0 ? [`${quoteAll(names)}: ${remark}.`] : [];
  const hasNumbers = ({ levels }: TextColumn): boolean => levels.some((level) => Number.isFinite(+level));

  return [
    ...about(regrouped, 'read with thousands separators (--decimal overrides)'),
    ...about(percents, `45% is read as ${percent === 'number' ? 45 : 0.45} (--percent overrides)`),
    ...about(namesOf(usable.filter(countsRows)), 'counts the rows. Leave it out unless it is a measurement'),
    ...about(
      namesOf(texts.filter(hasNumbers)),
      'holds both numbers and words, and is read as categories. If a word stands for a missing value, say so (--na)',
    ),
    ...texts.flatMap(nearDuplicates),
  ];
}

function nearDuplicates({ name, levels }: TextColumn): string[] {
  const seen = new Map<string, string>();
  for (const level of levels) {
    const key = matchKey(level)
      .replace(/[.,;]$/, '')
      .replace(/(?<=\p{L})[ _-](?=\p{L})/gu, '');
    const other = seen.get(key);
    if (other) {
      return [
        `"${name}" has the levels "${other}" and "${level}". If they are one, map one to the other (--recode).`,
      ];
    }
    seen.set(key, level);
  }
  return [];
}
