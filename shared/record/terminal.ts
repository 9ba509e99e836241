// Blocks as plain text. A group or a section starts a paragraph, and charts are left out.
import { INDENT, type Block } from './blocks.ts';

/** Text from files and peers must not be able to move the cursor or recolour a terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');
}

/** The first column to the left, the others to the right. */
function aligned(rows: string[][]): string[] {
  const widths = rows[0].map((_, column) =>
    rows.reduce((most, row) => Math.max(most, row[column].length), 0),
  );
  return rows.map((row) =>
    row
      .map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column])))
      .join('  ')
      .trimEnd(),
  );
}

function linesOf(block: Block): string[] {
  switch (block.kind) {
    case 'section':
      return ['', block.title, ...block.blocks.flatMap(linesOf)];
    case 'group':
      return ['', ...block.blocks.flatMap(linesOf)];
    case 'choice':
      return block.options.flatMap(({ section }) => linesOf(section));
    case 'facts':
      return block.facts.map(([label, value]) => `${label}: ${value}`);
    case 'table':
      return [
        ...aligned(block.rows.map(([name, ...cells]) => [name.replace(INDENT, '  '), ...cells])),
        ...(block.note ? [block.note] : []),
      ];
    case 'chart':
      return [];
    case 'text':
    case 'note':
      return [block.text];
    case 'list':
      return block.items;
    case 'code':
      return [block.code];
  }
}

export function terminalText(blocks: readonly Block[]): string {
  const lines = blocks.flatMap(linesOf);
  return printable(lines.filter((line, at) => line || lines[at - 1]).join('\n'));
}
