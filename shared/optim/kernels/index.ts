import { PlainRows } from './plain.ts';
import type { Rows } from './rows.ts';

/** Zeroed storage for a design matrix. */
export function allocateRows(count: number, width: number): Rows {
  return new PlainRows(count, width);
}
