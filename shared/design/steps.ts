// The steps of a study's formula, row by row: what the guards look at beside its finished terms.
import { subExpressionsOf, type SubExpression } from '#shared/formula/parts.ts';
import type { Binding } from '#shared/study/bind.ts';
import { computedIn } from '#shared/study/computed.ts';
import { formulaOf } from '#shared/study/formula.ts';
import type { Study } from '#shared/study/study.ts';
import type { Cells } from './cells.ts';

export interface Step extends Omit<SubExpression, 'quantity'> {
  columns: string[];
  /** NaN where a cell awaits the mean. */
  at(row: number): number;
}

/** By the rows of `cells`. */
export function stepsOf(study: Study, binding: Binding, { numbers, tableRows }: Cells): Step[] {
  const formula = formulaOf(study.formula, []);
  const { response } = formula;
  const trees = [
    ...computedIn(formula).map(({ tree }) => tree),
    ...(response?.kind === 'call' ? [response] : []),
  ];
  const cells = (name: string): Float64Array =>
    (name === study.target && binding.targetCells) || numbers(name);
  const steps = subExpressionsOf(trees).map(({ quantity, ...part }): Step => {
    const valueAt = quantity.over(cells);
    const columns = [...new Set(quantity.columns.map(({ name }) => name))];
    return { ...part, columns, at: (row) => valueAt(tableRows[row]) };
  });
  if (study.missing === 'drop') return steps;

  // A comparison with the pooled mean would mark the rows that it fills.
  const compared = new Set(steps.flatMap(({ isCondition, columns }) => (isCondition ? columns : [])));
  const gaps = [...compared].map((column): Step => {
    const values = cells(column);
    const at = (row: number): number => Number(Number.isNaN(values[tableRows[row]]));
    const kind = { isColumn: false, isCondition: false, isOperand: true, depth: 1 };
    return { text: `is.na(${column})`, columns: [column], ...kind, at };
  });
  return [...steps, ...gaps];
}
