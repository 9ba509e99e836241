import { levelKey } from '#shared/data/table.ts';
import { quantityOf } from '#shared/formula/quantity.ts';
import type { Knots } from '#shared/formula/spline.ts';
import type { Variable } from '#shared/formula/variables.ts';
import type { Binding } from '#shared/study/bind.ts';
import type { EncodedFeature } from './term-groups.ts';

/** The cells of some usable rows, as all sites agreed to read them. */
export interface Cells {
  knots?: Record<string, Knots>;
  /** For each chosen row, its row in the table. */
  tableRows: Int32Array;
  /** By the table's rows, with missing cells filled where the mean is known. */
  numbers(column: string): Float64Array;
  /** For each chosen row, the value of a variable that is no category. That of a spline is its argument. */
  valuesOf(variable: Variable): (i: number) => number;
  /** For each chosen row, the place of its level among the feature's. */
  levels(feature: number): Int32Array;
}

/** Kept, since `predict` encodes a table in many blocks. */
const filledColumns = new WeakMap<Float64Array, { fill: number; values: Float64Array }>();

function filled(cells: Float64Array, fill?: number): Float64Array {
  if (fill === undefined) return cells;
  let known = filledColumns.get(cells);
  if (known?.fill !== fill) {
    known = { fill, values: cells.map((cell) => (Number.isNaN(cell) ? fill : cell)) };
    filledColumns.set(cells, known);
  }
  return known.values;
}

export function cellsOf(
  binding: Pick<Binding, 'usable' | 'features'>,
  { features, knots }: Pick<Cells, 'knots'> & { features: readonly EncodedFeature[] },
  chosen: Int32Array,
): Cells {
  const tableRows = chosen.map((position) => binding.usable[position]);
  const numbers = (column: string): Float64Array => {
    const index = features.findIndex(({ name }) => name === column);
    const [feature, bound] = [features[index], binding.features[index]];
    if (feature.type !== 'numeric' || bound.type !== 'numeric')
      throw new TypeError(`"${column}" is a category`);
    return filled(bound.values, feature.fill);
  };
  return {
    knots,
    tableRows,
    numbers,
    valuesOf(variable) {
      const valueAt = ('quantity' in variable ? variable.quantity : quantityOf(variable.columns[0])).over(
        numbers,
      );
      return (i) => valueAt(tableRows[i]);
    },
    levels(index) {
      const [feature, bound] = [features[index], binding.features[index]];
      if (feature.type === 'numeric' || bound.type === 'numeric')
        throw new TypeError(`"${feature.name}" is numeric`);
      // Under differential privacy a level may be unlisted; its rows count as the first level.
      const agreed = new Map(feature.levels.map((level, at) => [levelKey(level), at]));
      const places = bound.levels.map((level) => agreed.get(levelKey(level)) ?? 0);
      return chosen.map((position) => places[bound.codes[position]] ?? 0);
    },
  };
}
