// A table is often read before anyone knows that the study is private, so each remembers how to be read again.
import { remapTable as remap, type Remapping } from '#shared/data/remap.ts';
import type { Column, Table } from '#shared/data/table.ts';
import { withFlags } from './remedies.ts';

const origins = new WeakMap<Table, { columns: Column[]; reread(): Promise<Table> }>();

export function rememberOrigin(table: Table, reread: () => Promise<Table>): Table {
  origins.set(table, { columns: [...table.columns], reread });
  return table;
}

/** Nothing if the program has since given the table other columns. */
function rereadOf(table: Table): (() => Promise<Table>) | undefined {
  const { columns = [], reread } = origins.get(table) ?? {};
  const isSame =
    columns.length === table.columns.length && columns.every((own, i) => own === table.columns[i]);
  return isSame ? reread : undefined;
}

/** Renames columns and levels. */
export function remapTable(table: Table, remapping: Remapping): Table {
  const [mapped, reread] = [remap(table, remapping), rereadOf(table)];
  return reread ? rememberOrigin(mapped, async () => remap(await reread(), remapping)) : mapped;
}

/** The table that a private study may use. */
export async function rowByRow(table: Table, onNotice?: (message: string) => void): Promise<Table> {
  if (table.statement) return table;
  const fixed = await rereadOf(table)?.();
  if (!fixed) {
    onNotice?.(
      `${table.name} is not as readTable gave it, so its cells are taken as they stand. If it came from a file, read that with rowByRow, or else one row may have changed how others were read, which ε does not cover.`,
    );
  }
  for (const remark of fixed?.statement?.remarks ?? []) onNotice?.(`${table.name}: ${withFlags(remark)}`);
  return fixed ?? table;
}
