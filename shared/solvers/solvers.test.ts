import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { TOPOLOGY_NAMES } from '#shared/graph/topologies.ts';
import { distanceFrom, pooledFit } from '#shared/testing/pooled.ts';
import { modelOn, runOn } from '#shared/testing/runs.ts';
import { drawSample, shardsOf, sortedByLabel, tableOf, type Sample } from '#shared/testing/tables.ts';

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const withColumn = ({ x, y }: Sample, cell: (row: number[], i: number) => number) => ({
  x: x.map((row, i) => [...row, cell(row, i)]),
  y,
});

async function expectPooled(sample: Sample, sizes: number[], options) {
  const outcomes = await runOn(shardsOf(sample, sizes), options);
  const [{ model }] = outcomes;
  const truth = pooledFit(sample.x, sample.y, options);
  expect(model.converged).toBe(true);
  expect(distanceFrom(truth, model)).toBeLessThan(1e-6);
  for (const other of outcomes) expect(other.model).toEqual(model);
  return { model, truth };
}

const METHODS = ['p2d2', 'newton'];
/** `P2D2_PROBLEMS=2000` tries more, and tells how often diffusion hands over. */
const PROBLEMS = Number(process.env.P2D2_PROBLEMS ?? 40);

test.each(METHODS)(
  '%s gives any problem, split and graph the pooled fit, with its zeros, at every agent',
  { timeout: 3_000 * PROBLEMS },
  async (method) => {
    const endings = { none: 0, slow: 0, unstable: 0 };
    const problems = fc.record({
      seed: fc.nat(),
      loss: fc.constantFrom('logistic', 'squared', 'poisson'),
      method: fc.constant(method),
      columns: fc.integer({ min: 1, max: 12 }),
      correlation: fc.constantFrom(0, 0.5, 0.9),
      sizes: fc.array(fc.oneof(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 10, max: 60 })), {
        maxLength: 9,
      }),
      skewed: fc.boolean(),
      topology: fc.constantFrom(...TOPOLOGY_NAMES),
      l1: fc.constantFrom(0, 0.003, 0.05),
      l2: fc.constantFrom(0, 0.001, 0.3),
      lower: fc.constantFrom(null, null, 0, -0.05),
      upper: fc.constantFrom(null, null, 0.1),
      standardize: fc.boolean(),
    });
    const property = fc.asyncProperty(
      problems,
      async ({ columns, correlation, sizes, skewed, ...options }) => {
        const all = [...sizes, 150];
        const sample = drawSample(options.seed, sum(all), columns, options.loss, correlation);
        const { model, truth } = await expectPooled(skewed ? sortedByLabel(sample) : sample, all, options);
        endings[model.handover ?? 'none'] += 1;
        truth.coefficients.forEach(
          (value, j) => value === 0 && expect(model.coefficients[`x${j + 1}`]).toBe(0),
        );
      },
    );
    await fc.assert(property, { seed: 1, numRuns: PROBLEMS });
    if (process.env.P2D2_PROBLEMS) console.log(`Handovers of ${method}:`, endings);
    expect(endings.none).toBeGreaterThan(0.7 * PROBLEMS);
  },
);

describe.each(METHODS.flatMap((method) => ['logistic', 'squared', 'poisson'].map((loss) => [method, loss])))(
  '%s under %s loss copes with',
  (method, loss) => {
    const sample = drawSample(3, 240, 6, loss);

    test('a constant column', async () => {
      const { model } = await expectPooled(
        withColumn(sample, () => 0.1),
        [80, 80, 80],
        { method, loss },
      );
      expect(model.coefficients.x7).toBe(0);
      expect(model.warnings.join()).toMatch(/Constant.*"x7"/);
    });

    test('a column that is constant at each site', () =>
      expectPooled(
        withColumn(sample, (_, i) => Math.floor(i / 80)),
        [80, 80, 80],
        { method, loss },
      ));

    test('very unequal shards of one class each', () =>
      expectPooled(sortedByLabel(sample), [1, 2, 236, 1], { method, loss, l1: 0.01, topology: 'line' }));

    test('more columns than rows', () =>
      expectPooled(drawSample(4, 40, 200, loss), [10, 30], { method, loss, l1: 0.05, l2: 0.001 }));

    test('no intercept', () =>
      expectPooled(drawSample(5, 200, 2, loss, 0), [90, 110], { method, loss, l1: 0.01, intercept: false }));

    test('collinear columns, which it names', async () => {
      const collinear = withColumn(sample, (row) => row[0] + 2 * row[1]);
      const model = await modelOn(shardsOf(collinear, [100, 140]), { method, loss });
      const { x1, x2, x7 } = model.coefficients;
      const merged = { ...model, coefficients: { ...model.coefficients, x1: x1 + x7, x2: x2 + 2 * x7 } };
      expect(model.converged).toBe(true);
      expect(distanceFrom(pooledFit(sample.x, sample.y, { loss }), merged)).toBeLessThan(1e-6);
      expect(model.standardErrors).toBeUndefined();
      expect(model.warnings.join()).toMatch(/rank-deficient: "x1", "x2" and "x7"/);
    });

    test('a duplicated column under l1', async () => {
      const model = await modelOn(
        shardsOf(
          withColumn(sample, (row) => row[0]),
          [100, 140],
        ),
        { method, loss, l1: 0.01 },
      );
      const merged = {
        ...model,
        coefficients: { ...model.coefficients, x1: model.coefficients.x1 + model.coefficients.x7 },
      };
      expect(distanceFrom(pooledFit(sample.x, sample.y, { loss, l1: 0.01 }), merged)).toBeLessThan(1e-6);
    });

    test('columns of huge and tiny scale, far from zero', () => {
      const x = sample.x.map((row) => [row[0] * 1e-9, row[1] * 1e12, row[2] + 1e7, ...row.slice(3)]);
      return expectPooled({ x, y: sample.y }, [100, 140], { method, loss, l1: 0.005 });
    });
  },
);

test.each(METHODS)(
  'a ridge fit by %s on over a thousand columns sends no full matrix',
  { tags: ['long'] },
  async (method) => {
    const sample = drawSample(6, 60, 1_100, 'logistic', 0.2);
    let largest = 0;
    const observe = (_, event) => event.type === 'sent' && (largest = Math.max(largest, event.bytes));
    await expectPooled(sample, [20, 40], { loss: 'logistic', l2: 1, method, observe });
    expect(largest).toBeLessThan((8 * 1_100 ** 2) / 2 / 4);
  },
);

test.each(METHODS)(
  '%s copes with a line of 30 sites, half of them with one row',
  { tags: ['long'] },
  (method) =>
    expectPooled(
      sortedByLabel(drawSample(3, 240, 6, 'poisson')),
      Array.from({ length: 30 }, (_, k) => (k % 2 ? 1 : 15)),
      { method, loss: 'poisson', l1: 0.02, lower: -0.05, topology: 'line' },
    ),
);

test.each(METHODS)('%s backs off where a Poisson step overshoots', async (method) => {
  const { x, y } = drawSample(7, 200, 3, 'poisson');
  const spiked = {
    x: x.map((row, i) => [...row, Number(i < 2)]),
    y: y.map((count, i) => (i < 2 ? 1e6 : count)),
  };
  const objectives: number[] = [];
  const observe = (agent, event) => agent === 0 && event.type === 'check' && objectives.push(event.objective);
  await expectPooled(spiked, [100, 100], { loss: 'poisson', method, observe });
  objectives.slice(1).forEach((value, i) => expect(value).toBeLessThanOrEqual(objectives[i] + 1e-6));
});

test('a Poisson exposure is an offset', async () => {
  const { x, y } = drawSample(8, 120, 1, 'poisson');
  const years = y.map((_, i) => 0.5 + (i % 7));
  const part = (from, to) =>
    tableOf('site', { y: y.slice(from, to), x1: x.slice(from, to).flat(), years: years.slice(from, to) });
  const model = await modelOn([part(0, 50), part(50, 120)], { loss: 'poisson', exposure: 'years' });
  expect(distanceFrom(pooledFit(x, y, { loss: 'poisson', offset: years.map(Math.log) }), model)).toBeLessThan(
    1e-6,
  );
});

describe.each(METHODS)('under %s, separable data', (method) => {
  const sample = drawSample(9, 120, 3);

  test.each([
    ['completely', (_, i) => sample.y[i] * 2 - 1 + (i % 5) / 10],
    ['in a few rows', (_, i) => Number(sample.y[i] === 1 && i % 10 === 0)],
  ])('%s are reported, with the column and advice', async (_, cell) => {
    const shards = shardsOf(withColumn(sample, cell), [60, 60]);
    await expect(modelOn(shards, { method })).rejects.toThrow(/separable: "x4".*Add a penalty/);
    expect((await modelOn(shards, { method, l2: 0.001 })).converged).toBe(true);
  });
});

test('a run that is cut short says that it did not converge', async () => {
  const model = await modelOn(shardsOf(drawSample(10, 100, 4), [50, 50]), { method: 'newton', maxRounds: 2 });
  expect(model).toMatchObject({ converged: false, rounds: 0, newtonSteps: 2 });
  expect(model.standardErrors).toBeUndefined();
});
