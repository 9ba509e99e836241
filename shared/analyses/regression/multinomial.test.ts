import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildTopology, TOPOLOGY_NAMES } from '#shared/graph/topologies.ts';
import { parseModel } from '#shared/model/parse.ts';
import { memoryLinks, seatsOf } from '#shared/network/memory-links.ts';
import { drawClasses, pooledClasses } from '#shared/testing/pooled-classes.ts';
import { distanceFrom } from '#shared/testing/pooled.ts';
import { modelOn, runOn } from '#shared/testing/runs.ts';
import { shardsOf, sortedByLabel, tableOf } from '#shared/testing/tables.ts';
import { runAgent } from '#shared/agent/agent.ts';
import { planOf } from '#shared/plan/plan.ts';
import { studyOutcome } from '#shared/agent/events.ts';

const loss = 'multinomial';
const METHODS = ['p2d2', 'newton'];
const PROBLEMS = Number(process.env.P2D2_PROBLEMS ?? 8);
const sample = drawClasses(1, 120, 3, 4);
const shards = shardsOf(sample, [50, 70]);
const withColumn = (cell) => ({ ...sample, x: sample.x.map((row, i) => [...row, cell(row, i)]) });

function expectPooled(model, rows, options, within = 1e-6) {
  expect(model.converged).toBe(true);
  pooledClasses(rows, options).forEach((truth, k) => {
    const own = model.byClass[model.classNames[k]];
    expect(distanceFrom(truth, own)).toBeLessThan(10 * within);
    truth.coefficients.forEach((value, j) => value === 0 && expect(own.coefficients[`x${j + 1}`]).toBe(0));
  });
}

test(
  'any problem, split and graph gets the pooled fit, with its zeros, at every agent',
  { timeout: 3_000 * PROBLEMS },
  () => {
    const problems = fc.record({
      seed: fc.nat(),
      method: fc.constantFrom(...METHODS),
      classes: fc.integer({ min: 2, max: 6 }),
      columns: fc.integer({ min: 1, max: 4 }),
      sizes: fc.array(fc.integer({ min: 1, max: 30 }), { maxLength: 4 }),
      topology: fc.constantFrom(...TOPOLOGY_NAMES),
      l1: fc.constantFrom(0, 0.003, 0.03),
      l2: fc.constantFrom(0, 0, 0.05),
    });
    const property = fc.asyncProperty(problems, async ({ classes, columns, sizes, ...options }) => {
      const rows = drawClasses(
        options.seed,
        sizes.reduce((sum, size) => sum + size, 100),
        columns,
        classes,
      );
      const outcomes = await runOn(shardsOf(sortedByLabel(rows), [...sizes, 100]), {
        loss,
        minCount: 0,
        ...options,
      });
      const [{ model }] = outcomes;
      expectPooled(model, rows, options);
      expect(model.warnings).toEqual([]);
      for (const other of outcomes) expect(other.model).toEqual(model);
    });
    return fc.assert(property, { seed: 1, numRuns: PROBLEMS });
  },
);

test.each([
  ['a pure lasso with an even number of classes', { l1: 0.003 }],
  ['a pure lasso by Newton steps', { l1: 0.003, method: 'newton' }],
  ['the reference class under fixed steps', { method: 'pg-extra' }],
])('%s is settled', async (_, options) => {
  const model = await modelOn(shards, { loss, ...options });
  expectPooled(model, sample, options);
  expect(model.warnings).toEqual([]);
});

test.each([false, true])(
  'a saturated model has the errors of log odds ratios (robust: %s)',
  async (robust) => {
    const cells = { a: [10, 20], b: [15, 5], c: [8, 12] };
    const rows = Object.entries(cells).flatMap(([y, counts]) =>
      counts.flatMap((count, x) => Array(count).fill({ y, x })),
    );
    const table = tableOf('site', { y: rows.map(({ y }) => y), x: rows.map(({ x }) => x) });
    const model = await modelOn([table], { loss, robust, references: { y: 'B' } });
    expect(model).toMatchObject({ format: 2, referenceClass: 'b', classNames: ['b', 'a', 'c'] });
    expect(model.byClass.b).toEqual({ intercept: 0, coefficients: { x: 0 } });
    expect(model.byClass.c).toEqual({
      intercept: expect.closeTo(Math.log(8 / 15), 6),
      coefficients: { x: expect.closeTo(Math.log(12 / 5 / (8 / 15)), 6) },
      standardErrors: { x: expect.closeTo(Math.sqrt(1 / 8 + 1 / 12 + 1 / 15 + 1 / 5), 6) },
    });
    const intercept = model.inference.terms.find((term) => term.class === 'c');
    expect(intercept.standardError).toBeCloseTo(Math.sqrt(1 / 8 + 1 / 15), 6);
    expect(model.inference.joint).toMatchObject([{ name: 'x', degreesOfFreedom: 2 }]);
    expect(model.classConfusion.counts).toEqual([
      [15, 5, 0],
      [10, 20, 0],
      [8, 12, 0],
    ]);
    expect(parseModel(JSON.stringify(model)).byClass).toEqual(model.byClass);
    const damaged = JSON.stringify({ ...model, classNames: ['b', 'a', 'd'] });
    expect(() => parseModel(damaged)).toThrow(/classes do not match/);
  },
);

// Each class has a row and its mirror image, so the one optimum is 0. The errors are those of nnet::multinom, whose
// Hessian has full rank.
test.each([
  [false, [1, 0.19811397, 0.59001938]],
  [true, [1, 0.066454377, 0.554757134]],
])('16 rows of 8 classes settle 21 parameters, with no warning (robust: %s)', async (robust, errors) => {
  const y = Array.from({ length: 16 }, (_, i) => i >> 1);
  const mirrored = (cell) => y.map((k, i) => (i % 2 ? -1 : 1) * cell(k));
  const table = tableOf('site', { y, a: mirrored((k) => k + 1), b: mirrored((k) => ((k * k) % 5) - 2) });
  const { warnings, inference } = await modelOn([table], { loss, robust, minCount: 0 });
  expect(warnings).toEqual([]);
  expect(inference.residualDegreesOfFreedom).toBe(16 * 7 - 21);
  expect(inference.terms.slice(0, 3).map(({ standardError }) => standardError)).toEqual(
    errors.map((error) => expect.closeTo(error, 6)),
  );
});

test('more parameters for each class than rows are warned of', async () => {
  const columns = Array.from({ length: 6 }, (_, j) => [`x${j}`, [0, 0, 0, 1, 1, 1].map((v) => v * (j + 1))]);
  const table = tableOf('site', { y: [...'abcabc'], ...Object.fromEntries(columns) });
  const { warnings } = await modelOn([table], { loss, minCount: 0 });
  expect(warnings.join()).toContain('more parameters (7 for each class) than rows (6)');
});

test('a weight counts as repeated rows', async () => {
  const w = sample.y.map((_, i) => 1 + (i % 3));
  const columns = Object.fromEntries([0, 1, 2].map((j) => [`x${j + 1}`, sample.x.map((row) => row[j])]));
  const model = await modelOn([tableOf('site', { y: sample.y, w, ...columns })], {
    loss,
    weights: 'w',
    l1: 0.02,
  });
  const repeated = (values) => values.flatMap((value, i) => Array(w[i]).fill(value));
  expectPooled(model, { x: repeated(sample.x), y: repeated(sample.y) }, { l1: 0.02 });
});

test('cross-validation starts where no term has entered, and ends at the fit of its choice', async () => {
  const model = await modelOn([shards[1]], { loss, crossValidation: { folds: 2 } });
  const { path } = model.crossValidation;
  expect(path.every(({ values }) => values[0] === 0)).toBe(true);
  expect(path.some(({ values }) => values[1] !== 0)).toBe(true);
  expectPooled(model, { x: sample.x.slice(50), y: sample.y.slice(50) }, { l1: model.l1 });
});

test('the held-out confusion matrix hides small cells among others', async () => {
  const options = { loss, l2: 0.1, holdout: 0.5, method: 'newton' };
  const [open, guarded] = await Promise.all(
    [0, 3].map((minCount) => modelOn(shards, { ...options, minCount })),
  );
  const { counts, of } = open.classConfusion;
  expect(of).toBe('holdout');
  expect(counts.reduce((sum, line, k) => sum + line[k], 0) / open.holdout.rows).toBeCloseTo(
    open.holdout.accuracy,
  );
  expect(counts.flat()).toContain(1);
  for (const line of guarded.classConfusion.counts) {
    expect(line.filter((count) => count === 1 || count === 2)).toEqual([]);
    expect(line.filter((count) => count === null)).not.toHaveLength(1);
  }
});

test('a class of one row stops a run under a minimum count', () => {
  const y = sample.y.map((label, i) => (i === 3 ? 9 : label));
  return expect(modelOn(shardsOf({ ...sample, y }, [50, 70]), { loss, l2: 1, minCount: 3 })).rejects.toThrow(
    /"y"/,
  );
});

test('nearly dependent columns are solved in a better basis, and dependent ones are named', async () => {
  const extra = (i) => Math.sin(i);
  const options = { loss, method: 'newton' };
  const [plain, near, dependent] = await Promise.all(
    [(_, i) => extra(i), (row, i) => row[0] + 1e-6 * extra(i), (row) => row[0] + row[1]].map((cell) =>
      modelOn(shardsOf(withColumn(cell), [50, 70]), options),
    ),
  );
  for (const part of ['coefficients', 'standardErrors'])
    expect((1e-6 * near.byClass[2][part].x4) / plain.byClass[2][part].x4).toBeCloseTo(1, 5);
  expect(dependent.noInference).toMatch(/rank-deficient: "x1", "x2" and "x4" depend/);
});

test.each([
  ['a class', (_, i) => Number(sample.y[i] === 2) + (i % 5) / 10],
  ['a level that one class lacks', (_, i) => Number(sample.y[i] !== 0 && i % 3 === 0)],
])('separation of %s is reported', (_, cell) =>
  expect(modelOn(shardsOf(withColumn(cell), [50, 70]), { loss, method: 'newton' })).rejects.toThrow(
    /separable: "x4"/,
  ),
);

test.each([{}, { l1: 0.01 }])('a new epoch goes on without a class that left, under %o', async (options) => {
  const sorted = sortedByLabel(sample);
  const first = sorted.y.lastIndexOf(0) + 1;
  const sites = shardsOf(sorted, [first, 120 - first]);
  let start;
  const observe = (_, event) => event.type === 'check' && (start = event.checkpoint());
  const { study } = await modelOn(sites, { loss, ...options, observe });
  const graph = buildTopology('line', 1);
  const alone = {
    plan: planOf(study),
    starts: [start],
    seat: seatsOf(graph, ['b'], 2)[0],
    shard: sites[1],
    links: memoryLinks(graph)[0],
  };
  const { model } = studyOutcome(await runAgent({ ...alone, observe: (event) => observe(0, event) }));
  expect(model.classNames).toEqual(['1', '2', '3']);
  expectPooled(model, { x: sorted.x.slice(first), y: sorted.y.slice(first) }, options);
  expect(studyOutcome(await runAgent({ ...alone, starts: [start] })).model.rounds).toBe(0);
});

test('a wide ridge fit is certified with no Hessian', async () => {
  const rows = drawClasses(2, 30, 90, 3);
  let largest = 0;
  const observe = (_, event) =>
    event.type === 'sent' && /curvature/.test(event.topic) && (largest = Math.max(largest, event.bytes));
  const model = await modelOn(shardsOf(rows, [10, 20]), { loss, l2: 1, minCount: 0, observe });
  expectPooled(model, rows, { l2: 1 });
  expect(largest).toBeLessThan(20_000);
});

test.each([
  [{ privacy: { epsilon: 1 } }, /with differential privacy: /],
  [{ siteIntercepts: true }, /with site intercepts: /],
  [{ heterogeneity: true }, /heterogeneity: /],
  [{ formula: 'y ~ x1 + offset(x2)' }, /with an offset: /],
  [{ lower: 0 }, /with bounds/],
  [{ positive: ['1'] }, /Positive values apply to logistic/],
  [{ references: { y: '1' }, l2: 1 }, /none is the reference/],
  [{ references: { y: '7' } }, /"7" cannot be the reference/],
])('%o is refused with the reason', (options, reason) =>
  expect(modelOn(shards, { loss, ...options })).rejects.toThrow(reason),
);

test('a text target of three values suggests it', () =>
  expect(modelOn([tableOf('site', { y: ['a', 'b', 'c'], x: [1, 2, 3] })])).rejects.toMatchObject({
    remedies: expect.arrayContaining([{ setting: 'loss', value: loss }]),
  }));
