// The terms as sparse rows, where they are mostly 0: the columns of a LIBSVM file, and the levels of categories.
import { eachNonZero, SPARSE_SHARE } from '#shared/data/sparse.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { SparseRows } from '#shared/optim/kernels/sparse.ts';
import type { Binding } from '#shared/study/bind.ts';
import { openBases } from '#shared/study/computed.ts';
import { formulaOf } from '#shared/study/formula.ts';
import { isWithinSites } from '#shared/study/outcome.ts';
import type { Study } from '#shared/study/study.ts';
import type { Cells } from './cells.ts';
import { eachProduct } from './products.ts';
import type { TermGroup } from './term-groups.ts';

/** Up to so many terms, the dense kernels are as fast. */
const NARROW = 128;

type Source = Pick<Binding, 'features'>;
type Visit = (term: number, row: number, value: number) => void;

/** These write their rows anew, or change every cell. */
export const needsEveryCell = (study: Study): boolean =>
  Boolean(study.privacy ?? FAMILIES[study.loss].ordered) ||
  isWithinSites(study) ||
  study.missing !== 'drop' ||
  openBases(formulaOf(study.formula, [])).length > 0;

function eachCell(group: TermGroup, { features }: Source, cells: Cells, visit: Visit): void {
  const [{ variable, feature }, other] = group.parts;
  const bound = features[feature];
  if (other || 'quantity' in variable || bound.type !== 'numeric') eachProduct(group, cells, visit);
  else eachNonZero(bound, cells.tableRows, (row, value) => visit(group.first, row, value));
}

/** Nothing if dense rows would serve as well. A column that is mostly not 0 is held in full, so that it can be centred in place. */
export function sparseTerms(
  study: Study,
  source: Source,
  { terms, groups }: { terms: string[]; groups: TermGroup[] },
  cells: Cells,
): SparseRows | undefined {
  const [count, width] = [cells.tableRows.length, terms.length + Number(study.intercept)];
  if (terms.length <= NARROW) return undefined;
  const sizes = new Int32Array(width).fill(count, terms.length);
  let room = SPARSE_SHARE * count * width;
  const tally: Visit = (term) => {
    sizes[term] += 1;
    room -= 1;
  };
  for (const group of groups) {
    eachCell(group, source, cells, tally);
    if (room < 0) return undefined;
  }
  const [starts, isFull] = [new Int32Array(width + 1), sizes.map((size) => Number(2 * size > count))];
  sizes.forEach((size, j) => (starts[j + 1] = starts[j] + (isFull[j] ? count : size)));

  const rows = SparseRows.allocate(count, starts);
  const [{ indices, values }, next] = [rows.byColumn, starts.slice()];
  for (let j = 0; j < width; j++) for (let i = 0; isFull[j] && i < count; i++) indices[starts[j] + i] = i;
  const write: Visit = (term, row, value) => {
    const at = isFull[term] ? starts[term] + row : next[term]++;
    indices[at] = row;
    values[at] = value;
  };
  for (const group of groups) eachCell(group, source, cells, write);
  const end = starts[terms.length];
  if (study.normalizeRows) {
    const squares = new Float64Array(count);
    for (let at = 0; at < end; at++) squares[indices[at]] += values[at] * values[at];
    for (let at = 0; at < end; at++) values[at] *= unitFactor(squares[indices[at]]);
  }
  values.fill(1, end);
  return rows.index();
}

export const unitFactor = (squares: number): number =>
  squares === 0 ? 0 : squares < Infinity ? 1 / Math.sqrt(squares) : NaN;
