import { basisOf } from '#shared/formula/variables.ts';
import type { Cells } from './cells.ts';
import type { TermFactor, TermGroup } from './term-groups.ts';

/** A row's numbers in one factor of a product. Those before `first`, and after these, are 0. */
type Reader = (i: number) => { first: number; values: ArrayLike<number> };

const [ONE, NONE] = [[1], []];

function readerOf({ variable, feature, names, firstLevel, isSplit }: TermFactor, cells: Cells): Reader {
  if (firstLevel !== undefined) {
    const levels = cells.levels(feature);
    return (i) => ({ first: levels[i] - firstLevel, values: levels[i] >= firstLevel ? ONE : NONE });
  }
  const [valueAt, out] = [cells.valuesOf(variable), new Float64Array(names.length)];
  if (isSplit) return (i) => ({ first: 0, values: out.fill(valueAt(i)).fill(1 - out[1], 0, 1) });
  const basis = 'request' in variable && basisOf(variable, cells.knots?.[variable.label]);
  return (i) => ({ first: 0, values: basis ? basis(valueAt(i)) : out.fill(valueAt(i)) });
}

/** Gives, row by row, each product of one number from each part that is not 0. The first part varies fastest. */
export function eachProduct(
  group: TermGroup,
  cells: Cells,
  visit: (term: number, row: number, value: number) => void,
): void {
  if (group.names.length === 0) return;
  const readers = group.parts.map((part) => readerOf(part, cells));
  function multiply(row: number, part: number, term: number, step: number, product: number): void {
    if (part === readers.length) return product === 0 ? undefined : visit(term, row, product);
    const { first, values } = readers[part](row);
    const next = step * group.parts[part].names.length;
    for (let k = 0; k < values.length; k++)
      multiply(row, part + 1, term + (first + k) * step, next, product * values[k]);
  }
  for (let row = 0; row < cells.tableRows.length; row++) multiply(row, 0, group.first, 1, 1);
}
