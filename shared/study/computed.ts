// The numbers that a formula computes from a row, and the rows for which it cannot.
import type { Column, Table } from '#shared/data/table.ts';
import type { Quantity } from '#shared/formula/quantity.ts';
import { variablesOf, type Formula } from '#shared/formula/formula.ts';
import type { Variable } from '#shared/formula/variables.ts';
import { write } from '#shared/formula/write.ts';
import { cellError, MAX_MAGNITUDE } from './columns.ts';
import { formulaOf, responseOf } from './formula.ts';
import type { Study } from './study.ts';

/** A row whose cells are all there, and for which a formula gives no usable number. */
export interface Undefined {
  row: number;
  label: string;
  column: string;
  isTooLarge: boolean;
}

export function* undefinedRows(
  computed: readonly { label: string; quantity: Quantity }[],
  cells: (column: string) => Float64Array,
  rows: Int32Array,
  largest = Infinity,
): Iterable<Undefined> {
  for (const { label, quantity } of computed) {
    const valueAt = quantity.over(cells);
    for (const row of rows) {
      const value = valueAt(row);
      if (Math.abs(value) <= largest || quantity.columns.some(({ name }) => Number.isNaN(cells(name)[row])))
        continue;
      yield { row, label, column: quantity.columns[0].name, isTooLarge: !Number.isNaN(value) };
    }
  }
}

export const computedIn = (formula: Formula): Extract<Variable, { quantity: unknown }>[] =>
  variablesOf(formula).filter((variable) => 'quantity' in variable);

export type Spline = Extract<Variable, { kind: 'spline' }>;

export const splinesIn = (formula: Formula): Spline[] =>
  variablesOf(formula).filter((variable) => variable.kind === 'spline');

/** Whether it leaves some knot to the pooled rows. */
export const isOpen = ({ request }: Spline): boolean =>
  typeof request.knots === 'number' || !request.boundary;

export const openSplines = (formula: Formula): Spline[] => splinesIn(formula).filter(isOpen);

/** Refuses the first usable row that a formula cannot be computed for. Gives the target as the formula has it. */
export function withComputed(
  table: Table,
  study: Study,
  { target, features }: { target: Column; features: readonly Column[] },
  usable: Int32Array,
): Column {
  if (!study.formula) return target;
  const formula = formulaOf(study.formula, []);
  const columnOf = (name: string): Column =>
    features[study.features.findIndex((feature) => feature.name === name)] ?? target;
  const cells = (name: string): Float64Array => {
    const column = columnOf(name);
    return column.type === 'numeric' ? column.values : new Float64Array();
  };
  const quantity = formula.response && responseOf(formula.response).quantity;
  const left = quantity ? [{ label: write(formula.response!), quantity }] : [];
  const [first] = undefinedRows([...left, ...computedIn(formula)], cells, usable, MAX_MAGNITUDE);
  if (first) {
    const { row, label, column, isTooLarge } = first;
    const rule = isTooLarge
      ? `takes ${label} beyond ±${MAX_MAGNITUDE}. Rescale it in the formula.`
      : `gives ${label} no value. Correct the cell, declare it a missing-value code, or change the formula.`;
    throw cellError(table, columnOf(column), row, cells(column)[row], rule, { setting: 'formula' });
  }
  if (!quantity || target.type !== 'numeric') return target;
  const valueAt = quantity.over(cells);
  return { ...target, values: target.values.map((_, row) => valueAt(row)) };
}
