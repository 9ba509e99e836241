import { count } from '#shared/data/limits.ts';
import type { DecimalMark, PercentScale } from '#shared/data/options.ts';
import { matchKey, type Column, type TextColumn } from '#shared/data/table.ts';
import type { Notice, ReadingOption, Remedy } from '#shared/errors.ts';
import { countsRows } from './unsuitable.ts';

/** An ambiguity as one column meets it. */
export interface Question {
  topic: 'header' | 'decimal' | 'percent';
  message: string;
  /** Given where the message quotes a cell. */
  shareable?: string;
  /** By its label, each value of the topic's option. */
  answers: Record<string, string | boolean>;
}

export const headerQuestion = (line: number): Question => ({
  topic: 'header',
  message: `Line ${line} is ambiguous: it could be a header of numbers, or the first row of data. Choose which.`,
  answers: { 'It names the columns': true, 'It is data': false },
});

export function decimalQuestion(
  column: string,
  line: number,
  mark: DecimalMark,
  small: number,
  large: number,
): Question {
  const cell = small.toFixed(3).replace('.', mark === 'point' ? '.' : ',');
  const doubt = 'could mark decimals or separate thousands. Choose the decimal mark.';
  return {
    topic: 'decimal',
    message: `"${column}" is ambiguous: the ${mark} in ${cell} on line ${line} ${doubt}`,
    shareable: `"${column}" is ambiguous: its ${mark}s ${doubt}`,
    answers: {
      [`${cell} has three decimals`]: mark,
      [`${cell} is ${large}`]: mark === 'point' ? 'comma' : 'point',
    },
  };
}

export const percentQuestion = (column: string): Question => ({
  topic: 'percent',
  message: `"${column}" is ambiguous: only some of its numbers have a percent sign. Choose whether 45% is 45 or 0.45.`,
  answers: { '45% is 45': 'number', '45% is 0.45': 'fraction' },
});

/** What the reader decided by itself, with the option that overrides it. */
export const guessed = (guess: string, reading: ReadingOption, value?: string | boolean): Notice => ({
  message: `${guess}, unless you say otherwise.`,
  remedies: [{ reading, value }],
});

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
export function remarksOn(columns: Column[], { regrouped, percents, percent }: Conversions): Notice[] {
  const usable = columns.filter((column) => !column.unsuitable);
  const texts = usable.filter((column) => column.type === 'text');
  const namesOf = (found: Column[]): string[] => found.map(({ name }) => name);
  const about = (names: string[], { message, remedies }: Notice): Notice[] =>
    names.length > 0 ? [{ message: `${quoteAll(names)}: ${message}`, remedies }] : [];
  const hasNumbers = ({ levels }: TextColumn): boolean => levels.some((level) => Number.isFinite(+level));
  const [scaled, otherScale] = percent === 'number' ? [45, 'fraction'] : [0.45, 'number'];

  return [
    ...about(regrouped, guessed('read with thousands separators', 'decimal')),
    ...about(percents, guessed(`45% is read as ${scaled}`, 'percent', otherScale)),
    ...about(namesOf(usable.filter(countsRows)), {
      message: 'counts the rows. Leave it out unless it is a measurement.',
    }),
    ...about(namesOf(texts.filter(hasNumbers)), {
      message:
        'holds both numbers and words, and is read as categories. If a word stands for a missing value, say so.',
      remedies: [{ reading: 'na' }],
    }),
    ...texts.flatMap(nearDuplicates),
  ];
}

function nearDuplicates({ name, levels }: TextColumn): Notice[] {
  const merge = (from: string, value: string): Remedy => ({ reading: 'recode', column: name, from, value });
  const seen = new Map<string, string>();
  for (const level of levels) {
    const key = matchKey(level)
      .replace(/[.,;]$/, '')
      .replace(/(?<=\p{L})[ _-](?=\p{L})/gu, '');
    const other = seen.get(key);
    if (other) {
      const message = `"${name}" has the levels "${other}" and "${level}". If they are one, map one to the other.`;
      return [{ message, remedies: [merge(level, other), merge(other, level)] }];
    }
    seen.set(key, level);
  }
  return [];
}
