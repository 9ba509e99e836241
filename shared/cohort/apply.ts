// From a site's table to the rows and columns of an analysis. Nothing here leaves the site.
import { copyOf, nonZeroAmong, sheetOf, sparseOf } from '#shared/data/sparse.ts';
import type { Column, RowFault, Table } from '#shared/data/table.ts';
import { numberAt } from '#shared/formula/evaluate.ts';
import type { Cohort } from './cohort.ts';
import { withDerived } from './derive.ts';
import { errorAt, faultTaker, withDoubt } from './faults.ts';
import { parserOf } from './parse.ts';
import { scopeOf } from './scope.ts';

/** @param rows indices into the table, rising */
export function keepRows(table: Table, rows: Int32Array): Table {
  if (rows.length === table.rows) return table;
  function picked<T extends Float64Array | Int32Array | Uint32Array>(cells: T, into: T): T {
    for (let i = 0; i < rows.length; i++) into[i] = cells[rows[i]];
    return into;
  }
  function moved<T>(byRow: Map<number, T>): Map<number, T> {
    const kept = new Map<number, T>();
    for (let i = 0; byRow.size > 0 && i < rows.length; i++)
      if (byRow.has(rows[i])) kept.set(i, byRow.get(rows[i])!);
    return kept;
  }
  const sheet = sheetOf(rows.length);
  const columns = table.columns.map((column): Column => {
    if (column.type === 'numeric' && sparseOf(column))
      return copyOf(column, {}, [nonZeroAmong(column, rows), sheet]);
    const { derivation } = column;
    const derived = derivation && { derivation: { ...derivation, faults: moved(derivation.faults) } };
    return column.type === 'text'
      ? { ...column, ...derived, codes: picked(column.codes, new Int32Array(rows.length)) }
      : {
          ...column,
          ...derived,
          values: picked(column.values, new Float64Array(rows.length)),
          strays: moved(column.strays),
          ...(column.written && { written: moved(column.written) }),
        };
  });
  const lines = picked(table.lines, new Uint32Array(rows.length));
  const kept = { ...table, rows: rows.length, columns, lines, origin: table.origin ?? table };
  return { ...kept, columns: columns.map((column) => withDoubt(kept, column)) };
}

interface Filtered {
  table: Table;
  /** The rows read, then those left after each step. */
  flow: number[];
}

/** A row for which a step has no value is at fault, unless another step drops it. */
function filtered(
  table: Table,
  steps: readonly [expression: string, subject: string][],
  cohort: Cohort,
  isPrivate: boolean,
): Filtered {
  const flow = [table.rows, ...steps.map(() => 0)];
  if (steps.length === 0) return { table, flow };
  const [parse, scope] = [parserOf(cohort), scopeOf(table, cohort.types)];
  const tests = steps.map(([expression, subject]) => {
    const tree = parse(expression);
    return { at: numberAt(tree, scope), takeFault: faultTaker(scope, tree, subject) };
  });
  const rows = new Int32Array(table.rows);
  let count = 0;
  for (let row = 0; row < table.rows; row++) {
    let first: RowFault | undefined;
    let step = 0;
    for (; step < tests.length; step++) {
      const holds = tests[step].at(row) === 1;
      const fault = tests[step].takeFault();
      if (fault && !isPrivate) first ??= fault;
      else if (!holds) break;
      if (!first) flow[step + 1] += 1;
    }
    if (step < tests.length) continue;
    if (first) throw errorAt(table, row, first);
    rows[count++] = row;
  }
  return { table: keepRows(table, rows.subarray(0, count)), flow };
}

/**
 * The derived columns, then the rows that every step of `include` keeps. A derived cell with no value is refused
 * only where its column is used, by `undoubted`, since an analysis's `where` may yet drop its row.
 * @param isPrivate whether such a cell is missing instead, so that no row decides whether the others are used
 */
export function applyCohort(table: Table, cohort: Cohort, isPrivate: boolean): Filtered {
  const steps = cohort.include.map((expression, at): [string, string] => [
    expression,
    `include step ${at + 1}`,
  ]);
  return filtered(withDerived(table, cohort, isPrivate), steps, cohort, isPrivate);
}

/** The rows of a cohort's table for which an analysis's `where` holds. */
export const narrow = (table: Table, where: string, cohort: Cohort, isPrivate: boolean): Table =>
  filtered(table, [[where, 'where']], cohort, isPrivate).table;
