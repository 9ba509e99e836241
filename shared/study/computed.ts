// The numbers that a formula computes from a row, and the rows for which it cannot.
import type { CellsOf, Quantity } from '#shared/formula/quantity.ts';
import { variablesOf, type Formula } from '#shared/formula/formula.ts';
import type { Basis, Variable } from '#shared/formula/variables.ts';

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
