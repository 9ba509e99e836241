import { withMemory } from '#shared/memory.ts';
import { PlainRows } from './plain.ts';
import type { Rows } from './rows.ts';
import { SimdRows } from './simd.ts';

/** Zeroed storage for a design matrix, with the fastest loops that this engine runs. */
export function allocateRows(count: number, width: number): Rows {
  const what = `${count.toLocaleString('en')} rows of ${width.toLocaleString('en')} terms`;
  return withMemory(
    8 * count * width,
    what,
    () => SimdRows.allocate(count, width) ?? new PlainRows(count, width),
  );
}
