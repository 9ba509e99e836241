import { expect, test } from 'vitest';
import { buildTopology } from '#shared/graph/topologies.ts';
import { closedGate } from '#shared/release/gate.ts';
import { gatesOn, TEST_SUM } from '#shared/testing/networks.ts';
import { pooledQuantiles } from './quantiles.ts';

const quartiles = (count) => [0.25, 0.5, 0.75].map((share) => share * (count - 1));
const spread = (count, shape) => Array.from({ length: count }, (_, i) => shape((i * 0.6180339887 + 0.1) % 1));
const exact = (values) => {
  const sorted = values.toSorted((a, b) => a - b);
  return quartiles(values.length).map((rank) => sorted[Math.round(rank)]);
};
const alone = async (values, minCount, network = closedGate()) =>
  (
    await pooledQuantiles(
      network,
      TEST_SUM,
      [{ values: Float64Array.from(values), ranks: quartiles }],
      minCount,
    )
  )[0];

test('quartiles over three sites are within a hundredth of the rows, whatever the scale', async () => {
  const shapes = [(u) => Math.exp(12 * u), (u) => -1e-9 * u, (u) => 1.7e9 + 5e3 * u, (u) => u ** 3 - 0.1];
  const columns = shapes.map((shape) => spread(3_000, shape));
  const networks = await gatesOn(buildTopology('line', 3, 1));
  const [found, ...others] = await Promise.all(
    networks.map((network, k) => {
      const own = columns.map((all) => all.toSorted((a, b) => a - b).slice(1_000 * k, 1_000 * (k + 1)));
      const requests = own.map((values) => ({
        values: Float64Array.from([NaN, ...values]),
        ranks: quartiles,
      }));
      return pooledQuantiles(network, TEST_SUM, requests, 3);
    }),
  );
  expect(others).toEqual([found, found]);
  found.forEach((values, column) =>
    values.forEach((value, i) => {
      const share = columns[column].filter((x) => x < value).length / 3_000;
      expect(Math.abs(share - (i + 1) / 4)).toBeLessThan(0.01);
    }),
  );
});

test.each([
  ['whole numbers', (u) => Math.floor(-20 + 90 * u)],
  ['mostly zeros', (u) => (u < 0.6 ? 0 : 2.5)],
  ['tenths', (u) => Math.round(12 * u - 6) / 10],
])('tied values come out exactly: %s', async (_, shape) => {
  const values = spread(4_001, shape);
  expect(await alone(values, 3)).toEqual(exact(values).map((value) => value + 0));
});

test('few rows are only counted by powers of ten, and none gives no value', async () => {
  const network = closedGate();
  let sums = 0;
  const counting = { ...network, sum: (...args) => (sums++, network.sum(...args)) };
  await alone([41.5, 47.25, 53.125, 88], 3, counting);
  expect(sums).toBe(1);
  expect(await alone([NaN], 3)).toEqual([NaN, NaN, NaN]);
});
