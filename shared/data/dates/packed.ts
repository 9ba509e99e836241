// Dates that a file keeps as numbers, such as 20200403. Their differences are no days.
import { DAY_MS, type Column, type ColumnRemark, type NumericColumn } from '#shared/data/table.ts';

const FEWEST = 3;

/** NaN unless the number is a real day from 1900 to 2099. */
function daysOf(packed: number): number {
  if (!Number.isInteger(packed) || packed < 19e6 || packed > 21e6) return NaN;
  const [month, day] = [(Math.floor(packed / 100) % 100) - 1, packed % 100];
  const date = new Date(Date.UTC(Math.floor(packed / 1e4), month, day));
  return date.getUTCMonth() === month && date.getUTCDate() === day ? date.getTime() / DAY_MS : NaN;
}

export function arePacked(values: Iterable<number>): boolean {
  let count = 0;
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    if (Number.isNaN(daysOf(value))) return false;
    count += 1;
  }
  return count >= FEWEST;
}

export const isPacked = (column: Column): column is NumericColumn =>
  column.type === 'numeric' && !column.date && arePacked(column.values);

export function unpacked(column: NumericColumn): NumericColumn {
  const spellings = new Map<number, string>();
  const values = column.values.map((value) => {
    const days = daysOf(value);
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
