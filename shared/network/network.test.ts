import { describe, expect, test } from 'vitest';
import { buildTopology, TOPOLOGY_NAMES } from '#shared/graph/topologies.ts';
import { metropolisMatrix } from '#shared/graph/weights.ts';
import { networksOn } from '#shared/testing/networks.ts';
import { shareOf } from './network.ts';

const sizes = Float64Array.of(1, 1e-3, 50);
const vectorOf = (k) => sizes.map((size, j) => size * Math.sin(1 + k + 7 * j));
const round = (network, vector = vectorOf(network.seat.self)) =>
  network.exchange({ vector, weights: network.seat.weights, sizes });

describe.each(TOPOLOGY_NAMES)('on the topology %s', (topology) => {
  test.each([1, 2, 9])('a masked round of %i agents gives each its row of (I − A) v', async (size) => {
    const graph = buildTopology(topology, size);
    const mixed = await Promise.all((await networksOn(graph)).map((network) => round(network)));
    metropolisMatrix(graph).forEach((row, k) =>
      sizes.forEach((unit, j) => {
        const expected = row.reduce((sum, a, s) => sum - a * vectorOf(s)[j], vectorOf(k)[j]);
        expect(mixed[k][j] / unit).toBeCloseTo(expected / unit, 13);
      }),
    );
  });

  test('a sum that rides along reaches all agents in the same round, around a sum that they wait for', async () =>
    Promise.all(
      (await networksOn(buildTopology(topology, 9))).map(async (network) => {
        const { self } = network.seat;
        const totals = network.sumAlong('riding', [shareOf(network, [self, -0.5])]);
        for (let rounds = 0; rounds < network.span; rounds++) {
          expect(totals()).toBeUndefined();
          await round(network);
          expect(await network.sum('waiting', [shareOf(network, [1])])).toEqual([Float64Array.of(9)]);
        }
        await round(network);
        expect(totals()).toEqual([Float64Array.of(36, -4.5)]);
      }),
    ));
});

test('the results of a masked round add up to 0 even if a vector is wild', async () => {
  const wild = Float64Array.of(1e300, NaN, -Infinity);
  const mixed = await Promise.all(
    (await networksOn(buildTopology('random', 7))).map((network, k) =>
      round(network, k === 3 ? wild : undefined),
    ),
  );
  sizes.forEach((size, j) => expect(mixed.reduce((sum, own) => sum + own[j], 0) / size).toBeCloseTo(0, 10));
});
