import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pooledQuartiles } from '#shared/design/quartiles.ts';
import { parseModel } from '#shared/model/parse.ts';
import { reportHtml } from '#shared/analyses/regression/present/report.ts';
import { tableOne } from './table-one.ts';
import { closedGate } from '#shared/release/gate.ts';
import { seededRandom } from '#shared/random.ts';
import { modelOn, transcriptOn } from '#shared/testing/runs.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { QUARTILE_BINS } from './releases.ts';

const rows = Array.from({ length: 240 }, (_, i) => {
  const u = (k) => ((i + 1) * k) % 1;
  const age = Math.round(30 + 50 * u(0.6180339887));
  const y = Number(u(0.3247179572) < age / 130);
  const dose = i % 20 === 7 ? null : Math.round(1000 / (0.02 + u(0.7548776662))) / 100;
  return { y, age, dose, smokes: Number(u(0.4142135624) < 0.3), ward: 'abc'[Math.floor(3 * u(0.569840291))] };
});
const sitesFrom = (all) =>
  [0, 1, 2].map((k) => {
    const some = all.slice(80 * k, 80 * k + 80);
    return tableOf(
      `site ${k}`,
      Object.fromEntries(Object.keys(all[0]).map((key) => [key, some.map((row) => row[key])])),
    );
  });
const described = { describe: true, method: 'newton', l2: 0.1 };
const fit = (all, options = {}) => modelOn(sitesFrom(all), { ...described, ...options });
const near = (value) => expect.closeTo(value, 7);
const lineOf = ({ description }, start) =>
  tableOne(description).rows.find(([name]) => name.startsWith(start));

test('Table 1 has the figures that R gives on the pooled rows', async () => {
  const model = await fit(rows);
  const { rows: flow, groups, variables } = model.description;
  expect(flow).toEqual({ read: 240, dropped: 12, used: 228, events: 96 });
  expect(groups.map((group) => group.rows)).toEqual([132, 96]);
  expect(variables[0].summaries).toEqual([
    { mean: near(54.88157895), deviation: near(14.38087978), quartiles: [42, 55, 67] },
    { mean: near(52.75), deviation: near(14.32574952), quartiles: [41, 51, 65] },
    { mean: near(57.8125), deviation: near(14.00624861), quartiles: [47, 60, 69.25] },
  ]);
  expect(variables.map(({ difference }) => difference)).toEqual(
    [0.3573470608, 0.1728687644, 0.07612918935, 0.06133077019].map(near),
  );
  expect(lineOf(model, 'dose')).toEqual([
    'dose, mean (SD)',
    '37.6 (51.6)',
    '33.7 (39.0)',
    '43.0 (64.8)',
    '0.17',
    '12',
  ]);
  expect(lineOf(model, '\u20031').slice(1, 4)).toEqual(['69 (30.3)', '38 (28.8)', '31 (32.3)']);
  expect(parseModel(JSON.stringify(model)).description).toEqual(model.description);
  expect(reportHtml(model)).toContain('228 used, with 96 events');
});

test('a numeric target is described too, in one column, and counts are events', async () => {
  const model = await fit(rows, { target: 'age', loss: 'poisson', missing: 'mean', holdout: 0.25 });
  const { rows: flow, variables } = model.description;
  expect(tableOne(model.description).rows[0]).toEqual(['Characteristic', 'Overall', 'Missing']);
  expect(flow).toMatchObject({ read: 240, dropped: 0, heldOut: 60, used: 180 });
  expect(flow.events).toBe(Math.round(180 * variables[0].summaries[0].mean));
});

test('one event that stands apart shows in no count, mean or difference, and its value is in no sum by outcome', async () => {
  const lone = rows.findIndex(({ y, dose }) => y === 1 && dose !== null);
  const all = rows.map(({ y }, i) => {
    const isApart = y === 1 ? i === lone : i % 3 === 0;
    const three = isApart ? 50 : 10 * (1 + (i % 2));
    return { y, flag: Number(isApart), kind: isApart ? 'x' : 'z', amount: isApart ? 700 + i : 0, three };
  });
  const { model, messages } = await transcriptOn(sitesFrom(all), {
    ...described,
    minCount: 3,
    topology: 'line',
  });
  for (const name of ['flag', 'kind', 'amount', 'three']) expect(lineOf(model, name).at(-1)).toBe('–');
  for (const { levels, summaries } of model.description.variables) {
    for (const [overall, ...byOutcome] of levels?.map(({ counts }) => counts) ?? [summaries])
      expect([overall === null, ...byOutcome]).toEqual([false, null, null]);
  }
  // A count, a mean and a spread, for all rows of the two numeric columns.
  const moments = messages.find(
    ({ kind, topic }) => kind === 'total' && topic.endsWith('spreads, for Table 1'),
  );
  expect(moments.values).toHaveLength(2 * 3);
});

test('an outcome of two rows is not told apart, unless the rows are public', async () => {
  const all = rows.map((row, i) => ({ ...row, y: Number(i < 2) }));
  expect((await fit(all)).description).toMatchObject({ groups: null, rows: { events: null } });
  expect((await fit(all, { minCount: 0 })).description.rows.events).toBe(2);
});

test('differential privacy refuses it, with the reason', () =>
  expect(fit(rows, { privacy: { epsilon: 1 } })).rejects.toThrow(/Table 1 needs exact counts/));

test('quartiles are within a tenth of the interquartile range, or absent', async () => {
  const shapes = [(u) => 30 + 50 * u, (u) => -1 / (u + 0.01), (u) => Math.floor(4 * u) / 2, (u) => 2020 + u];
  let printed = 0;
  const property = fc.asyncProperty(
    fc.nat(),
    fc.nat(3),
    fc.integer({ min: 1, max: 200 }),
    async (seed, shape, count) => {
      const random = seededRandom(seed);
      const values = Float64Array.from({ length: count }, () => shapes[shape](random())).sort();
      const [found] = await pooledQuartiles(closedGate(), QUARTILE_BINS, [{ values, count }], 3);
      if (!found) return count < 100;
      const truth = [1, 2, 3].map((k) => {
        const place = (k * (count - 1)) / 4;
        return values[Math.floor(place)] * (1 - (place % 1)) + values[Math.ceil(place)] * (place % 1);
      });
      printed += 1;
      expect(Math.max(...found.map((value, k) => Math.abs(value - truth[k])))).toBeLessThanOrEqual(
        (truth[2] - truth[0]) / 10,
      );
    },
  );
  await fc.assert(property, { seed: 17, numRuns: 60 });
  expect(printed).toBeGreaterThan(30);
});
