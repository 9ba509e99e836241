import { isNumeral } from '#shared/study/levels.ts';
import type { Model } from './model.ts';
import { classOf, predictsClasses, type Predictions } from './predict.ts';

export type Cell = string | number | undefined;

const ROWS_A_PIECE = 10_000;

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

/** A row for each row of the file, in pieces: a million rows need not be one string. */
export function* predictionsCsv(
  model: Model,
  { values, notes, lines, classes, probabilities }: Predictions,
): Generator<string, void> {
  const classed = (cell: Cell): Cell[] => (predictsClasses(model) ? [cell] : []);
  const columns = [...(probabilities ?? [])];
  yield toCsv([['line', 'prediction', ...classed('class'), ...columns.map(([name]) => `p_${name}`), 'note']]);
  for (let from = 0; from < values.length; from += ROWS_A_PIECE) {
    yield toCsv(
      Array.from(values.subarray(from, from + ROWS_A_PIECE), (value, at) => [
        lines[from + at],
        value,
        ...classed(classes?.[from + at] ?? classOf(model, value)),
        ...columns.map(([, column]) => column[from + at]),
        notes.get(from + at),
      ]),
    );
  }
}
