import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { expect, test, vi } from 'vitest';
import { allocateRows } from '#shared/optim/kernels/index.ts';
import { FAMILIES, FAMILY_NAMES } from '#shared/families/index.ts';
import { NOISY_GRADIENTS } from '#shared/release/declared/noisy.ts';
import { gatesOn } from '#shared/testing/networks.ts';
import { Whitening } from '#shared/solvers/private/whitening.ts';
import { seededNoise } from '#shared/testing/noise.ts';
import { modelOn, transcriptOn } from '#shared/testing/runs.ts';
import { drawSample, shardsOf, tableOf } from '#shared/testing/tables.ts';
import { Accountant, gaussianDelta } from './accountant.ts';
import { ClippedRows } from './clipping.ts';
import * as noise from './noise.ts';
import { NoisySums } from '#shared/release/noisy-sums.ts';

const distance = (a, b) => Math.hypot(...a.map((value, j) => value - b[j]));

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

test.each(FAMILY_NAMES.filter((name) => FAMILIES[name].clipping))(
  'one row moves each whitened %s sum by at most its limit',
  async (name) => {
    const basis = new Whitening(
      new Matrix([
        [2, 1, 0],
        [1, 1, 0],
        [0, 0, 0.01],
      ]),
    );
    const [columns, limits] = [Int32Array.of(0, 1, 2), { gradient: 2, curvature: 5 }];
    /** What would be noised, in units of the stated sensitivity. */
    const sumsOver = async (x: number[][], y: number[], model: number[]) => {
      const [rows, w, sent] = [allocateRows(x.length, 3), Float64Array.from(model), []];
      x.forEach((row, i) => rows.values.set(row, i * rows.stride));
      rows.response.set(y);
      const clipped = new ClippedRows(rows, FAMILIES[name].clipping!, basis.lengthsOf(rows, columns), 0.2);
      const sum = async (_, values, most) => (sent.push(values.map((value) => value / most)), values);
      await basis.sumGradient({ noise: 0, sum }, clipped.gradient(w, limits), limits.gradient);
      await basis.sumHessian({ noise: 0, sum }, clipped.hessian(w, limits, columns), limits.curvature);
      return [
        ...sent,
        [clipped.squaredSizes(w, 'gradient', 3)],
        [clipped.squaredSizes(w, 'curvature', 3)],
        [clipped.squaredLosses(w, limits)],
      ];
    };
    const { x, y } = drawSample(1, 30, 3, name);
    const vector = (most: number) =>
      fc.array(fc.double({ min: -most, max: most, noNaN: true }), { minLength: 3, maxLength: 3 });
    const check = async (row, response, w) => {
      const [without, withRow] = [await sumsOver(x, y, w), await sumsOver([...x, row], [...y, response], w)];
      withRow.forEach((values, at) => expect(distance(values, without[at])).toBeLessThanOrEqual(1 + 1e-9));
    };
    await fc.assert(fc.asyncProperty(vector(1e9), fc.nat(1e6), vector(50), check), { seed: 1, numRuns: 100 });
  },
);

test.each([
  { loss: 'logistic', positive: ['1'], missing: 'mean' },
  { loss: 'squared', normalizeRows: true },
  { loss: 'poisson', exposure: 'years' },
] as const)(
  'over a whole run, one extreme row moves the sums by no more than was paid for: %j',
  async (options) => {
    const { x, y } = drawSample(3, 600, 2, options.loss);
    const cells = {
      y,
      a: x.map(([a]) => a),
      b: x.map(([, b]) => b),
      years: y.map(() => 1),
      ward: y.map((_, i) => 'abc'[i % 3]),
    };
    const outlier = {
      y: options.loss === 'logistic' ? 1 : 1e9,
      a: -1e12,
      b: 'missing' in options ? null : 1e7,
      years: 1e6,
      ward: 'z',
    };
    const withOutlier = Object.fromEntries(
      Object.entries(cells).map(([name, all]) => [name, [...all, outlier[name]]]),
    );
    const study = {
      ...options,
      features: ['a', 'b', 'ward'],
      levels: { ward: ['a', 'b'] },
      privacy: { epsilon: 8 },
    };

    // The second run is given the first one's noisy values, so that it asks the same of its rows.
    const [first, draw] = [[], seededNoise(1)];
    const spy = vi.spyOn(noise, 'addNoise').mockImplementation((values, deviation) => {
      first.push({ exact: values.slice(), noisy: draw(values, deviation).slice() });
      return values;
    });
    await modelOn([tableOf('site', cells)], study);
    let [squares, paid] = [0, 0];
    spy.mockImplementation((values, deviation) => {
      const { exact, noisy } = first.shift();
      expect(distance(values, exact)).toBeLessThanOrEqual(1 + 1e-9);
      squares += (distance(values, exact) / deviation) ** 2;
      paid += 1 / deviation ** 2;
      return (values.set(noisy), values);
    });
    await modelOn([tableOf('site', withOutlier)], study).finally(() => spy.mockRestore());
    expect(squares).toBeGreaterThan(0);
    expect(Math.sqrt(paid)).toBeCloseTo(new Accountant({ epsilon: 8, delta: 1e-6 }).mu, 9);
  },
);

test.each([
  [4, undefined, 1],
  [4, 1, 3],
  [4, 2, 2],
  [4, 9, 1],
  [2, 1, 1],
  // So many could lift the masks.
  [100, 50, 1],
])('of %d peers with %s colluders, %d add the whole noise between them', async (size, colluders, sharers) => {
  const [network] = await gatesOn({ size: 1, edges: [] });
  const roomy = { seat: { graph: { size } }, pass() {}, sumWithNoise: network.sumWithNoise.bind(network) };
  const accountant = new Accountant({ epsilon: 1, delta: 1e-6 });
  const releases = new NoisySums(roomy, accountant, colluders).reserve(1);
  const spy = vi.spyOn(noise, 'addNoise');
  await releases.sum(NOISY_GRADIENTS, Float64Array.of(0), 1);
  expect(spy.mock.lastCall[1] * Math.sqrt(sharers)).toBeCloseTo(1 / accountant.mu, 9);
  spy.mockRestore();
  await expect(releases.sum(NOISY_GRADIENTS, Float64Array.of(0), 1)).rejects.toThrow('overdrawn');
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
