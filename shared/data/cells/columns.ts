import { OVERFLOW_WORD, PERCENT, type Cells } from './cells.ts';
import type { Census } from './census.ts';
import { LIMITS } from '#shared/data/limits.ts';
import { asThousands, Form } from './numbers.ts';
import type { DecimalMark } from '#shared/data/options.ts';
import { levelKey, type NumericColumn, type TextColumn } from '#shared/data/table.ts';

export interface NumberStyle {
  decimal: DecimalMark;
  percentAsFraction: boolean;
  missingValues: number[];
}

/** Shares the memory unless much of it is spare. */
function trimmed<T extends Float64Array | Int32Array>(array: T, rows: number): T {
  return (array.length > 1.2 * rows ? array.slice(0, rows) : array.subarray(0, rows)) as T;
}

/** Settles the cells in place. */
export function numericColumn(name: string, cells: Cells, rows: number, style: NumberStyle): NumericColumn {
  const { forms, codes, words } = cells;
  const values = cells.values ? trimmed(cells.values, rows) : new Float64Array(rows).fill(NaN);
  const strays = new Map<number, string>();
  const [foreign, grouped, foreignMark] =
    style.decimal === 'point'
      ? [Form.comma, Form.commaOrThousands, ',']
      : [Form.point, Form.pointOrThousands, '.'];

  for (let row = 0; (forms || codes) && row < rows; row++) {
    if (codes && codes[row] > 0) strays.set(row, words[codes[row] - 1]);
    if (!forms || Number.isNaN(values[row])) continue;
    const form = forms[row] % PERCENT;
    if (form === foreign) {
      const [whole, decimals = '0'] = String(values[row]).split('.');
      strays.set(row, whole + foreignMark + decimals);
      values[row] = NaN;
    } else if (form === grouped) {
      values[row] = asThousands(values[row]);
      if (style.missingValues.includes(values[row])) values[row] = NaN;
    }
    if (forms[row] & PERCENT && style.percentAsFraction) values[row] /= 100;
  }
  return { name, type: 'numeric', values, strays };
}

/** Spellings of one level merge under the most frequent. */
export function textColumn(name: string, cells: Cells, rows: number, { wordCounts }: Census): TextColumn {
  const { values, words, spellings } = cells;
  const levels: string[] = [];
  const codeOfKey = new Map<string, number>();
  const encode = (level: string): number => {
    const key = levelKey(level);
    if (!codeOfKey.has(key)) codeOfKey.set(key, levels.push(level) - 1);
    return codeOfKey.get(key)!;
  };

  const codeOfWord = words.map(() => -1);
  const byFrequency = [...words.keys()].sort((a, b) => wordCounts[b] - wordCounts[a]);
  for (const index of byFrequency) if (wordCounts[index] > 0) codeOfWord[index] = encode(words[index]);
  const codeOfNumber = new Map<number, number>();
  const encodeNumber = (value: number): number => {
    if (codeOfNumber.size >= LIMITS.spellings) return codeOfKey.get(OVERFLOW_WORD) ?? encode(OVERFLOW_WORD);
    codeOfNumber.set(value, encode(spellings.get(value) ?? String(value)));
    return codeOfNumber.get(value)!;
  };

  const codes = trimmed(cells.codes ?? new Int32Array(rows), rows);
  for (let row = 0; row < rows; row++) {
    if (codes[row] > 0) codes[row] = codeOfWord[codes[row] - 1];
    else if (!values || Number.isNaN(values[row])) codes[row] = -1;
    else codes[row] = codeOfNumber.get(values[row]) ?? encodeNumber(values[row]);
  }
  return { name, type: 'text', levels: withNoFirst(levels), codes };
}

/** By code point `Yes` comes before `no`, which would turn a target upside down. */
function withNoFirst(levels: string[]): string[] {
  const [no, yes] = ['no', 'yes'].map((key) => levels.find((level) => levelKey(level) === key));
  if (levels.length !== 2 || !no || !yes || no < yes) return levels;
  return levels.map((level) => level.toLowerCase());
}
