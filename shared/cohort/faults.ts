// The rows for which an expression has no value, though no cell is missing.
import { cellText, type Column, type RowFault, type Table } from '#shared/data/table.ts';
import type { InputError } from '#shared/errors.ts';
import type { Scope } from '#shared/formula/evaluate.ts';
import { columnsIn, type Syntax } from '#shared/formula/syntax.ts';
import { write } from '#shared/formula/write.ts';
import { cellError, columnFinder, notANumber } from '#shared/study/columns.ts';

/** Gives the fault of the row that was just evaluated, if it has one, and clears it for the next. */
export function faultTaker(scope: Scope, tree: Syntax, subject: string): () => RowFault | undefined {
  const worded = new Map<Syntax, RowFault>();
  return () => {
    const { fault } = scope;
    scope.fault = undefined;
    if (!fault || 'column' in fault) return fault;
    if (!worded.has(fault)) {
      const { name } = columnsIn(fault)[0] ?? columnsIn(tree)[0];
      worded.set(fault, { column: name, step: `${write(fault)} no finite value in ${subject}` });
    }
    return worded.get(fault);
  };
}

export function errorAt(table: Table, row: number, { column: name, step }: RowFault): InputError {
  const column = columnFinder(table)(name);
  const cell = cellText(column, row);
  if (!step) return notANumber(table, column, row, cell);
  const advice = 'Correct the cell, declare it a missing-value code, or have the plan leave out such rows.';
  return cellError(table, column, row, cell, `gives ${step}. ${advice}`, { reading: 'na' });
}

/** A derived column that is refused wherever it is used, if one of the table's rows is at fault. */
export function withDoubt(table: Table, column: Column): Column {
  if (!column.derivation) return column;
  const [first] = column.derivation.faults;
  if (!first) return { ...column, doubt: undefined };
  const { message, shareable, remedies } = errorAt(table, ...first);
  return { ...column, doubt: { message, shareable, remedies } };
}
