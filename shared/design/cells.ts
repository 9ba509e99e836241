import { levelKey } from '#shared/data/table.ts';
import { quantityOf, type CellsOf } from '#shared/formula/quantity.ts';
import type { Knots } from '#shared/formula/spline.ts';
import type { Variable } from '#shared/formula/variables.ts';
import type { Binding } from '#shared/study/bind.ts';
import type { EncodedFeature } from './term-groups.ts';

/** The cells of some usable rows, as all sites agreed to read them. */
export interface Cells {
  knots?: Record<string, Knots>;
  /** For each chosen row, its row in the table. */
  tableRows: Int32Array;
  /** By the table's rows, with missing numbers filled where the mean is known. */
  read: CellsOf;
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

/** By a category's codes among the usable rows, and kept for the same reason. */
const spreadCodes = new WeakMap<Int32Array, Int32Array>();

function byTableRow(codes: Int32Array, usable: Int32Array): Int32Array {
  if (!spreadCodes.has(codes)) {
    const spread = new Int32Array(1 + (usable.at(-1) ?? 0)).fill(-1);
    usable.forEach((row, position) => (spread[row] = codes[position]));
    spreadCodes.set(codes, spread);
  }
  return spreadCodes.get(codes)!;
}

export function cellsOf(
  binding: Pick<Binding, 'usable' | 'features'>,
  { features, knots }: Pick<Cells, 'knots'> & { features: readonly EncodedFeature[] },
  chosen: Int32Array,
): Cells {
  const tableRows = chosen.map((position) => binding.usable[position]);
  const read: CellsOf = (column) => {
    const index = features.findIndex(({ name }) => name === column);
    const [feature, bound] = [features[index], binding.features[index]];
    if (bound.type !== 'numeric')
      return { levels: bound.levels, codes: byTableRow(bound.codes, binding.usable) };
    return filled(bound.values, feature.type === 'numeric' ? feature.fill : undefined);
  };
  return {
    knots,
    tableRows,
    read,
    valuesOf(variable) {
      const valueAt = ('quantity' in variable ? variable.quantity : quantityOf(variable.columns[0])).over(
        read,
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
