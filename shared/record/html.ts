// The pieces of HTML that a report is made of. Each escapes its text.
import { escapeText } from '#shared/model/format.ts';
import { INDENT, type Grid } from './blocks.ts';
import type { Model } from '#shared/model/model.ts';
import { CHART_WIDTHS } from './html-style.ts';

export const tag = (name: string, text: string, attributes = ''): string =>
  `<${name}${attributes}>${escapeText(text)}</${name}>`;
export const note = (text: string): string => tag('p', text, ' class="soft"');

export function table(title: string, [head, ...body]: string[][]): string {
  const heading = (name: string): string =>
    tag('th', name.trimStart(), ` scope="row"${name.startsWith(INDENT) ? ' class="indented"' : ''}`);
  const row = ([name, ...cells]: string[]): string =>
    `<tr>${heading(name)}${cells.map((cell) => tag('td', cell)).join('')}</tr>`;
  const header = head.map((cell) => tag('th', cell, ' scope="col"')).join('');
  return `<div class="table" role="group" aria-label="${title}" tabindex="0"><table><thead><tr>${header}</tr></thead><tbody>${body.map(row).join('\n')}</tbody></table></div>`;
}

export const gridHtml = (grid: Grid): string =>
  table(grid.title, grid.rows) + (grid.note ? note(grid.note) : '');

export function drawing(model: Model, draw: (model: Model, width: number) => string | undefined): string {
  const versions = Object.entries(CHART_WIDTHS).flatMap(([name, width]) => {
    const svg = draw(model, width);
    return svg ? `<figure class="${name}">${svg}</figure>` : [];
  });
  return versions.join('\n');
}
