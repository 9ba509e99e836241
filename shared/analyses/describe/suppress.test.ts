import fc from 'fast-check';
import { expect, test } from 'vitest';
import { total } from '#shared/optim/vectors.ts';
import { isSmall } from '#shared/privacy/demands.ts';
import { suppressFlow, suppressLevels } from './suppress.ts';

const seeded = { seed: 17, numRuns: 150 };
const count = fc.oneof(fc.nat(6), fc.nat(60));
const sizesOf = (table) => table[0].map((_, group) => total(table.map((cells) => cells[group])));

test('only the rarest levels are hidden, and nothing where no cell is small', () => {
  const table = [
    [40, 30],
    [1, 9],
    [20, 0],
    [8, 7],
  ];
  expect(suppressLevels(table, 3)).toEqual([
    [70, 40, 30],
    [10, null, null],
    [20, 20, 0],
    [15, null, null],
  ]);
  expect(suppressLevels(table, 0).flat()).not.toContain(null);
  expect(suppressLevels(table.toSpliced(1, 1), 3).flat()).not.toContain(null);
});

test('by the margins, a small cell could as well be no small one', () => {
  const tables = fc
    .integer({ min: 1, max: 4 })
    .chain((width) => fc.array(fc.array(count, { minLength: width, maxLength: width }), { minLength: 2 }));
  fc.assert(
    fc.property(tables, fc.integer({ min: 3, max: 6 }), (table, minimum) => {
      fc.pre(sizesOf(table).every((size) => size >= minimum + table.length));
      const shown = suppressLevels(table, minimum);
      expect(shown.flat().filter((cell) => isSmall(cell, minimum))).toEqual([]);
      const left = sizesOf(table).map((size, group) => size - total(shown.map((row) => row[group + 1] ?? 0)));
      const hidden = shown.filter((row) => row[1] === null);
      for (const [size] of hidden) {
        for (const room of left) {
          // Fréchet's bounds. Where the overall counts are hidden, each other level takes a row.
          const most = Math.min(size ?? total(left) - hidden.length + 1, room);
          const least = size === null ? 0 : Math.max(0, size + room - total(left));
          if (size !== 0) expect([most >= minimum, least < most]).toEqual([true, true]);
        }
      }
    }),
    seeded,
  );
});

test('one who knows the rule, and tries every table, cannot name a small cell either', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 3, max: 8 }), { minLength: 2, maxLength: 4 }), (sizes) => {
      const lookalikes = new Map();
      const splits = sizes.reduce(
        (sofar, size) =>
          sofar.flatMap((table) => Array.from({ length: size + 1 }, (_, k) => [...table, [k, size - k]])),
        [[]],
      );
      for (const table of splits.filter((each) => sizesOf(each).every((size) => size >= 3))) {
        const printed = JSON.stringify([sizesOf(table), suppressLevels(table, 3)]);
        lookalikes.set(printed, [...(lookalikes.get(printed) ?? []), table.flat()]);
      }
      const named = [...lookalikes].filter(([, [first, ...others]]) =>
        first.some((cell, at) => isSmall(cell, 3) && others.every((other) => other[at] === cell)),
      );
      expect(named).toEqual([]);
    }),
    { ...seeded, numRuns: 10 },
  );
});

test('the rows read and dropped do not give away a few missing cells', () => {
  fc.assert(
    fc.property(fc.array(count, { minLength: 2, maxLength: 5 }), fc.nat(4), (cells, overlap) => {
      const dropped = Math.max(...cells, total(cells) - overlap);
      const gaps = cells.map((each) => ({ cells: each, drops: true }));
      const { rows, missing } = suppressFlow({ read: 500 + dropped, used: 500, gaps }, 3);
      expect([...missing, rows.dropped].filter((each) => isSmall(each, 3))).toEqual([]);
      expect(rows.read === null).toBe(isSmall(dropped, 3));
      // Even a reader who takes every hidden count for a small one is left with a choice, or a contradiction.
      const hidden = missing.filter((each) => each === null).length;
      if (hidden > 0 && hidden < cells.length)
        expect(dropped - total(missing.map((each) => each ?? 0))).toBeLessThan(2 * hidden);
    }),
    seeded,
  );
});
