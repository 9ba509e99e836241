// A table’s forms on the clipboard.
import { isNumeral } from '#shared/study/levels.ts';
import { inert } from '#shared/model/csv.ts';
import { escapeText } from '#shared/model/format.ts';
import type { Grid } from './blocks.ts';

/** Numbers together, as in "-0.5 to 0.3" or "-2 [-3, 1]". */
const FIGURES = /^-\d(?:[\d.,()[\] ∞–]|e[+-]|(?<=[ ([])-| to )*$/;

/** A spreadsheet takes a hyphen for the start of a formula, but not a minus sign, which also suits a document. */
function pasted(cell: string): string {
  const text = cell.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');
  return FIGURES.test(text) && !isNumeral(text) ? text.replace(/(?<!e)-/g, '−') : inert(text);
}

/** By media type: HTML for a document, and tab-separated text. Neither runs as a formula in a spreadsheet. */
export function clipboardForms({ rows, note }: Grid): Record<'text/html' | 'text/plain', string> {
  const cells = rows.map((row) => row.map(pasted));
  const notes = note ? [pasted(note)] : [];
  const quoted = (text: string): string => (text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text);
  const htmlCell = (text: string, row: number, column: number): string => {
    const name = row === 0 ? 'th' : 'td';
    const style = [
      `padding:2px 8px;text-align:${column === 0 ? 'left' : 'right'}`,
      (row === 0 || row === cells.length - 1) && 'border-bottom:1px solid',
      // Or Excel would make a date of a level such as 1-2.
      !isNumeral(text) && "mso-number-format:'\\@'",
    ];
    return `<${name} style="${style.filter(Boolean).join(';')}">${escapeText(text)}</${name}>`;
  };
  const html = cells.map(
    (line, row) => `<tr>${line.map((text, at) => htmlCell(text, row, at)).join('')}</tr>`,
  );
  return {
    'text/html': `<meta charset="utf-8"><table style="border-collapse:collapse">${html.join('')}</table>${notes.map((text) => `<p>${escapeText(text)}</p>`).join('')}`,
    'text/plain': [...cells, ...notes.map((text) => [text])]
      .map((line) => `${line.map(quoted).join('\t')}\n`)
      .join(''),
  };
}
