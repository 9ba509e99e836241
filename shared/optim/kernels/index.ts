import { PlainRows } from './plain.ts';
import type { Rows } from './rows.ts';
import { SimdRows } from './simd.ts';

/** Zeroed storage for a design matrix, with the fastest loops that this engine runs. */
export function allocateRows(count: number, width: number): Rows {
  return SimdRows.allocate(count, width) ?? new PlainRows(count, width);
}
