import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { allocateRows } from '#shared/optim/kernels/index.ts';
import { LOSSES } from '#shared/optim/testing/losses.ts';
import { distanceFrom, pooledFit } from '#shared/testing/pooled.ts';
import { modelOn, transcriptOn } from '#shared/testing/runs.ts';
import { drawSample, shardsOf, tableOf } from '#shared/testing/tables.ts';
import { Accountant, gaussianDelta } from './accountant.ts';
import { clippedGradient } from './clipping.ts';
import * as noise from './noise.ts';

/** δ by its definition, ∫ max(0, p − e^ε q), for unit Gaussians μ apart. */
function integratedDelta(mu: number, epsilon: number): number {
  const density = (x: number) => Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);
  let sum = 0;
  for (let x = -5; x < 20; x += 1e-4) sum += Math.max(0, density(x - mu) - Math.exp(epsilon) * density(x));
  return sum * 1e-4;
}

test('δ of one Gaussian mechanism has its published value', () => {
  // Φ(−½) − e Φ(−1½)
  expect(gaussianDelta(1, 1)).toBeCloseTo(0.3085375387 - Math.E * 0.0668072013, 9);
});

test.each([0.5, 1, 3, 8])('releases that use the whole budget compose to ε = %d and half of δ', (epsilon) => {
  const accountant = new Accountant({ epsilon, delta: 1e-6 });
  const releases = [
    { share: 0.25, sensitivity: 3, count: 1 },
    { share: 0.75, sensitivity: 0.7, count: 300 },
  ];
  const squared = releases.map(
    ({ share, sensitivity, count }) =>
      count * (sensitivity / accountant.charge(share, sensitivity, count)) ** 2,
  );
  const used = integratedDelta(Math.sqrt(squared[0] + squared[1]), epsilon) / 0.5e-6;
  expect(used).toBeLessThanOrEqual(1);
  expect(used).toBeGreaterThan(0.99);
  expect(() => accountant.charge(0.001, 1)).toThrow('overdrawn');
});

test('noise has the stated variance, and a Gaussian’s kurtosis', () => {
  // Unseeded by design. Each bound is over seven standard errors.
  const values = noise.addNoise(new Float64Array(400_000).fill(5), 3);
  const moment = (power: number) =>
    values.reduce((sum, x) => sum + ((x - 5) / 3) ** power, 0) / values.length;
  expect(Math.abs(moment(1))).toBeLessThan(0.012);
  expect(Math.abs(moment(2) - 1)).toBeLessThan(0.017);
  expect(Math.abs(moment(4) - 3)).toBeLessThan(0.12);
});

test.each(Object.values(LOSSES))('one row moves a clipped $name sum by at most the clip', (loss) => {
  const sumOver = (x: number[][], y: number[], w: number[]) => {
    const rows = allocateRows(x.length, 3);
    x.forEach((row, i) => rows.values.set(row, i * rows.stride));
    rows.response.set(y);
    const out = new Float64Array(3);
    clippedGradient(rows, loss, 2)(Float64Array.from(w), out);
    return out;
  };
  const { x, y } = drawSample(1, 30, 3, loss.name);
  const vector = (most: number) =>
    fc.array(fc.double({ min: -most, max: most, noNaN: true }), { minLength: 3, maxLength: 3 });
  const check = (row, response, w) => {
    const [without, withRow] = [sumOver(x, y, w), sumOver([...x, row], [...y, response], w)];
    expect(Math.hypot(...withRow.map((value, j) => value - without[j]))).toBeLessThanOrEqual(2 + 1e-9);
  };
  fc.assert(fc.property(vector(1e9), fc.nat(1e6), vector(50), check), { seed: 1, numRuns: 200 });
});

const PRIVATE = { positive: ['1'], l1: 0.01, privacy: { epsilon: 8 } };

test('a site’s messages depend on its rows only through noised values', async () => {
  // With each noised value replaced by the first run's, other rows must give the very same messages.
  const { addNoise } = noise;
  const released = [];
  const spy = vi.spyOn(noise, 'addNoise');
  const runWith = async (seed: number, rows: number) => {
    const shards = shardsOf(drawSample(seed, rows, 3), [rows / 2, rows / 2]);
    const { messages, model } = await transcriptOn(shards, { ...PRIVATE, maxRounds: 20 });
    return [messages.filter(({ kind }) => kind === 'round' || kind === 'total'), model];
  };
  spy.mockImplementation((values, deviation) => {
    released.push(addNoise(values, deviation).slice());
    return values;
  });
  const first = await runWith(1, 2000);
  spy.mockImplementation((values) => {
    values.set(released.shift());
    return values;
  });
  const second = await runWith(2, 1400).finally(() => spy.mockRestore());
  expect(released).toEqual([]);
  expect(second).toEqual(first);
});

test('a level that one row holds is never named', async () => {
  const wards = Array.from({ length: 1000 }, (_, row) => (row === 7 ? 'secret ward' : ['a', 'b'][row % 2]));
  const shard = tableOf('site', { y: wards.map((_, row) => Number(row % 3 === 0)), ward: wards });
  const run = await transcriptOn([shard, shard], { ...PRIVATE, maxRounds: 5 });
  expect(Object.keys(run.model.coefficients)).toEqual(['ward=b']);
  expect(JSON.stringify(run)).not.toContain('secret');
});

test.each(['logistic', 'squared', 'poisson'])(
  'with many rows the %s model is near the pooled one',
  async (loss) => {
    const sample = drawSample(4, 12_000, 4, loss);
    const options = { ...PRIVATE, loss, positive: loss === 'logistic' ? ['1'] : [] };
    const model = await modelOn(shardsOf(sample, [5000, 4000, 3000]), options);
    expect(model.warnings[0]).toContain('approximate');
    expect(distanceFrom(pooledFit(sample.x, sample.y, options), model)).toBeLessThan(0.3);
  },
);
