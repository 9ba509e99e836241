import type { DetectionRule } from '#shared/data/options.ts';
import type { Remedy } from '#shared/errors.ts';
import type { Cells } from './cells.ts';
import { parseNumber, type Decorated } from './numbers.ts';

const BELOW: Record<DetectionRule, number> = {
  half: 0.5,
  root2: Math.SQRT1_2,
  limit: 1,
  zero: 0,
  missing: NaN,
};

/** `<0.5` or `>=200`: a laboratory's result beyond what it can measure. */
export function parseLimit(cell: string): (Decorated & { below: boolean }) | undefined {
  const [, sign, rest] = /^([<>≤≥＜＞])=? ?(.+)$/.exec(cell) ?? [];
  const limit = sign ? parseNumber(rest) : undefined;
  return limit && { ...limit, below: '<≤＜'.includes(sign) };
}

export const LIMIT_ADVICE = 'is a detection limit, not a measurement. Choose what stands in for it.';
export const LIMIT_REMEDIES: Remedy[] = ['half', 'limit'].map((value) => ({
  reading: 'detectionLimit',
  value,
}));

/** An upper limit stands for itself, unless all are to be missing. */
export const standIn = (limit: number, below: boolean, rule: DetectionRule): number =>
  limit * (below || rule === 'missing' ? BELOW[rule] : 1);

/** Turns a column's limits into numbers. */
export function substituteLimits(cells: Cells, rows: number, rule: DetectionRule): void {
  const { codes, words } = cells;
  const limits = words.map(parseLimit);
  for (let row = 0; codes && row < rows; row++) {
    const limit = codes[row] > 0 && limits[codes[row] - 1];
    if (!limit) continue;
    codes[row] = 0;
    cells.addDecorated(row, {
      ...limit,
      value: standIn(limit.value, limit.below, rule),
    });
  }
}
