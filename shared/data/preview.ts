import type { ColumnSummary, Preview } from './options.ts';
import { storedValues } from './sparse.ts';
import { cellText, type Column, type Table } from './table.ts';

const ROWS = 6;
const LEVELS = 50;
const CELL_LENGTH = 80;
const LABEL_LENGTH = 256;

export function previewOf({ rows, columns }: Table): Preview {
  return {
    columns: columns.map(summarize),
    rows: Array.from({ length: Math.min(rows, ROWS) }, (_, row) =>
      columns.map((column) => cellText(column, row).slice(0, CELL_LENGTH)),
    ),
  };
}

function summarize(column: Column): ColumnSummary {
  const { name, type, unsuitable } = column;
  const label = column.label?.slice(0, LABEL_LENGTH);
  let missing = 0;
  if (column.type === 'text') {
    const { codes, levels } = column;
    for (let row = 0; row < codes.length; row++) if (codes[row] < 0) missing += 1;
    return {
      name,
      type,
      ...(label && { label }),
      unsuitable,
      missing,
      strays: 0,
      levels: levels.slice(0, LEVELS),
      levelCount: levels.length,
    };
  }
  const [values, { strays }] = [storedValues(column), column];
  for (let row = 0; row < values.length; row++) if (Number.isNaN(values[row])) missing += 1;
  return {
    name,
    type,
    ...(label && { label }),
    ...(column.date && { isDate: true }),
    unsuitable,
    missing: missing - strays.size,
    strays: strays.size,
    levels: [],
    levelCount: 0,
  };
}
