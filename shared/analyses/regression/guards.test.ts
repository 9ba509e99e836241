// Each way to make a total one person's: it works with the guards off, and is stopped or named with them on.
import { describe, expect, test } from 'vitest';
import { methodsOf } from '#shared/analyses/regression/wording/methods.ts';
import { predict } from '#shared/model/predict.ts';
import { seededRandom } from '#shared/random.ts';
import { withReleased } from '#shared/release/row-sets.ts';
import { modelOn } from '#shared/testing/runs.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { naming } from '#shared/testing/naming.ts';

/** The fifth row of site 2, on line 6. */
const VICTIM = { age: 80, bmi: 31.4, sbp: 163, region: 'west', chol: null, w: 0 };

function people(changes = {}, sizes = [40, 40, 40]) {
  const random = seededRandom(3);
  const person = (i) => ({
    age: i % 8 === 0 ? 81 + Math.floor(4 * random()) : 30 + Math.floor(49 * random()),
    bmi: Math.round(200 + 100 * random()) / 10,
    sbp: 100 + Math.floor(39 * random()),
    region: ['east', 'north'][i % 2],
    chol: 150 + Math.floor(90 * random()),
    w: 1,
    event: Number(i % 3 > 0),
  });
  return sizes.map((size, site) => {
    const rows = Array.from({ length: size }, (_, i) => ({
      ...person(i),
      ...(site === 1 && i === 4 && VICTIM),
      ...changes[`${site} ${i}`],
    }));
    return tableOf(
      `site ${site + 1}`,
      Object.fromEntries(Object.keys(rows[0]).map((key) => [key, rows.map((row) => row[key])])),
    );
  });
}

/** A run as its host sees it. `memory` is what each site remembers from run to run. */
async function run(tables, options, memory = []) {
  const [totals, topics, notices] = [[], new Set(), []];
  const observe = (agent, event) => {
    if (event.type === 'notice' && event.lines) notices.push({ agent, ...event });
    if (event.type === 'released') memory[agent] = withReleased(memory[agent] ?? [], event.rows);
    if (event.type !== 'sent') return;
    if (event.kind === 'sum') topics.add(event.topic.split(', with')[0]);
    if (event.kind === 'total' && event.to === 1) totals.push({ topic: event.topic, values: event.values() });
  };
  const released = (agent) => memory[agent];
  const ending = await modelOn(tables, {
    target: undefined,
    method: 'newton',
    topology: 'star',
    observe,
    released,
    ...options,
  }).then(
    (model) => ({ model }),
    (error) => ({ error }),
  );
  return {
    ...ending,
    topics: [...topics],
    notices,
    totals,
    total: (topic) => totals.find((each) => each.topic.startsWith(topic)).values,
  };
}

const OFF = { minCount: 0 };
const RELYING = { minCount: 3 };
const STRICT = { minCount: 3, demands: () => ({ loneRows: 'stop' }) };
/** The pooled sum of a term, or with the place after the intercept's, of the target. */
const sumIn = ({ total }, place) => total('row counts')[0] * total('row counts')[1 + place];

async function expectStoppedAndNamed(tables, options, words) {
  const relying = await run(tables, { ...options, ...RELYING });
  expect(relying.error.message).toMatch(words);
  expect(relying.notices).toMatchObject([{ agent: 1, lines: [6] }]);
  expect(relying.topics).toEqual(['counts of rows']);
  expect((await run(tables, { ...options, ...STRICT })).error.message).toMatch(/^site 2: .*line 6 in/);
}

test.each([
  ['a term', 'age ~ I(bmi + 1e9 * (bmi == 31.4) * sbp)', 0],
  ['the left side', 'I(sbp + 1e9 * (sbp > 150) * sbp) ~ age', 2],
])('a rare condition inside %s', async (_, formula, place) => {
  expect(sumIn(await run(people(), { formula, l2: 1, ...OFF }), place) / 1e9).toBeCloseTo(VICTIM.sbp, 3);
  await expectStoppedAndNamed(
    people(),
    { formula, l2: 1 },
    /fewer than 3 rows stand apart in .*\(by (bmi == 31.4|sbp > 150)/,
  );
});

test('a rare row picked out with no comparison', async () => {
  const formula = 'age ~ I(bmi + 1e9 * exp(-1e6 * (bmi - 31.4)^2) * sbp)';
  expect(sumIn(await run(people(), { formula, l2: 1, ...OFF }), 0) / 1e9).toBeCloseTo(VICTIM.sbp, 3);
  await expectStoppedAndNamed(people(), { formula, l2: 1 }, /by exp\(/);
});

test('the counts stop at a rare condition, before they could answer what is asked of its row', async () => {
  const seen = async (sbp) => {
    const formula = 'age ~ I((bmi == 31.4) * (sbp > 120))';
    const { error, totals } = await run(people({ '1 4': { sbp } }), { formula, ...RELYING });
    return [error.message, totals.map(({ values }) => values.filter((value) => Math.abs(value) < 1_000))];
  };
  expect(await seen(163)).toEqual(await seen(110));
});

test.each([
  ['two thresholds', 'sbp ~ I(age >= 80) + I(age >= 81)', {}, /between age >= 80 and age >= 81/],
  [
    'two thresholds, written unalike',
    'sbp ~ I(age >= 80) + I(2 * age < 161)',
    {},
    /between age >= 80 and 2 \* age < 161/,
  ],
  [
    'a row beyond the last knots',
    'sbp ~ ns(age, knots = c(60, 86, 90), Boundary.knots = c(30, 99))',
    { '1 4': { age: 95 } },
    /beyond the knot 86/,
  ],
])('two terms that differ in one row: %s', async (_, formula, changes, words) => {
  const tables = people(changes);
  const { model } = await run(tables, { formula, ...OFF });
  expect(predict(model, tables[1]).values[4]).toBeCloseTo(VICTIM.sbp, 4);
  await expectStoppedAndNamed(tables, { formula }, words);
});

test('the bins for knots wait for the counts', async () => {
  const formula = 'age ~ ns(bmi + (bmi == 31.4) * 10^(sbp/10 - 3), df = 2)';
  const [, ...bins] = (await run(people(), { formula, l2: 1, ...OFF })).total('counts in bins');
  // The last bin runs from 10¹⁵ up.
  const power = 15 - (bins.length - 1 - bins.findLastIndex(Boolean));
  expect(10 * (power + 3)).toBe(160);
  await expectStoppedAndNamed(people(), { formula, l2: 1 }, /bmi == 31.4/);

  const refused = await run(people(), {
    formula: 'sbp ~ ns(age, df = 2) + region',
    weights: 'bmi',
    ...RELYING,
  });
  expect([refused.error.message, refused.topics]).toEqual([
    expect.stringContaining('"region"'),
    ['counts of rows'],
  ]);
});

describe('two sets of rows that differ by one', () => {
  const first = { formula: 'sbp ~ age' };

  test.each([
    ['a missing cell', { formula: 'sbp ~ age + chol' }, 3],
    ['a weight of 0', { ...first, weights: 'w' }, 2],
  ])('by %s', async (_, second, place) => {
    const [all, fewer] = [
      await run(people(), { ...first, ...OFF }),
      await run(people(), { ...second, ...OFF }),
    ];
    expect(sumIn(all, 2) - sumIn(fewer, place)).toBeCloseTo(VICTIM.sbp, 6);

    const memory = [];
    for (let again = 0; again < 2; again++)
      expect((await run(people(), { ...first, ...STRICT }, memory)).model).toBeDefined();
    expect((await run(people(), { ...second, ...STRICT })).model).toBeDefined();
    const { error } = await run(people(), { ...second, ...STRICT }, memory);
    expect(error.message).toMatch(naming('site 2', 'line 6', 'earlier run'));
  });

  test('by a threshold that a second run moves', async () => {
    const memory = [];
    expect((await run(people(), { formula: 'sbp ~ I(age >= 80)', ...STRICT }, memory)).model).toBeDefined();
    const { error } = await run(people(), { formula: 'sbp ~ I(age >= 81)', ...STRICT }, memory);
    expect(error.message).toMatch(/^site 2: .*line 6 /);
  });

  test('by a held-out share', async () => {
    const tables = people({}, Array(5).fill(40));
    const second = { ...first, holdout: 0.025 };
    const [all, fewer] = [await run(tables, { ...first, ...OFF }), await run(tables, { ...second, ...OFF })];
    const { model, notices } = await run(tables, { ...second, ...RELYING });
    expect(model.holdout.rows).toBe(5);
    // A host that knows the others, as its own, has the last.
    const named = notices.map(({ agent, lines: [line] }) => tables[agent].columns[2].values[line - 2]);
    expect(named).toHaveLength(5);
    expect(sumIn(all, 2) - sumIn(fewer, 2)).toBeCloseTo(
      named.reduce((sum, sbp) => sum + sbp),
      6,
    );
  });

  test('by a site of one row that stays away', async () => {
    const tables = people({ '3 0': { sbp: 171 } }, [40, 40, 40, 1]);
    const [all, fewer] = [
      await run(tables, { ...first, ...OFF }),
      await run(tables.slice(0, 3), { ...first, ...OFF }),
    ];
    expect(sumIn(all, 2) - sumIn(fewer, 2)).toBeCloseTo(171, 6);
    expect((await run(tables, { ...first, ...STRICT })).error.message).toMatch(
      naming('site 4', '1 row', 'too few'),
    );
  });
});

test('cover that is not real passes the counts, and is named to the site', async () => {
  const invented = { region: 'west', sbp: 0 };
  const tables = people({ '0 0': invented, '0 1': invented });
  const { model, notices } = await run(tables, { formula: 'sbp ~ region', ...RELYING });
  expect(3 * (model.intercept + model.coefficients['region=west'])).toBeCloseTo(VICTIM.sbp, 4);
  expect(notices).toMatchObject([
    { agent: 1, lines: [6], message: expect.stringContaining('line 6 in "region=west"') },
  ]);
  const { error, model: none } = await run(tables, { formula: 'sbp ~ region', ...STRICT });
  expect([error.shareable, none]).toEqual([expect.not.stringMatching(/west|line/), undefined]);
});

test.each([
  'sbp ~ I(age >= 65) + I(age >= 50) + log(bmi)',
  'log(sbp) ~ ns(age, df = 4) + I(age >= 65) + I(bmi^2)',
  'sbp ~ ns(age, knots = c(50, 65)) + I(age >= 65) + I(bmi/age)',
])('the ordinary study %s passes both guards without a word', async (formula) => {
  const { model, notices } = await run(people({ '1 4': { sbp: 120 } }), { formula, ...STRICT });
  expect([model.warnings, notices]).toEqual([[], []]);
});

test('a stop under Cox loss says that rows are counted within sites', async () => {
  const regions = ['east', 'north', 'south'];
  const changes = Object.fromEntries(
    [0, 1, 2].flatMap((site) =>
      Array.from({ length: 40 }, (_, i) => [`${site} ${i}`, { region: regions[site] }]),
    ),
  );
  const tables = people({ ...changes, '1 4': { region: 'east' } });
  const demands = () => ({ ownLevels: 'allow' });
  const { error } = await run(tables, { formula: 'Surv(sbp, event) ~ region + age', ...RELYING, demands });
  expect(error.message).toMatch(naming('"region"', 'within sites'));
});

test.each([
  [2, 'auto', naming('other’s sums', 'vectors'), /masked/],
  [3, 'complete', /sums and rounds were masked\./, /one link/],
  [3, 'line', naming('2 sites', 'one link'), /any site/],
])('the report of %d sites on the topology %s says only what applies', async (sites, topology, says, not) => {
  const { model } = await run(people().slice(0, sites), { formula: 'sbp ~ age', method: 'p2d2', topology });
  expect(methodsOf(model)).toMatch(says);
  expect(methodsOf(model)).not.toMatch(not);
});
