// Dates that a file keeps as numbers, such as 20200403. Their differences are no days.
import { type Column, type ColumnRemark, type NumericColumn } from '#shared/data/table.ts';
import { daysOf } from './stamp.ts';

const FEWEST = 3;

/** NaN unless the number is a real day from 1900 to 2099. */
function daysIn(packed: number): number {
  if (!Number.isInteger(packed) || packed < 19e6 || packed > 21e6) return NaN;
  const [year, month, day] = [Math.floor(packed / 1e4), Math.floor(packed / 100) % 100, packed % 100];
  return daysOf({ first: month, second: day, year, isShort: false, shape: 0, clock: 0 });
}

export function arePacked(values: Iterable<number>): boolean {
  let count = 0;
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    if (Number.isNaN(daysIn(value))) return false;
    count += 1;
  }
  return count >= FEWEST;
}

export const isPacked = (column: Column): column is NumericColumn =>
  column.type === 'numeric' && !column.date && arePacked(column.values);

export function unpacked(column: NumericColumn): NumericColumn {
  const spellings = new Map<number, string>();
  const values = column.values.map((value) => {
    const days = daysIn(value);
    if (!Number.isNaN(days)) spellings.set(days, String(value));
    return days;
  });
  return { ...column, values, date: { spellings }, unsuitable: 'date' };
}

export const PACKED: Required<Pick<ColumnRemark, 'message' | 'remedies' | 'use'>> = {
  message: 'holds dates as numbers of the form YYYYMMDD, whose differences are no days. Read them as dates.',
  remedies: [{ reading: 'dates', value: 'ymd' }],
  use: 'numeric',
};
