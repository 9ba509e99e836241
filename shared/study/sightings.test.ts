import { expect, test } from 'vitest';
import { whyUnsuitable } from '#shared/data/cells/unsuitable.ts';
import type { Table, TextColumn } from '#shared/data/table.ts';
import { reasonToLeaveOut, typeOf, type Sightings } from './sightings.ts';

function sighted(levels: number, rows: number): Sightings {
  const column = {
    name: 'town',
    type: 'text',
    levels: Array.from({ length: levels }, (_, level) => `t${level}`),
    codes: Int32Array.from({ length: rows }, (_, row) => row % levels),
  } as TextColumn;
  column.unsuitable = whyUnsuitable(column);
  return [{ table: { name: 'a.csv', rows } as Table, column }];
}

test('a category with too many levels is told from an identifier', () => {
  expect(reasonToLeaveOut(sighted(1_000, 5_000))).toBeUndefined();
  expect(reasonToLeaveOut(sighted(1_001, 5_000))).toMatch(/1,000 levels/);
  expect(() => typeOf(sighted(1_001, 5_000))).toThrow(/1,000 levels/);
  expect(reasonToLeaveOut(sighted(2_000, 2_000))).toMatch(/identifier/);
  expect(reasonToLeaveOut(sighted(5_001, 20_000))).toMatch(/1,000 levels/);
});
