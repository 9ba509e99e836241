// A shard's entry times, strata and clusters, and the order of an ordinal outcome.
import { levelKey, type Column, type Table } from '#shared/data/table.ts';
import { InputError } from '#shared/errors.ts';
import { cellError } from './columns.ts';
import { categoriesOf, cellAt, isNumeral } from './levels.ts';
import type { Study } from './schema.ts';

/** That of R's `survival`, by which two times differ only by rounding: the root of float64's precision. */
export const ROUNDING = 2 ** -26;

/** By usable row: a code from 0 for each combination of the columns' values. */
export function groupCodes(columns: readonly Column[], usable: Int32Array): Int32Array | undefined {
  if (columns.length === 0) return undefined;
  return columns
    .map((column) => categoriesOf(column, usable).codes)
    .reduce((sofar, codes) => {
      const known = new Map<number, number>();
      return sofar.map((code, i) => {
        const key = code * usable.length + codes[i];
        return known.get(key) ?? known.set(key, known.size).size - 1;
      });
    });
}

export function clustersOf(table: Table, column: Column, usable: Int32Array): Int32Array {
  const { levels, codes } = categoriesOf(column, usable);
  if (levels.length !== 1 || usable.length < 2) return codes;
  const rule =
    'is the value of every row, so all would be one cluster. Name a column that tells people or wards apart. For the site itself, add (1 | site).';
  throw cellError(table, column, usable[0], levels[0], rule, { setting: 'cluster' });
}

export function checkEntries(
  table: Table,
  entry: Column & { values: Float64Array },
  exit: typeof entry,
  usable: Int32Array,
): void {
  const row = usable.find(
    (at) => exit.values[at] - entry.values[at] <= ROUNDING * Math.max(1, exit.values[at]),
  );
  if (row === undefined) return;
  const rule = `is not after the row’s entry time in "${entry.name}". Correct or remove the row. For an event on the day of entry, add half a day.`;
  throw cellError(table, exit, row, exit.values[row], rule);
}

/** The stated order of an ordinal target. Numbers need none, and a column made by `cut` has its own. */
export function orderOf(
  table: Table,
  { order = [] }: Study,
  target: Column,
  usable: Int32Array,
): readonly string[] | undefined {
  const keys = new Set(order.map(levelKey));
  if (keys.size < order.length)
    throw InputError.remedied('The order names a value twice.', { setting: 'order' });
  if (keys.size === 0 && target.type === 'text' && target.order) return target.order;
  const { levels, codes } = categoriesOf(target, usable);
  const stray = levels.findIndex((level) => (keys.size > 0 ? !keys.has(levelKey(level)) : !isNumeral(level)));
  if (stray < 0) return order;
  const row = usable[codes.indexOf(stray)];
  const rule =
    keys.size > 0
      ? 'is not in the stated order. Add it there, recode it, or declare it a missing-value code.'
      : 'is a word, and words have no order of their own. State the order, from lowest to highest.';
  throw cellError(table, target, row, cellAt(target, row) ?? '', rule, { setting: 'order' });
}
