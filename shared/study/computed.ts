// The numbers that a formula computes from a row, and the rows for which it cannot.
import { cellText, type Column, type Table } from '#shared/data/table.ts';
import type { CellsOf, Quantity } from '#shared/formula/quantity.ts';
import { variablesOf, type Formula } from '#shared/formula/formula.ts';
import type { Basis, Variable } from '#shared/formula/variables.ts';
import { write } from '#shared/formula/write.ts';
import { cellError, MAX_MAGNITUDE } from './columns.ts';
import { formulaOf, responseOf } from './formula.ts';
import { allRows, categoriesOf } from './levels.ts';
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
  cells: CellsOf,
  rows: Int32Array,
  largest = Infinity,
): Iterable<Undefined> {
  for (const { label, quantity } of computed) {
    const valueAt = quantity.over(cells);
    const inputs = quantity.columns.map(({ name }) => cells(name));
    const isMissing = (row: number): boolean =>
      inputs.some((input) => ('codes' in input ? input.codes[row] < 0 : Number.isNaN(input[row])));
    for (const row of rows) {
      const value = valueAt(row);
      if (Math.abs(value) <= largest || isMissing(row)) continue;
      const numeric = inputs.findIndex((input) => !('codes' in input));
      yield {
        row,
        label,
        column: quantity.columns[Math.max(0, numeric)].name,
        isTooLarge: !Number.isNaN(value),
      };
    }
  }
}

export const computedIn = (formula: Formula): Extract<Variable, { quantity: unknown }>[] =>
  variablesOf(formula).filter((variable) => 'quantity' in variable);

export type Spline = Extract<Variable, { kind: 'spline' }>;

export const splinesIn = (formula: Formula): Spline[] =>
  variablesOf(formula).filter((variable) => variable.kind === 'spline');

/** Whether it leaves some knot or constant to the pooled rows. */
export const isOpen = ({ kind, request }: Basis): boolean =>
  kind === 'polynomial' ? request.form !== 'raw' : typeof request.knots === 'number' || !request.boundary;

export type Polynomial = Extract<Variable, { kind: 'polynomial' }>;

export const openPolynomials = (formula: Formula): Polynomial[] =>
  variablesOf(formula)
    .filter((variable) => variable.kind === 'polynomial')
    .filter(isOpen);

export const openBases = (formula: Formula): Basis[] => [
  ...openSplines(formula),
  ...openPolynomials(formula),
];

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
  const categories = new Map<string, ReturnType<CellsOf>>();
  const cells: CellsOf = (name) => {
    const column = columnOf(name);
    const isCategory = study.features.some((feature) => feature.name === name && feature.type !== 'numeric');
    if (column.type === 'text' || !isCategory) return column.type === 'text' ? column : column.values;
    if (!categories.has(name)) categories.set(name, categoriesOf(column, allRows(table.rows)));
    return categories.get(name)!;
  };
  const quantity = formula.response && responseOf(formula.response).quantity;
  const left = quantity ? [{ label: write(formula.response!), quantity }] : [];
  const [first] = undefinedRows([...left, ...computedIn(formula)], cells, usable, MAX_MAGNITUDE);
  if (first) {
    const { row, label, column, isTooLarge } = first;
    const rule = isTooLarge
      ? `takes ${label} beyond ±${MAX_MAGNITUDE}. Rescale it in the formula.`
      : `gives ${label} no value. Correct the cell, declare it a missing-value code, or change the formula.`;
    throw cellError(table, columnOf(column), row, cellText(columnOf(column), row), rule, {
      setting: 'formula',
    });
  }
  if (!quantity || target.type !== 'numeric') return target;
  const valueAt = quantity.over(cells);
  return { ...target, values: target.values.map((_, row) => valueAt(row)) };
}
