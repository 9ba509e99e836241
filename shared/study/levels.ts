import { valueAt } from '#shared/data/sparse.ts';
import { dateText, levelKey, rowsIn, type Column, type TextColumn } from '#shared/data/table.ts';

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export const isNumeral = (text: string): boolean => DECIMAL.test(text) && Number.isFinite(Number(text));

/** How a level is written: `1.0` and `1` are both `1`. Long codes keep their digits, which a float would lose. */
function spelling(text: string): string {
  return isNumeral(text) && !/^\d{16,}$/.test(text) ? String(Number(text)) : text;
}

export function byCodePoint(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

/** Numbers by value, others by code point. Where sites spell levels differently, case is left out of it. */
export function sortLevels(levels: readonly string[], ignoreCase = false): string[] {
  if (levels.every(isNumeral)) return levels.toSorted((a, b) => Number(a) - Number(b) || byCodePoint(a, b));
  // However they are spelled, no comes before yes: the second of two levels counts as 1.
  const isTruth = levels.every((level) => ['no', 'yes'].includes(levelKey(level)));
  return levels.toSorted(
    ignoreCase || isTruth ? (a, b) => byCodePoint(levelKey(a), levelKey(b)) : byCodePoint,
  );
}

/** Levels in a column's own `order`, if it has one, and any others after them. */
export function inOrder(levels: string[], order: readonly string[] = []): string[] {
  if (order.length === 0) return levels;
  const keys = order.map(levelKey);
  const placeOf = (level: string): number =>
    keys.includes(levelKey(level)) ? keys.indexOf(levelKey(level)) : keys.length;
  return levels.toSorted((a, b) => placeOf(a) - placeOf(b));
}

/** Each level once, as it is first spelled, in order. */
export const distinctLevels = (levels: readonly string[]): string[] =>
  sortLevels([...new Map(levels.toReversed().map((level) => [levelKey(level), level])).values()]);

/** Any column as categories, on the given rows: `levels` are those that occur, and `codes` follow `rows`. */
export function categoriesOf(column: Column, rows: Int32Array): Pick<TextColumn, 'levels' | 'codes'> {
  const levels: string[] = [];
  const byKey = new Map<string, number>();
  const byCell = new Map<string | number, number>();
  const codes = rows.map((row) => {
    const cell = cellAt(column, row);
    if (cell === undefined) return -1;
    let code = byCell.get(cell);
    if (code === undefined) {
      const key = levelKey(String(cell));
      code = byKey.get(key) ?? levels.push(spelling(String(cell))) - 1;
      byKey.set(key, code);
      byCell.set(cell, code);
    }
    return code;
  });
  return { levels, codes };
}

/** How many rows hold each level, over all these columns. */
export function tallyOf(columns: readonly Column[]): Map<string, number> {
  const byKey = new Map<string, [string, number]>();
  for (const column of columns) {
    const { levels, codes } = categoriesOf(column, allRows(rowsIn(column)));
    const counts = new Int32Array(levels.length);
    for (const code of codes) if (code >= 0) counts[code] += 1;
    levels.forEach((level, code) => {
      const [first, rows] = byKey.get(levelKey(level)) ?? [level, 0];
      byKey.set(levelKey(level), [first, rows + counts[code]]);
    });
  }
  return new Map(byKey.values());
}

/** A date is given as text, which is its name as a level. */
export function cellAt(column: Column, row: number): string | number | undefined {
  if (column.type === 'text') return column.codes[row] < 0 ? undefined : column.levels[column.codes[row]];
  const value = valueAt(column, row);
  return Number.isNaN(value) ? column.strays.get(row) : (dateText(column, row) ?? value);
}

export const allRows = (count: number): Int32Array => new Int32Array(count).map((_, row) => row);
