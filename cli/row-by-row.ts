// A table is often read before anyone knows that the study is private, so each remembers how to be read again.
import { remapTable as remap, type Remapping } from '#shared/data/remap.ts';
import { cellText, type Column, type Table } from '#shared/data/table.ts';
import { withFlags } from './remedies.ts';

/** Reads the file again: as at first, or row by row. */
type Reread = (rowByRow: boolean) => Promise<Table>;

const origins = new WeakMap<Table, { columns: Column[]; reread: Reread }>();

export function rememberOrigin(table: Table, reread: Reread): Table {
  origins.set(table, { columns: [...table.columns], reread });
  return table;
}

/** Nothing if the program has since given the table other columns. */
function rereadOf(table: Table): Reread | undefined {
  const { columns = [], reread } = origins.get(table) ?? {};
  const isSame =
    columns.length === table.columns.length && columns.every((own, i) => own === table.columns[i]);
  return isSame ? reread : undefined;
}

/** Renames columns and levels. */
export function remapTable(table: Table, remapping: Remapping): Table {
  const [mapped, reread] = [remap(table, remapping), rereadOf(table)];
  if (!reread) return mapped;
  return rememberOrigin(mapped, async (rowByRow) => remap(await reread(rowByRow), remapping));
}

function hasSameCells(table: Table, other: Table): boolean {
  const isSame = (own: Column, column: Column): boolean => {
    for (let row = 0; row < table.rows; row++) {
      // Numbers are compared as they are, since to write each as text is slow.
      if (own.type === 'numeric' && column.type === 'numeric' && own.values[row] === column.values[row])
        continue;
      if (cellText(own, row) !== cellText(column, row)) return false;
    }
    return own.name === column.name;
  };
  return (
    table.rows === other.rows &&
    table.columns.length === other.columns.length &&
    table.columns.every((own, i) => isSame(own, other.columns[i]))
  );
}

/** The table that a private study may use. */
export async function rowByRow(table: Table, onNotice?: (message: string) => void): Promise<Table> {
  if (table.statement) return table;
  const reread = rereadOf(table);
  // A program may have changed cells in place, which the file would undo.
  if (!reread || !hasSameCells(table, await reread(false))) {
    onNotice?.(
      `${table.name} is not as readTable gave it, so its cells are taken as they stand. If it came from a file, read that with rowByRow, or else one row may have changed how others were read, which ε does not cover.`,
    );
    return table;
  }
  const fixed = await reread(true);
  for (const remark of fixed.statement?.remarks ?? []) onNotice?.(`${table.name}: ${withFlags(remark)}`);
  return { ...fixed, name: table.name };
}
