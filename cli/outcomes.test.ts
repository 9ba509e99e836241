// Outcomes and formulas as sites really have them, through the API.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { draftPlan, planFileOf } from '#shared/analyses/plan-file.ts';
import { settleTies } from '#shared/design/times.ts';
import { seededRandom } from '#shared/random.ts';
import { eventAmong } from '#shared/study/event-words.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { fit, parseModel, predict, readTable, reportHtml, run } from './api.ts';

const paper = (name: string) => fileURLToPath(new URL(`../shared/testing/paper/${name}`, import.meta.url));
const tables = await Promise.all(
  ['north', 'south', 'west'].map(async (site) => (await readTable(paper(`${site}.csv`))).table),
);
const near = (values) => values.map((value) => expect.closeTo(value, 5 - Math.log10(Math.abs(value))));

test.each(JSON.parse(readFileSync(paper('formulas.json'), 'utf8')))('$formula is R’s', async (truth) => {
  const { formula, coefficients, errors, deviance, aic, first } = truth;
  const model = parseModel(JSON.stringify(await fit(tables, { formula, method: 'newton' })));
  expect(Object.values(model.coefficients)).toEqual(near(coefficients));
  expect(Object.values(model.standardErrors)).toEqual(near(errors));
  expect([model.deviance, model.inference.aic]).toEqual(near([deviance, aic]));
  if (!model.study.event) expect(predict(model, tables[0]).values[0]).toBeCloseTo(first, 6);
  const { plan } = draftPlan({ analyses: [{ formula }] }, tables);
  expect(draftPlan(planFileOf(plan), tables).plan).toEqual(plan);
});

test('a stored model whose condition lacks a slope predicts as it did', async () => {
  const { coefficients, spreads, ...model } = await fit(tables, {
    formula: 'w ~ I(age >= 65)/weight',
    l2: 0.1,
  });
  const { 'I(age >= 65)=FALSE:weight': lacked, ...kept } = coefficients;
  const stored = parseModel(
    JSON.stringify({ ...model, format: 2, coefficients: kept, spreads: spreads.toSpliced(1, 1) }),
  );
  expect([model.format, lacked === 0]).toEqual([3, false]);
  expect(predict(stored, tables[0]).values[0]).toBe(model.intercept);
  expect(reportHtml(stored)).toContain('weight');
});

test('under sameRows a column that only is.na reads may be missing', async () => {
  const analyses = [{ formula: 'Surv(time, !is.na(chol) & died) ~ age' }, { formula: 'w ~ age' }];
  const { completeRows, flow } = await run(tables, { sameRows: true, analyses });
  expect(completeRows).toBe(flow[0].rows);
});

test.each([
  ['w ~ factor((weight == 72.6) * age)', /fewer than|only \d/i],
  ['Surv(time, died * (weight == 72.6)) ~ age', /fewer than|only \d/i],
  ['w ~ poly(treated, 2)', /more than 2 distinct values/],
  ['cbind(visits - 3, 9) ~ age', /no share of trials|is negative/],
  ['Surv(nope(time), died) ~ age', /function cannot be used/],
])('%s is refused', (formula, words) => expect(fit(tables, { formula, minCount: 3 })).rejects.toThrow(words));

test('an exposure is not counted twice, and counts without a loss get a hint', async () => {
  const [formula, notices] = ['visits ~ age + offset(log(time))', []];
  await expect(fit(tables, { formula, loss: 'poisson', exposure: 'time' })).rejects.toThrow(
    'would count twice',
  );
  await fit(tables, { formula, onNotice: (words) => notices.push(words) });
  expect(notices).toEqual([expect.stringContaining('--loss poisson')]);
});

test('with site intercepts, the predicted counts add up to the pooled total', async () => {
  const model = await fit(tables, {
    formula: 'visits ~ age',
    loss: 'poisson',
    exposure: 'time',
    siteIntercepts: true,
  });
  const totalOf = (values) => tables.reduce((sum, table) => values(table).reduce((a, b) => a + b, sum), 0);
  const observed = totalOf(({ columns }) => columns.find(({ name }) => name === 'visits').values);
  expect(totalOf((table) => predict(model, table).values) / observed).toBeCloseTo(1, 6);
});

test('times tie as in R’s survival', () => {
  expect([...settleTies(Float64Array.of(1000, 1000.00001, 1000.001, 2000))]).toEqual([
    1000, 1000, 1000.001, 2000,
  ]);
});

test.each([
  ['status', 'DECEASED', 'LIVING'],
  ['status', 'Died', 'Survived'],
  ['OS_STATUS', '1:DECEASED', '0:LIVING'],
  ['status', 'Dead without disease', 'Alive with disease'],
  ['status', 'Event', 'No event'],
  ['DFS', 'Recurred/Progressed', 'DiseaseFree'],
  ['Status', 'gestorben', 'lebt'],
  ['statut', 'Décédé', 'Vivant'],
  ['estado', 'Fallecido', 'Vivo'],
  ['状态', '死亡', '生存'],
  ['verstorben', 'ja', 'nein'],
  ['group', 'smoker', 'non-smoker'],
  ['CNSR', '0', '1'],
  ['is_censored', 'no', 'yes'],
  ['Zensiert', 'nein', 'ja'],
  ['alive', '0', '1'],
  ['eventFree', 'FALSE', 'TRUE'],
  ['death', '1', '0'],
  ['not_censored', '1', '0'],
])('in %s, %s is the event and %s is not', (name, event, other) => {
  expect(eventAmong([event, other].sort(), { name, isTimed: true })).toEqual({
    event,
    other,
    isGuess: false,
  });
});

describe('among three sites', () => {
  /** @param cells by column, from a row's number and its site's */
  async function fitted(cells, options) {
    const random = seededRandom(1);
    const column = (cell, site) => Array.from({ length: 90 }, (_, row) => cell(row, site, random()));
    const all = {
      age: (_, __, u) => 40 + 30 * u,
      time: (_, __, u) => 1 + Math.round(900 * u),
      status: (row) => row % 2,
      ...cells,
    };
    const sites = ['a', 'b', 'c'].map((name, site) =>
      tableOf(name, Object.fromEntries(Object.entries(all).map(([key, cell]) => [key, column(cell, site)]))),
    );
    const notices = [];
    const { warnings } = await fit(sites, {
      formula: 'Surv(time, status) ~ age',
      method: 'newton',
      ...options,
      onNotice: (words) => notices.push(words),
    });
    return [...notices, ...warnings].filter((words) => !/proportional/.test(words));
  }
  const LINEAR = { formula: 'time ~ age + x' };

  test.each([
    [{ status: (row) => ['Dead', 'Relapse'][row % 2] }, {}, /both read as events/],
    [{ CNSR: (row) => 1 + (row % 2) }, { formula: 'Surv(time, CNSR) ~ age' }, /marks the censored rows/],
    [{ status: (row) => ['Alive', 'Dead', 'Died'][row % 3] }, { positive: ['Dead'] }, /"Died"/],
    [
      { seen_date: (_, __, u) => 43_000 + Math.round(900 * u) },
      { formula: 'Surv(seen_date, status) ~ age' },
      /holds dates|look like dates/,
    ],
  ])('%# is refused', async (cells, options, words) => {
    expect(String(await fitted(cells, options).catch((error) => error.message))).toMatch(words);
  });

  test.each([
    ['dates as days', { time: (_, __, u) => 43_000 + Math.round(900 * u) }, {}, /look like dates/],
    ['dates as digits', { time: (row) => 20_200_101 + (row % 28) + 100 * (row % 12) }, {}, /look like dates/],
    [
      'unlisted words',
      { status: (row) => ['Alive', 'Dead', 'Unknown'][row % 3] },
      { positive: ['Dead'] },
      /"Alive" and "Unknown" all count as censored/,
    ],
    ['no time if censored', { time: (row) => (row % 2 ? row : NaN) }, {}, /only events remain/],
    ['no status if censored', { status: (row) => (row % 2 ? 1 : NaN) }, {}, /only events remain/],
    [
      'classes in other words',
      { y: (row, site) => (site ? ['low', 'middle', 'high'] : ['bas', 'moyen', 'haut'])[row % 3] },
      { formula: 'y ~ age', loss: 'multinomial' },
      /"bas".* in a, but/,
    ],
    [
      'classes from 0 and from 1',
      { y: (row, site) => (row % 3) + Number(site > 0) },
      { formula: 'y ~ age', loss: 'multinomial' },
      /"0" in a, but "3"/,
    ],
    [
      'codes from 0 and from 1',
      { x: (row, site) => (row % 3) + Number(site > 0) },
      LINEAR,
      /"0", "1" and "2" in a, but "1", "2" and "3"/,
    ],
    [
      'an event that sorts first',
      { status: (row) => ['LIVING', 'DECEASED'][row % 2] },
      {},
      /"DECEASED" is the event/,
    ],
    [
      'pounds',
      { x: (_, site, u) => (50 + 55 * u) * (site ? 1 : 2.2) },
      LINEAR,
      /^a: "x" is 1\d\d .*Check the units/,
    ],
    [
      'zeros for missing',
      { x: (row, site, u) => (site || row % 2 ? 150 + 150 * u : 0) },
      LINEAR,
      /^a: "x" is often 0/,
    ],
  ])('%s get a word', async (_, cells, options, words) => {
    expect(await fitted(cells, options)).toContainEqual(expect.stringMatching(words));
  });

  test.each([
    ['words for the event', { status: (row) => ['Alive', 'Dead'][row % 2] }, {}],
    ['no censoring', { status: () => 1 }, {}],
    ['older people', { x: (_, site, u) => 30 + 25 * site + 20 * u }, LINEAR],
    ['a code that one site lacks', { x: (row, site) => row % (site ? 4 : 3) }, LINEAR],
    [
      'a class that one site lacks',
      { y: (row, site) => 'abc'[row % (site ? 3 : 2)] },
      { formula: 'y ~ age', loss: 'multinomial' },
    ],
  ])('%s get none', async (_, cells, options) => expect(await fitted(cells, options)).toEqual([]));
});

test('a boundary knot lies within the data, however they fill its bin', async () => {
  const x = Array.from({ length: 60 }, (_, row) => 18.6 + row * 0.38);
  const { knots } = await fit([tableOf('a', { x, y: x.map(Math.sin) })], {
    formula: 'y ~ splines::ns(x, 3)',
  });
  expect(knots['ns(x, 3)'].filter((knot) => knot < x[0] || knot > x[59])).toEqual([]);
});

test('a variable’s label stands in the tables, and its name in the model', async () => {
  const labelled = tables.map((table) => ({
    ...table,
    columns: table.columns.map((each) =>
      each.name === 'stage' ? { ...each, label: 'Tumour <stage>' } : each,
    ),
  }));
  const model = await fit(labelled, { formula: 'died ~ age + stage', describe: true });
  expect(Object.keys(model.coefficients)).toContain('stage=II');
  for (const words of ['Tumour &lt;stage&gt; (stage=II)', 'Tumour &lt;stage&gt;, n (%)'])
    expect(reportHtml(model).replaceAll('&#60;', '&lt;').replaceAll('&#62;', '&gt;')).toContain(words);
});

describe('dates', () => {
  const day = (days) => new Date(Date.UTC(2020, 0, 1 + days)).toISOString().slice(0, 10);
  const rows = Array.from({ length: 40 }, (_, row) => ({ entry: row * 9, time: 5 + ((row * 37) % 90), row }));
  const fileWith = (spell) =>
    new File(
      [
        'entry,exit,time,status,x\n' +
          rows
            .map(({ entry, time, row }) => [spell(entry), spell(entry + time), time, +(row % 3 > 0), row % 7])
            .join('\n'),
      ],
      'visits.csv',
    );
  const read = async (spell, options) => (await readTable(fileWith(spell), options)).table;
  const packed = (days) => day(days).replaceAll('-', '');
  const formula = 'Surv(exit - entry, status) ~ x';

  test.each([[day], [packed, { dates: 'ymd' }]])('differ by days', async (spell, options) => {
    const table = await read(spell, options);
    const { coefficients } = await fit([table], { formula: 'Surv(time, status) ~ x' });
    expect((await fit([table], { formula })).coefficients).toEqual(coefficients);
    await expect(fit([table], { formula: 'Surv(exit, status) ~ x' })).rejects.toThrow('holds dates');
  });

  test('that are kept as numbers have no difference', async () => {
    await expect(fit([await read(packed)], { formula })).rejects.toThrow('YYYYMMDD');
  });

  test('of open order serve as categories, and not as numbers', async () => {
    const table = await read((days) => `01/0${4 + (days % 2)}/2020`);
    const model = await fit([table], { formula: 'time ~ factor(entry)' });
    expect(Object.keys(model.coefficients)).toEqual(['entry=01/05/2020']);
    expect(predict(model, table).notes.size).toBe(0);
    await expect(fit([table], { formula: 'time ~ entry' })).rejects.toThrow('ambiguous');
  });

  test('are predicted from where some are missing', async () => {
    const table = await read((days) => (days === 0 ? '' : day(days)));
    const { values, notes } = predict(await fit([table], { formula: 'time ~ entry' }), table);
    expect([values.filter(Number.isNaN).length, ...notes.values()]).toEqual([1, 'entry is missing']);
  });
});
