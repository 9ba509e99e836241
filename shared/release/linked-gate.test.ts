import { describe, expect, test } from 'vitest';
import { buildTopology, TOPOLOGY_NAMES } from '#shared/graph/topologies.ts';
import { metropolisMatrix } from '#shared/graph/weights.ts';
import { gatesOn, TEST_SUM } from '#shared/testing/networks.ts';
import { networkMax } from './network-max.ts';
import { shareOf } from '#shared/network/shares.ts';
import { ROUND_VECTOR } from './declared/fit.ts';

const sizes = Float64Array.of(1, 1e-3, 50);
const vectorOf = (k) => sizes.map((size, j) => size * Math.sin(1 + k + 7 * j));
const round = (network, vector = vectorOf(network.seat.self)) =>
  network.exchange(ROUND_VECTOR, { vector, weights: network.seat.weights, sizes });

describe.each(TOPOLOGY_NAMES)('on the topology %s', (topology) => {
  test.each([1, 2, 9])('a masked round of %i agents gives each its row of (I − A) v', async (size) => {
    const graph = buildTopology(topology, size);
    const mixed = await Promise.all((await gatesOn(graph)).map((network) => round(network)));
    metropolisMatrix(graph).forEach((row, k) =>
      sizes.forEach((unit, j) => {
        const expected = row.reduce((sum, a, s) => sum - a * vectorOf(s)[j], vectorOf(k)[j]);
        expect(mixed[k][j] / unit).toBeCloseTo(expected / unit, 13);
      }),
    );
  });

  test('a sum that rides along reaches all agents in the same round, around a sum that they wait for', async () =>
    Promise.all(
      (await gatesOn(buildTopology(topology, 9))).map(async (network) => {
        const { self } = network.seat;
        const totals = network.sumAlong(TEST_SUM, [shareOf(network, [self, -0.5])]);
        for (let rounds = 0; rounds < network.span; rounds++) {
          expect(totals()).toBeUndefined();
          await round(network);
          expect(await network.sum(TEST_SUM, [shareOf(network, [1])])).toEqual([Float64Array.of(9)]);
        }
        await round(network);
        expect(totals()).toEqual([Float64Array.of(36, -4.5)]);
      }),
    ));
});

test('the results of a masked round add up to 0 even if a vector overflows', async () => {
  const overflowing = Float64Array.of(1e300, NaN, -Infinity);
  const mixed = await Promise.all(
    (await gatesOn(buildTopology('random', 7))).map((network, k) =>
      round(network, k === 3 ? overflowing : undefined),
    ),
  );
  sizes.forEach((size, j) => expect(mixed.reduce((sum, own) => sum + own[j], 0) / size).toBeCloseTo(0, 10));
});

test('masks cancel among more peers than each has partners', async () => {
  const networks = await gatesOn(buildTopology('star', 20));
  const totals = await Promise.all(
    networks.map((network) => network.sum(TEST_SUM, [shareOf(network, [network.seat.self])])),
  );
  expect(totals).toEqual(Array(20).fill([Float64Array.of(190)]));
});

describe('the network maximum', () => {
  /** The bound, and the total's words as any peer holds them. */
  async function maxOf(values) {
    let total;
    const bounds = (await gatesOn(buildTopology('ring', values.length))).map((network, k) => {
      const sum = (topic, [{ words, read }]) =>
        network.sum(topic, [{ words, read: (all) => read((total = all)) }]);
      return networkMax({ sum }, TEST_SUM, values[k]);
    });
    return { bounds: await Promise.all(bounds), total };
  }

  test.each([[[3, 700, 0.2]], [[1e-30, 0]], [[5e40, 5e40, 1]], [[1]]])(
    'of %j is safe, and within 4%',
    async (values) => {
      const most = Math.max(...values);
      for (const bound of (await maxOf(values)).bounds) {
        expect(bound).toBeGreaterThanOrEqual(most);
        expect(bound).toBeLessThanOrEqual(1.04 * most);
      }
    },
  );

  test('looks the same whether one site reaches a rung or all do', async () => {
    for (const others of [1e-40, 1e20]) {
      const { total } = await maxOf([1e20, others, others, others]);
      const reached = total.subarray(total.findIndex(Boolean), -1);
      expect(reached.length).toBeGreaterThan(3_000);
      // Each bit is a coin toss: 0.07 is over 8 standard deviations.
      for (let bit = 0; bit < 32; bit++)
        expect(
          Math.abs(reached.filter((word) => (word >>> bit) & 1).length / reached.length - 0.5),
        ).toBeLessThan(0.07);
    }
  });
});
