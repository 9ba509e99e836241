import { expect, test } from 'vitest';
import { buildTopology, TOPOLOGY_NAMES } from '#shared/graph/topologies.ts';
import { nameSides, spreadOut, steadyLayout, weightSpots } from './graph-layout.ts';

test.each(TOPOLOGY_NAMES)('on a phone, 16 or 32 nodes of “%s” keep apart and inside the picture', (name) => {
  const [wide, high, radius] = [130, 85, 9];
  for (const size of [16, 32]) {
    const at = spreadOut(steadyLayout()(buildTopology(name, size, 1)), wide, high, 3 * radius);
    const gaps = at.flatMap((a, i) => at.slice(0, i).map((b) => Math.hypot(a.x - b.x, a.y - b.y)));
    expect(Math.min(...gaps)).toBeGreaterThan(2 * radius + 2);
    expect(at.filter(({ x, y }) => Math.abs(x) > wide || Math.abs(y) > high)).toEqual([]);
  }
});

test('a name gives way to the other side of its node, or is left out', () => {
  const at = [0, 25, 50].map((x) => ({ x, y: 40 }));
  expect(nameSides(at, ['1', '2', '3'], 8, 12)).toEqual([1, 1, 1]);
  expect(nameSides(at, Array(3).fill('North clinic'), 8, 12)).toEqual([1, -1, 0]);
});

test('a weight slides along its link, away from a name and from the weight of a link that crosses it', () => {
  const square = [
    [-40, -40],
    [40, -40],
    [40, 40],
    [-40, 40],
  ].map(([x, y]) => ({ x, y }));
  const [first, second] = weightSpots(
    square,
    [
      { a: 0, b: 2 },
      { a: 1, b: 3 },
    ],
    [...'abcd'],
    8,
    12,
  );
  expect(first).toMatchObject({ x: 0, y: 0 });
  expect(second.x).toBeCloseTo(-second.y);
  expect(Math.abs(second.y)).toBeGreaterThan(12);

  // The upper name stands from 16 to 28 pixels below its node, and the link's middle at 30.
  const [spot] = weightSpots(
    [
      { x: 0, y: 0 },
      { x: 0, y: 60 },
    ],
    [{ a: 0, b: 1 }],
    ['North', 'South'],
    8,
    12,
  );
  expect(spot.y - 6).toBeGreaterThan(28);
  expect(spot.y + 6).toBeLessThan(60 - 8);
});
