import { isNumeral } from '#shared/study/levels.ts';

export type Cell = string | number | undefined;

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export const inert = (text: string): string =>
  /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(text) && !isNumeral(text.replace(/^\u2003+/, '')) ? `'${text}` : text;

/** Numbers keep every digit. */
function csvCell(cell: Cell): string {
  if (typeof cell !== 'string') return Number.isFinite(cell) ? String(cell) : '';
  const text = inert(cell);
  // Where the semicolon is the list separator, a spreadsheet splits there too.
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function toCsv(rows: Cell[][]): string {
  return rows.map((row) => `${row.map(csvCell).join(',')}\n`).join('');
}
