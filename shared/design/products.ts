import { basisOf } from '#shared/formula/variables.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import type { Cells } from './cells.ts';
import type { TermFactor, TermGroup } from './term-groups.ts';

function readerOf(
  { variable, feature, names, firstLevel, isSplit }: TermFactor,
  cells: Cells,
): (i: number) => Float64Array {
  const out = new Float64Array(names.length);
  if (firstLevel !== undefined) {
    const levels = cells.levels(feature);
    return (i) => {
      out.fill(0);
      if (levels[i] >= firstLevel) out[levels[i] - firstLevel] = 1;
      return out;
    };
  }
  const valueAt = cells.valuesOf(variable);
  if (isSplit) return (i) => out.fill(valueAt(i)).fill(1 - out[1], 0, 1);
  const basis = 'request' in variable && basisOf(variable, cells.knots?.[variable.label]);
  return (i) => (basis ? basis(valueAt(i)) : out.fill(valueAt(i)));
}

/** Writes all products of one number from each part, the first part varying fastest. */
export function writeProducts({ values, stride, count }: Rows, group: TermGroup, cells: Cells): void {
  if (group.names.length === 0) return;
  const readers = group.parts.map((part) => readerOf(part, cells));
  for (let i = 0, start = group.first; i < count; i++, start += stride) {
    values[start] = 1;
    let width = 1;
    for (const read of readers) {
      const factors = read(i);
      // Backwards, so that the first block is overwritten last.
      for (let k = factors.length - 1; k >= 0; k--)
        for (let j = 0; j < width; j++) values[start + k * width + j] = values[start + j] * factors[k];
      width *= factors.length;
    }
  }
}
