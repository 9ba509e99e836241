import type { Notice } from '#shared/errors.ts';
import { quoteAll } from '#shared/data/cells/gather.ts';
import { guessed } from '#shared/data/cells/remarks.ts';
import { tidy } from '#shared/data/cells/row.ts';
import type { ReadOptions, Reading } from '#shared/data/options.ts';
import type { Table } from '#shared/data/table.ts';
import { counted } from '#shared/wording.ts';
import type { Applied } from './ranges.ts';
import { UNCOMPUTED } from './sheet.ts';
import type { Sheet } from './workbook.ts';

const COMPUTE = 'Open the workbook in a spreadsheet program, let it calculate, and save it.';
const MOST_LINES = 5;

/** Where the table differs from what the sheet shows, or from what it stores. */
export function remarksOnSheet(
  sheet: Sheet,
  { totals, filled, spanned }: Applied,
  { table, detected }: Reading,
  options: ReadOptions,
): Notice[] {
  const firstLine = (detected.skip ?? 0) + 1;
  const header = detected.header ? sheet.rows.find(({ line }) => line === firstLine)?.cells : undefined;
  const named = (columns: Iterable<number>): string =>
    quoteAll([...columns].map((column) => tidy(String(header?.[column] ?? `column ${column + 1}`))));
  const rowsAmong = (lines: Set<number>): number => table.lines.filter((line) => lines.has(line)).length;

  const hidden = rowsAmong(new Set(sheet.rows.filter((row) => row.hidden).map(({ line }) => line)));
  const [filledRows, spannedRows] = [rowsAmong(filled), rowsAmong(spanned)];
  const { error, duration } = sheet.tallies;
  const errors = [...error.values()].reduce((sum, found) => sum + found, 0);
  const [used, uncomputed] = [new Set<number>(), new Set<number>()];
  for (const { line, cells } of sheet.rows) {
    if (line < firstLine) continue;
    cells.forEach((cell, column) => {
      if (cell === UNCOMPUTED) uncomputed.add(column);
      if (cell !== undefined && sheet.hiddenColumns.length > 0) used.add(column);
    });
  }
  const hiddenColumns = [...used].filter((column) =>
    sheet.hiddenColumns.some(({ left, right }) => column >= left && column <= right),
  );
  const shownTotals = totals.slice(0, MOST_LINES).join(', ') + (totals.length > MOST_LINES ? ', …' : '');

  const remarks = [
    hidden > 0 &&
      options.hidden === undefined &&
      guessed(`The table includes ${counted(hidden, 'hidden or filtered row')}`, 'hidden', 'skip'),
    hiddenColumns.length > 0 && `${named(hiddenColumns)}: hidden in the sheet, but read all the same.`,
    totals.length === 1 && `Line ${shownTotals} is a row of totals, and is left out.`,
    totals.length > 1 && `Lines ${shownTotals} are rows of totals, and are left out.`,
    filledRows > 0 && `Merged cells give their value to ${counted(filledRows, 'row')} below their first.`,
    spannedRows > 0 &&
      `In ${counted(spannedRows, 'row')}, cells are merged across columns. The value counts for the first column, and the others are missing.`,
    errors > 0 &&
      `${named(error.keys())}: read as missing in ${counted(errors, 'cell')} with an error, such as #N/A.`,
    duration.size > 0 && `${named(duration.keys())}: durations are read as hours, so 1:30:00 is 1.5.`,
    uncomputed.size > 0 && `${named(uncomputed)}: holds formulas with no saved value. ${COMPUTE}`,
  ];
  return remarks.flatMap((remark) => (typeof remark === 'string' ? { message: remark } : remark || []));
}

/** A formula with no saved value is neither missing nor a level, so no study may use its column. */
export function doubtUncomputed({ name, columns }: Table): void {
  for (const column of columns) {
    const words = column.type === 'text' ? column.levels : [...column.strays.values()];
    if (!words.includes(UNCOMPUTED)) continue;
    const shareable = `"${column.name}" holds formulas with no saved value. ${COMPUTE}`;
    column.doubt = { message: `${name}: ${shareable}`, shareable };
  }
}
