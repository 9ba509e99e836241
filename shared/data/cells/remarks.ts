import type { DecimalMark, DetectionRule, PercentScale } from '#shared/data/options.ts';
import {
  levelKey,
  matchKey,
  type Column,
  type ColumnRemark,
  type TextColumn,
  type Use,
} from '#shared/data/table.ts';
import type { Notice, ReadingOption, Remedy } from '#shared/errors.ts';
import type { Cells } from './cells.ts';
import { LIMIT_ADVICE, LIMIT_REMEDIES, parseLimit } from './detection.ts';
import { isMarker } from './missing.ts';
import { mayMeanNoValue } from './no-value.ts';
import { findSentinels } from './sentinels.ts';
import { countsRows } from './unsuitable.ts';

/** An ambiguity as one column meets it. */
export interface Question {
  topic: 'header' | 'decimal' | 'percent' | 'dates';
  message: string;
  /** Given where the message quotes a cell. */
  shareable?: string;
  /** By its label, each value of the topic's option. */
  answers: Record<string, string | boolean>;
  /** Set where it matters under one use of the column only. */
  use?: Use;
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

/** The remarks that a recoding, by `levelKey`, has not answered. */
export function remarksLeft(column: Column, recoded: Column, changes: Map<string, string>): ColumnRemark[] {
  if (column.type !== recoded.type) return [];
  const isAnswered = ({ from, value }: Remedy): boolean => changes.has(levelKey(String(from ?? value)));
  return (column.remarks ?? []).filter(({ remedies }) => !remedies?.some(isAnswered));
}

export function percentRemark(percent: PercentScale): ColumnRemark {
  const [scaled, otherScale] = percent === 'number' ? [45, 'fraction'] : [0.45, 'number'];
  return guessed(`45% is read as ${scaled}`, 'percent', otherScale);
}

const STAND_INS: Record<DetectionRule, string> = {
  half: 'half the limit',
  root2: 'the limit over √2',
  limit: 'the limit',
  zero: '0',
  missing: 'missing',
};

export const substitutionRemark = (rule: DetectionRule): ColumnRemark => ({
  message: `a cell below a detection limit is read as ${STAND_INS[rule]}, and one above as ${STAND_INS[rule === 'missing' ? rule : 'limit']}.`,
});

/** What was decided about a column's cells, or looks odd in them. */
export function remarksOn(column: Column, cells: Cells, words: string[]): ColumnRemark[] {
  const { name } = column;
  const remarks = [...cells.assumedMissing]
    .filter((token) => isMarker(token) || (token === 'NA' && namesPlaces(column)))
    .map((token): ColumnRemark => ({
      message: `"${token}" is read as a missing value, unless you say otherwise.`,
      remedies: column.type === 'text' ? [{ reading: 'notNa', column: name, value: token }] : [],
    }));
  if (column.type === 'numeric' && column.date) return remarks;
  const unsure = column.type === 'text' ? column.levels.filter(mayMeanNoValue) : [];
  for (const value of unsure.filter((level) => !cells.missing.keepsWord(level))) {
    remarks.push({
      message: `"${value}" is read as a level of its own. If it stands for a missing value, say so.`,
      remedies: [{ reading: 'naIn', column: name, value }],
    });
  }
  const hasNumbers = column.type === 'numeric' || column.levels.some((level) => Number.isFinite(+level));
  const limit = hasNumbers && words.find(parseLimit);
  if (limit && (column.type === 'numeric' || words.every(parseLimit))) {
    const reading = column.type === 'text' ? 'makes it a column of categories. Perhaps it ' : '';
    remarks.push({ message: `"${limit}" ${reading}${LIMIT_ADVICE}`, remedies: LIMIT_REMEDIES });
  } else if (column.type === 'text' && hasNumbers && !words.every(mayMeanNoValue)) {
    remarks.push({
      message:
        'holds both numbers and words, and is read as categories. If a word stands for a missing value, say so.',
      remedies: [{ reading: 'na' }],
    });
  }
  if (column.type === 'text') return [...remarks, ...mergedWords(words), ...nearDuplicates(column)];

  if (countsRows(column))
    remarks.push({ message: 'counts the rows. Leave it out unless it is a measurement.' });
  for (const value of findSentinels(column.values)) {
    if (cells.missing.keeps(value)) continue;
    remarks.push({
      message: `${value} lies far from the other values. If it stands for a missing value, say so.`,
      remedies: [{ reading: 'naIn', column: name, value: String(value) }],
    });
  }
  return remarks;
}

/** Where `NA` may be Namibia or North America. */
const namesPlaces = (column: Column): boolean =>
  column.type === 'text' &&
  column.levels.every((level) => /^[A-Z]{2,5}$/.test(level)) &&
  (/countr|continent|region|nation/i.test(column.name) || column.levels.includes('EU'));

/** `Aa` and `AA` may be two genotypes. `Yes` and `TRUE` are never two answers. */
function mergedWords(words: string[]): ColumnRemark[] {
  const seen = new Map<string, string>();
  for (const word of words) {
    const key = levelKey(word);
    if (seen.has(key) && key !== 'yes' && key !== 'no') {
      const advice = 'If they are two, rename one in the file.';
      return [{ message: `"${seen.get(key)}" and "${word}" are read as one level. ${advice}` }];
    }
    seen.set(key, word);
  }
  return [];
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
      const message = `has the levels "${other}" and "${level}". If they are one, map one to the other.`;
      return [{ message, remedies: [merge(level, other), merge(other, level)] }];
    }
    seen.set(key, level);
  }
  return [];
}
