import { stepsBehind } from '#shared/cohort/steps.ts';
import type { Table } from '#shared/data/table.ts';
import { columnFinder, undoubted } from '#shared/study/columns.ts';
import { allRows, cellAt } from '#shared/study/levels.ts';
import type { Analysis, Intake } from './analysis.ts';

export function completeRows(table: Table, names: readonly string[]): Int32Array {
  const columns = [...new Set(names)]
    .map(columnFinder(table))
    .map((column) => undoubted(column, 'categorical'));
  return allRows(table.rows).filter((row) => columns.every((column) => cellAt(column, row) !== undefined));
}

/** Of some rows, with the steps by which any of these columns is derived. */
export function plainUse(table: Table, columns: readonly string[], rows: Int32Array): Intake {
  columns.forEach(columnFinder(table));
  return {
    rows,
    steps: stepsBehind(table, columns).map((step) => ({ ...step, at: (place) => step.at(rows[place]) })),
  };
}

export const intakeFor = <Spec>(analysis: Analysis<Spec>, spec: Spec, table: Table): Intake =>
  analysis.use?.(spec, table) ??
  plainUse(table, analysis.columns(spec), completeRows(table, analysis.needs(spec)));

/** The file's lines in each set that has sums of its own: all its rows, each group, and those that meet each condition. */
export function linesOf(table: Table, { rows, groups = [], steps }: Intake): Uint32Array[] {
  const all = new Uint32Array(rows.length).map((_, place) => table.lines[rows[place]]);
  return [
    all,
    ...groups.map((places) => Uint32Array.from(places, (place) => all[place])),
    ...steps.flatMap(({ isCondition, at }) =>
      isCondition ? [all.filter((_, place) => at(place) === 1)] : [],
    ),
  ];
}
