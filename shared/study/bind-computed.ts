import { cellText, type Column, type Table } from '#shared/data/table.ts';
import type { CellsOf } from '#shared/formula/quantity.ts';
import { write } from '#shared/formula/write.ts';
import { cellError, MAX_MAGNITUDE } from './columns.ts';
import { computedIn, undefinedRows } from './computed.ts';
import { formulaOf, responseOf } from './formula.ts';
import { allRows, categoriesOf } from './levels.ts';
import type { Study } from './study.ts';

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
