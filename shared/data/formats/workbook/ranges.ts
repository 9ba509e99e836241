import type { Range, SheetRow } from './sheet.ts';
import type { Sheet } from './workbook.ts';

/** The lines that `applyRanges` has something to say about. */
export interface Applied {
  totals: number[];
  /** They took a value from a merged cell above. */
  filled: Set<number>;
  /** They have a cell that is merged over several columns. */
  spanned: Set<number>;
}

/** Empties the rows of totals, and gives a merged cell's value to each of its rows. */
export function applyRanges({ rows, totals, merges }: Sheet): Applied {
  const rowAt = new Map(totals.length + merges.length > 0 ? rows.map((row) => [row.line, row]) : []);
  function* rowsIn({ top, bottom }: Range): Generator<SheetRow> {
    for (let line = top; line <= bottom; line++) if (rowAt.has(line)) yield rowAt.get(line)!;
  }

  const emptied = new Set<number>();
  for (const range of totals) {
    for (const { line, cells } of rowsIn(range)) {
      cells.fill(undefined, range.left, range.right + 1);
      emptied.add(line);
    }
  }
  for (const row of rows.filter(({ summary }) => summary)) {
    row.cells = [];
    emptied.add(row.line);
  }

  const [filled, spanned] = [new Set<number>(), new Set<number>()];
  for (const range of merges) {
    const value = rowAt.get(range.top)?.cells[range.left];
    if (value === undefined) continue;
    // A row with nothing of its own is only the lower half of a tall one, and is not among `rows`.
    for (const { line, cells } of rowsIn(range)) {
      if (range.right > range.left) spanned.add(line);
      if (cells[range.left] !== undefined || emptied.has(line)) continue;
      cells[range.left] = value;
      filled.add(line);
    }
  }
  return { totals: [...emptied].sort((a, b) => a - b), filled, spanned };
}
