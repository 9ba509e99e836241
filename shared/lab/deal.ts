import { splitTable, type Column, type Table } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { seededRandom, shuffled } from '#shared/random.ts';
import { bindShard, noUsableRows } from '#shared/study/bind.ts';
import type { Study } from '#shared/study/study.ts';
import { counted } from '#shared/wording.ts';

/** even: at random · skewed: in order of the target, so that most agents see one class or a narrow range */
export type Split = 'even' | 'skewed';

/** A copy of these rows. Strays are not kept: a study that binds uses no column that has any. */
export function pickRows(table: Table, rows: readonly number[], name = table.name): Table {
  const pick = (column: Column): Column =>
    column.type === 'text'
      ? { ...column, codes: Int32Array.from(rows, (row) => column.codes[row]) }
      : { ...column, values: Float64Array.from(rows, (row) => column.values[row]), strays: new Map() };
  const lines = Uint32Array.from(rows, (row) => table.lines[row]);
  return { ...table, name, rows: rows.length, columns: table.columns.map(pick), lines };
}

/** Deals the rows that a study can use into shards of equal size. */
export function deal(table: Table, study: Study, agents: number, split: Split): Table[] {
  const binding = bindShard(table, study);
  const { usable, target } = binding;
  if (usable.length === 0) throw noUsableRows(table, binding);
  if (usable.length < agents) {
    throw new InputError(
      `${table.name} has ${counted(usable.length, 'usable row')}, too few for ${agents} agents. Use fewer agents.`,
    );
  }
  const order = shuffled(usable.keys(), seededRandom(study.seed));
  const label = (at: number): number =>
    target.type === 'numeric' ? target.values[usable[at]] : target.codes[at];
  if (split === 'skewed') order.sort((a, b) => label(a) - label(b));
  return splitTable(
    pickRows(
      table,
      order.map((at) => usable[at]),
    ),
    agents,
  );
}
