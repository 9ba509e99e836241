import type { TextColumn } from '#shared/data/table.ts';
import { numberAt, type Scope } from './evaluate.ts';
import { columnsIn, type ColumnUse, type Syntax } from './syntax.ts';
import { OPEN, textValue, type NumberAt } from './values.ts';

/** A column's cells by row: numbers, or a category. */
export type CellsOf = (column: string) => Float64Array | Pick<TextColumn, 'levels' | 'codes'>;

/** What a formula computes: a number for each row. */
export interface Quantity {
  columns: ColumnUse[];
  /** NaN where it is missing or any step leaves the finite numbers, even if a later one would come back. */
  over(cells: CellsOf): NumberAt;
}

export const scopeOver = (cellsOf: CellsOf): Scope => ({
  fault: undefined,
  column({ name }) {
    const cells = cellsOf(name);
    return 'codes' in cells
      ? textValue(cells.levels, cells.codes, true)
      : { type: 'number', at: (row) => cells[row] };
  },
});

export const finiteAt =
  (at: NumberAt, scope: Scope): NumberAt =>
  (row) => {
    scope.fault = undefined;
    const value = at(row);
    return scope.fault || !Number.isFinite(value) ? NaN : value;
  };

export function quantityOf(tree: Syntax): Quantity {
  // Refuses at once all that is wrong whatever the columns hold.
  numberAt(tree, { column: () => OPEN });
  return {
    columns: columnsIn(tree),
    over(cellsOf) {
      const scope = scopeOver(cellsOf);
      return finiteAt(numberAt(tree, scope), scope);
    },
  };
}
