// Blocks as one HTML file with no script, and nothing to fetch. All text is escaped.
import { escapeText } from '#shared/model/format.ts';
import { INDENT, splitCell, type Block, type Table } from './blocks.ts';
import { CHART_WIDTHS, REPORT_STYLE } from './html-style.ts';

const tag = (name: string, text: string, attributes = ''): string =>
  `<${name}${attributes}>${escapeText(text)}</${name}>`;

function cellHtml(cell: string): string {
  const [figure, brackets] = splitCell(cell);
  return `<td>${escapeText(figure)}${brackets && tag('span', brackets)}</td>`;
}

function tableHtml({ title, rows: [head, ...body], note }: Table, isTitled: boolean): string {
  const heading = (name: string): string =>
    tag('th', name.trimStart(), ` scope="row"${name.startsWith(INDENT) ? ' class="indented"' : ''}`);
  const row = ([name, ...cells]: string[]): string =>
    `<tr>${heading(name)}${cells.map(cellHtml).join('')}</tr>`;
  const header = head.map((cell) => tag('th', cell, ' scope="col"')).join('');
  const caption = isTitled ? tag('caption', title) : '';
  return `<div class="whole"><div class="table" role="group" aria-label="${escapeText(title)}" tabindex="0"><table>${caption}<thead><tr>${header}</tr></thead><tbody>${body.map(row).join('\n')}</tbody></table></div>${note ? tag('p', note, ' class="soft"') : ''}</div>`;
}

const tablesIn = (blocks: Block[]): Block[] =>
  blocks.flatMap((block) =>
    block.kind === 'group' ? tablesIn(block.blocks) : block.kind === 'table' ? block : [],
  );

/**
 * @param level that of a section's heading, which has `id`
 * @param isTitled whether a table shows its title, as it need not if it is its section's only one
 */
function htmlOf(block: Block, level: number, id?: string, isTitled = false): string[] {
  const within = (blocks: Block[], inner: number, areTitled = isTitled): string[] =>
    blocks.flatMap((each) => htmlOf(each, inner, undefined, areTitled));
  switch (block.kind) {
    case 'section':
      return [
        tag(`h${level}`, block.title, id && ` id="${id}"`),
        ...within(block.blocks, level + 1, tablesIn(block.blocks).length > 1),
      ];
    case 'group':
      return within(block.blocks, level);
    case 'choice':
      return block.options.flatMap(({ section }) => htmlOf(section, level));
    case 'facts':
      return [
        `<dl>${block.facts.map(([label, value]) => tag('dt', label) + tag('dd', value)).join('')}</dl>`,
      ];
    case 'table':
      return [tableHtml(block, isTitled)];
    case 'chart':
      return Object.entries(CHART_WIDTHS).flatMap(([name, width]) => {
        const svg = block.draw(width);
        const caption = block.caption ? tag('figcaption', block.caption, ' class="soft"') : '';
        return svg ? `<figure class="${name}">${svg}${caption}</figure>` : [];
      });
    case 'text':
      return block.text.split('\n\n').map((paragraph) => tag('p', paragraph));
    case 'note':
      return [tag('p', block.text, ` class="${block.tone ? 'warning' : 'soft'}"`)];
    case 'list':
      return [`<ul>${block.items.map((item) => tag('li', item)).join('')}</ul>`];
    case 'code':
      return [tag('pre', block.code)];
  }
}

/** With a table of contents before the first section. */
function withContents(blocks: readonly Block[]): string[] {
  const entries = blocks.flatMap((block, at) =>
    block.kind === 'section' ? `<li>${tag('a', block.title, ` href="#part-${at}"`)}</li>` : [],
  );
  const first = blocks.findIndex(({ kind }) => kind === 'section');
  return blocks.flatMap((block, at) => [
    ...(at === first
      ? [`<nav aria-label="Contents"><h2>Contents</h2><ul>${entries.join('')}</ul></nav>`]
      : []),
    ...htmlOf(block, 2, `part-${at}`),
  ]);
}

export const htmlDocument = (
  title: string,
  blocks: readonly Block[],
  { hasContents = false, footer = 'Fitted peer to peer with p2d2.' } = {},
): string => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
${tag('title', title)}
<style>${REPORT_STYLE}</style>
</head>
<body>
<main>
${[tag('h1', title), ...(hasContents ? withContents(blocks) : blocks.flatMap((block) => htmlOf(block, 2)))].join('\n')}
</main>
${tag('footer', footer)}
</body>
</html>
`;
