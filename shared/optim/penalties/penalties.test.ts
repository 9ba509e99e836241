import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bounded } from './bounds.ts';
import { l1 } from './l1.ts';
import { isFree, violation } from './penalty.ts';

const one = (value) => Float64Array.of(value);
const between = (min, max) => fc.integer({ min: 100 * min, max: 100 * max }).map((value) => value / 100);

test('the prox is the minimiser that a search finds, and meets the optimality conditions', () => {
  const cases = fc.tuple(between(-3, 3), between(0.1, 2), between(0, 1), between(-2, 1), between(0, 3));
  const property = fc.property(cases, ([z, step, strength, lower, room]) => {
    const penalty = bounded(l1(one(strength)), one(lower), one(lower + room));
    const objective = (w) => (w - z) ** 2 / 2 + step * strength * Math.abs(w);
    const grid = Array.from({ length: 1_001 }, (_, i) => lower + (room * i) / 1_000);
    const searched = grid.reduce((best, w) => (objective(w) < objective(best) ? w : best));
    const w = penalty.prox(0, z, step);
    expect(Math.abs(w - searched)).toBeLessThanOrEqual(room / 1_000 + 1e-12);
    expect(violation(penalty, 0, w, (w - z) / step)).toBeLessThan(1e-12);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('l1 gives exact zeros, and leaves a coordinate of strength 0 alone', () => {
  const penalty = l1(Float64Array.of(1, 0));
  expect([-0.5, 0.5, 2].map((z) => penalty.prox(0, z, 0.5))).toEqual([0, 0, 1.5]);
  expect(penalty.prox(1, -0.25, 9)).toBe(-0.25);
  expect([isFree(penalty, 0, 0), isFree(penalty, 0, 1), isFree(penalty, 1, 0)]).toEqual([false, true, true]);
});

test('the kinks are at zero and at the bounds', () => {
  const { kink } = bounded(l1(one(1)), one(-2), one(3));
  expect([kink(0, 1, -1), kink(0, 1, 1), kink(0, 0, -1), kink(0, -1, 1)]).toEqual([0, 3, -2, 0]);
});
