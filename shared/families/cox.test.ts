import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { TOPOLOGY_NAMES } from '#shared/graph/topologies.ts';
import { poolOf } from '#shared/lab/pooled.ts';
import { predictionsCsv } from '#shared/model/predictions-csv.ts';
import type { Model } from '#shared/model/model.ts';
import { parseModel } from '#shared/model/parse.ts';
import { predict } from '#shared/model/predict.ts';
import { LinkedNetwork } from '#shared/network/network.ts';
import { bindShard } from '#shared/study/bind.ts';
import { draftCodebook } from '#shared/study/codebook-draft.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { reviewShard } from '#shared/study/review.ts';
import { unknownCodeNotices } from '#shared/study/target-checks.ts';
import { modelOn, runOn } from '#shared/testing/runs.ts';
import { drawSites, efron, pooledCox, tablesOf, type Person } from '#shared/testing/survival.ts';
import { naming } from '#shared/testing/naming.ts';

const COX = { loss: 'cox', event: 'event', method: 'newton' } as const;
const PROBLEMS = Number(process.env.P2D2_PROBLEMS ?? 6);
const sites = drawSites(5, [40, 50, 30], 2);
const fit = (people: Person[][], options = {}) => modelOn(tablesOf(people), { ...COX, ...options });
const edited = (edit: (person: Person, site: number, row: number) => Partial<Person>) =>
  sites.map((people, site) => people.map((person, row) => ({ ...person, ...edit(person, site, row) })));

function expectPooled({ converged, coefficients }: Model, truth: ReturnType<typeof pooledCox>) {
  expect(converged).toBe(true);
  truth.coefficients.forEach((value, j) => {
    expect(Math.abs(coefficients[`x${j + 1}`] - value) * truth.spreads[j]).toBeLessThan(2e-6);
    if (value === 0) expect(coefficients[`x${j + 1}`]).toBe(0);
  });
}

test.each(['p2d2', 'newton'] as const)(
  '%s gives any problem, split and graph the pooled fit, at every agent',
  { timeout: 3_000 * PROBLEMS },
  async (method) => {
    const problems = fc.record({
      seed: fc.nat(),
      columns: fc.integer({ min: 1, max: 5 }),
      ticks: fc.constantFrom(1, 5, 1e6),
      correlation: fc.constantFrom(0, 0.5, 0.9),
      sizes: fc.array(fc.oneof(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 10, max: 30 })), {
        maxLength: 5,
      }),
      topology: fc.constantFrom(...TOPOLOGY_NAMES),
      l1: fc.constantFrom(0, 0.003, 0.05),
      l2: fc.constantFrom(0, 0.001, 0.3),
      lower: fc.constantFrom(null, null, 0, -0.05),
      upper: fc.constantFrom(null, null, 0.1),
      standardize: fc.boolean(),
    });
    const property = fc.asyncProperty(
      problems,
      async ({ columns, ticks, correlation, sizes, ...options }) => {
        const people = drawSites(options.seed, [...sizes, 60], columns, ticks, correlation);
        const outcomes = await runOn(tablesOf(people), { ...COX, ...options, method });
        expectPooled(outcomes[0].model, pooledCox(people, options));
        for (const { model } of outcomes) expect(model).toEqual(outcomes[0].model);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: PROBLEMS });
  },
);

test('a published method finds it too', async () => {
  expectPooled(await fit(sites, { method: 'pg-extra', l1: 0.02 }), pooledCox(sites, { l1: 0.02 }));
});

test.each([1, 1e-5])(
  'weights of size %d give the deviance and the sandwich of the definition',
  async (size) => {
    const people = edited(({ x }, _, row) => ({ x: x.slice(0, 1), weight: size * (1 + (row % 3)) }));
    const model = await fit(people, { weights: 'weight', robust: true });
    expectPooled(model, pooledCox(people));
    const { loss, hessian, scores } = efron(people, [model.coefficients.x1]);
    expect(model.deviance! / (2 * loss)).toBeCloseTo(1, 9);
    expect(model.standardErrors!.x1).toBeCloseTo(Math.hypot(...scores.flat()) / hessian[0][0], 7);
  },
);

test('nothing that is sent or saved changes with the times, if their order stays', async () => {
  const options = { ...COX, method: 'p2d2', describe: true, holdout: 0.2, heterogeneity: true } as const;
  const { sum } = LinkedNetwork.prototype;
  const seen = async (people: Person[][]) => {
    const tables = tablesOf(people);
    // Each site's shares as they are before the masks. The rounds' vectors lead to the model.
    const sent: string[] = [];
    const spy = vi.spyOn(LinkedNetwork.prototype, 'sum').mockImplementation(function (
      this: LinkedNetwork,
      topic,
      shares,
    ) {
      sent.push(`${this.seat.self} ${topic} ${shares.map(({ words }) => words.join())}`);
      return sum.call(this, topic, shares);
    });
    const model = await modelOn(tables, options).finally(() => spy.mockRestore());
    expect(sent.length).toBeGreaterThan(30);
    return { model, sent: sent.sort(), codebook: draftCodebook(tables, model.study) };
  };
  expect(await seen(edited(({ time }, site) => ({ time: 1_000 * site + time ** 3 })))).toEqual(
    await seen(sites),
  );
});

test('a codebook from another loss loses its range of times', () => {
  const codebook = [{ column: 'y', range: [0, 9] as [number, number] }];
  expect(draftStudy({ target: 'y', ...COX, codebook }, tablesOf(sites)).study.codebook).toBeUndefined();
});

test('an offset shifts its coefficient, and its level does not matter', async () => {
  const { coefficients, warnings } = await fit(sites, { formula: 'x1 + x2 + offset(x2 + 800)' });
  expect(coefficients.x2).toBeCloseTo(pooledCox(sites).coefficients[1] - 1, 6);
  expect(warnings).toEqual([]);
});

test('times that differ by rounding alone are tied', async () => {
  const model = await fit(edited(({ time }, _, row) => ({ time: time + row / 10 - row / 10 })));
  expectPooled(model, pooledCox(sites));
});

test('cross-validation scores a fold by what it adds to the partial likelihood, for each event', async () => {
  const people = drawSites(3, [30, 30, 30], 2, 1e9);
  const { strengths, errors } = (await fit(people, { crossValidation: { folds: 'sites' } })).crossValidation!;
  const losses = people.map(
    (own, k) => efron([own], pooledCox(people.toSpliced(k, 1), { l1: strengths[8] }).coefficients).loss,
  );
  const events = people.flat().filter(({ event }) => event).length;
  expect(errors[8]).toBeCloseTo((2 * (losses[0] + losses[1] + losses[2])) / events, 6);
});

test('Surv() states the study, with contrasts as if there were an intercept', async () => {
  const people = edited(({ x, event }, _, row) => ({ x: [x[0], row % 3], event: event + 1 }));
  const model = await modelOn(tablesOf(people), { formula: 'Surv(y, event == 2) ~ x1 * factor(x2) - 1' });
  expect(model.study).toMatchObject({ loss: 'cox', target: 'y', event: 'event', positive: ['2'] });
  expect(model.inference!.terms.map(({ name }) => name)).toEqual([
    'x1',
    'x2=1',
    'x2=2',
    'x1:x2=1',
    'x1:x2=2',
  ]);
  expect(model.warnings).toEqual([]);
});

test('a saved model is of format 2, and predicts risks relative to the mean row', async () => {
  const model = parseModel(JSON.stringify(await fit(sites)));
  const { coefficients, means } = pooledCox(sites);
  const predictions = predict(model, tablesOf(sites)[0]);
  const apart = coefficients.reduce((sum, value, j) => sum + value * (sites[0][0].x[j] - means[j]), 0);
  expect(model.format).toBe(2);
  expect(predictions.values[0]).toBeCloseTo(Math.exp(apart), 6);
  expect([...predictionsCsv(model, predictions)][0]).not.toContain('class');
});

test('a column that is constant among the rows at risk at each site is named', async () => {
  const people = edited(({ x, time, event }, site, row) =>
    row === 0 ? { x: [...x, 9], time: 0, event: 0 } : { x: [...x, site], time: time + 1, event },
  );
  const model = await fit(people);
  expect(model.coefficients.x3).toBe(0);
  expect(model.warnings).toContainEqual(expect.stringMatching(/Constant within every site.*"x3"/));
});

test('nearly dependent columns give the fit of the same span', async () => {
  const model = await fit(edited(({ x }) => ({ x: [x[0], x[0] + 1e-7 * x[1]] })));
  expect(model.coefficients.x2 * 1e-7).toBeCloseTo(pooledCox(sites).coefficients[1], 6);
});

test('a site with no event adds nothing, and rows may all be events', async () => {
  const people = edited((_, site) => ({ event: Number(site > 0) }));
  const model = await fit(people);
  expectPooled(model, pooledCox(people.slice(1)));
  expect(model.warnings[0]).toMatch(naming('1 of 3', 'no event'));
  expect((await fit(people.slice(1))).coefficients.x1).toBeCloseTo(model.coefficients.x1, 6);
});

test('one far row is the only one that the model is all but certain of', async () => {
  const { coefficients } = pooledCox(sites);
  const far = { x: [1e5 * Math.sign(coefficients[0]), 0], time: 0, event: 1 };
  const people = edited(({ time }, site, row) => (site + row === 0 ? far : { time: time + 1 }));
  expect((await fit(people)).warnings).toContainEqual(expect.stringContaining('all but certain of 1 row.'));
});

test('a notice calls the event column the event', () => {
  const tables = tablesOf(edited((_, __, row) => (row === 0 ? { event: 9 } : {})));
  const { study } = draftStudy({ target: 'y', ...COX, positive: ['1'] }, tables);
  const [{ message }] = unknownCodeNotices(study, bindShard(tables[0], study));
  expect(message).toMatch(/^The event "event" has two values but for "9"/);
});

test('a missing time drops its row', async () => {
  expect((await fit(edited(({ time }, _, row) => ({ time: row === 0 ? NaN : time })))).rows).toBe(117);
});

test('a file with no time at all is not told to leave the times out, or to fill them', () => {
  const tables = tablesOf(edited(({ time }, site) => ({ time: site === 0 ? NaN : time })));
  const { fault } = reviewShard(tables[0], draftStudy({ target: 'y', ...COX }, tables).study);
  expect(fault?.message).toMatch(naming('"y"', 'missing', '40 of 40'));
  expect(fault?.remedies ?? []).toEqual([]);
});

test.each<[RegExp, Person[][], object]>([
  [/row 2, column "y": "-1" is negative/, edited(() => ({ time: -1 })), {}],
  [/no event at any site/, edited(() => ({ event: 0 })), {}],
  [naming('No row', '"event"'), sites, { positive: ['7'] }],
  [/has 3 values/, edited((_, __, row) => ({ event: row % 3 })), {}],
  [
    /No site has an event .* while another/,
    edited((_, __, row) => ({ time: -row + 99, event: Number(row === 0) })),
    {},
  ],
  [
    /stand apart in "event"/,
    edited((_, site, row) => ({ event: Number(site === 0 || row > 0) })),
    { minCount: 3 },
  ],
  [
    /stand apart in "event"/,
    edited((_, site, row) => ({ event: Number(site > 0 && row === 0) })),
    { minCount: 3 },
  ],
  [/monotone: "x3"/, edited(({ x, event }, _, row) => ({ x: [...x, Number(!event && row % 2 === 0)] })), {}],
  [/monotone: "x3"/, edited(({ x, time }) => ({ x: [...x, Number(time < 1)] })), { method: 'p2d2' }],
  [/needs an event column/, sites, { event: null }],
  [/applies to cox loss only/, sites, { loss: 'squared' }],
  [/differential privacy cannot bound/, sites, { privacy: { epsilon: 1 } }],
  [/already gives each site a baseline/, sites, { siteIntercepts: true }],
  [/takes plain columns/, sites, { formula: 'x1 + strata(x2 > 0)' }],
  [/Other kinds of censoring/, sites, { formula: 'Surv(y, event, type = "left") ~ x1' }],
])('refuses with %s', async (message, people, options) => {
  await expect(async () => fit(people, options)).rejects.toThrow(message);
});

test('the Lab, which deals rows out anew, refuses it', async () => {
  const [table] = tablesOf(sites);
  await expect(poolOf(draftStudy({ target: 'y', ...COX }, [table]).study, table)).rejects.toThrow(
    /baseline of its own/,
  );
});
