// Dates read cell by cell, with no say for the other rows.
import type { DateOrder } from '#shared/data/options.ts';
import { cellText, isoDate, rowsIn, type Column } from '#shared/data/table.ts';
import { daysOf, parseStamp } from './stamp.ts';

/** NaN unless the text is a date. Without an order even 13/04/2020 is none, or early days alone would be lost. */
export function daysIn(text: string, order?: DateOrder): number {
  const stamp = parseStamp(text);
  return stamp ? daysOf(stamp, order) : NaN;
}

/**
 * Gives each word that is a date its number of days. Every cell keeps its `cellText`. Whether most are dates
 * decides `date`, which like the type is only a hint.
 */
export function withDays(column: Column, daysAt: (text: string, row: number) => number): Column {
  const isText = column.type === 'text';
  if (!isText && column.strays.size === 0) return column;
  const values = isText ? new Float64Array(rowsIn(column)).fill(NaN) : column.values.slice();
  const [strays, written] = [new Map<number, string>(), new Map<number, string>()];
  const numbers: number[] = [];
  values.forEach((value, row) => {
    if (!Number.isNaN(value)) return void numbers.push(row);
    const text = cellText(column, row);
    if (text !== '') (Number.isNaN((values[row] = daysAt(text, row))) ? strays : written).set(row, text);
  });
  if (written.size === 0) return column;
  const { name, unsuitable, doubt } = column;
  const common = { name, unsuitable, doubt, type: 'numeric', values, strays, written } as const;
  if (written.size <= numbers.length) return common;
  for (const row of numbers) {
    strays.set(row, String(values[row]));
    values[row] = NaN;
  }
  for (const [row, text] of written) if (text === isoDate(values[row])) written.delete(row);
  return { ...common, unsuitable: unsuitable ?? 'date', date: {} };
}
