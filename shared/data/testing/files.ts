import { readTable, type ReadOptions, type Source } from '#shared/data/read.ts';
import { cellText, type Table } from '#shared/data/table.ts';

/** A file in memory that arrives `piece` bytes at a time. */
export function sourceOf(content: string | Uint8Array, piece = 1 << 20, name = 'site.csv'): Source {
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
  const stream = () => {
    let at = 0;
    return new ReadableStream<Uint8Array>({
      pull: (controller) =>
        at < bytes.length ? controller.enqueue(bytes.subarray(at, (at += piece))) : controller.close(),
    });
  };
  return { name, size: bytes.length, stream };
}

export const read = (content: string | Uint8Array, options?: ReadOptions) =>
  readTable(sourceOf(content), options);

/** Columns by name: numbers as numbers, words, dates and strays as text, and null for a missing cell. */
export function contentOf({ columns, rows }: Table) {
  const entries = columns.map((column) => [
    column.name,
    Array.from({ length: rows }, (_, row) =>
      column.type === 'numeric' && !column.date && !Number.isNaN(column.values[row])
        ? column.values[row]
        : cellText(column, row) || null,
    ),
  ]);
  return Object.fromEntries(entries);
}

export const cellsOf = async (content: string | Uint8Array, options?: ReadOptions) =>
  contentOf((await read(content, options)).table);

/** Reads one column of cells, set beside another that says nothing about decimals. */
export async function readColumn(name: string, cells: unknown[], options?: ReadOptions) {
  const { table } = await read(
    [`${name}\ty`, ...cells.map((cell, row) => `${cell}\t${row % 2}`)].join('\n'),
    options,
  );
  return table.columns[0];
}

export const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));
