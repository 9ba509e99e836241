import { readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { describeDisclosure } from '#shared/analyses/disclosure.ts';
import { ANALYSES } from '#shared/analyses/index.ts';
import { draftPlan, planFileOf, readPlanFile } from '#shared/analyses/plan-file.ts';
import { mean } from '#shared/analyses/testing/mean.ts';
import { planOf } from '#shared/plan/plan.ts';
import { runOf, totalSpent } from '#shared/privacy/ledger.ts';
import { openStudy } from '#shared/study/saved.ts';
import { naming } from '#shared/testing/naming.ts';
import { fit, parseModel, predict, readTable, recordHtml, run } from './api.ts';

const textOf = (name) => readFileSync(`shared/testing/${name}`, 'utf8');
const [PLAN, R] = ['plan', 'reference'].map((name) => JSON.parse(textOf(`paper/${name}.json`)));
const tables = await Promise.all(
  ['north', 'south', 'west'].map(async (name) => (await readTable(`shared/testing/paper/${name}.csv`)).table),
);
const only = (...names) => ({ ...PLAN, analyses: PLAN.analyses.filter(({ name }) => names.includes(name)) });
const planWith = (analyses, rest = {}) => ({
  ...rest,
  analyses: analyses.map((each, at) => ({ name: 'abcdefgh'[at], ...each })),
});

function expectNear(got, want) {
  const [a, b] = [[got].flat(2), [want].flat(2)];
  expect(a).toHaveLength(b.length);
  b.forEach((value, at) => expect(Math.abs(a[at] - value)).toBeLessThanOrEqual(1e-5 * Math.abs(value)));
}

function expectModel(model, want) {
  const terms = Object.keys(model.coefficients);
  expect(model.rows).toBe(want.rows);
  expectNear(Object.values(model.coefficients), want.coefficients);
  expectNear(
    terms.map((a) => terms.map((b) => model.covariance[a][b])),
    want.covariance,
  );
}

describe('a whole paper', async () => {
  const notices = [];
  const record = await run(tables, PLAN, { onNotice: (message) => notices.push(message) });

  test('has R’s flow of rows, and says when and where it was made', () => {
    expect(record).toMatchObject({
      format: 1,
      converged: true,
      title: PLAN.title,
      warnings: [],
      sites: ['north.csv', 'south.csv', 'west.csv'],
    });
    expect(record.flow).toEqual(
      ['rows read', ...PLAN.include].map((step, at) => ({ step, rows: R.flow[at] })),
    );
    expect(record.version).toBe(JSON.parse(readFileSync('package.json', 'utf8')).version);
    expect(Date.parse(record.date)).toBeLessThanOrEqual(Date.now());
    expect(planFileOf(record.plan).include).toEqual(PLAN.include);
  });

  test.each(Object.keys(R.models))('has R’s model "%s"', (name) =>
    expectModel(record.results[name], R.models[name]),
  );

  test.each(['plain', 'weighted'])('has R’s %s Table 1', (name) => {
    const [chol, stage] = record.results[name].variables;
    for (const part of ['mean', 'deviation'])
      expectNear(
        chol.summaries.map((each) => each[part]),
        R[name].chol.map((each) => each[part]),
      );
    expect(stage.levels.map(({ level }) => level)).toEqual(['I', 'II', 'III', '(missing)']);
    expectNear(
      stage.levels.map(({ counts, shares }) => shares ?? counts),
      R[name].stage,
    );
  });

  test('goes on where a site has no row for one analysis', () => {
    expect(notices).toContainEqual(expect.stringMatching(naming('west.csv', '"marker"', 'no row')));
  });

  test('has models that score a file of raw columns by themselves', () => {
    const model = parseModel(JSON.stringify(record.results.chol));
    const cell = (name) => tables[0].columns.find((column) => column.name === name).values[0];
    const { treated, bmi } = model.coefficients;
    expectNear(
      predict(model, tables[0]).values[0],
      model.intercept + treated * cell('treated') + (bmi * cell('weight')) / cell('height') ** 2,
    );
  });
});

test('same rows are those that are complete for every analysis', async () => {
  const analyses = [
    { name: 'crude', formula: 'Surv(time, died) ~ treated' },
    { name: 'adjusted', formula: 'Surv(time, died) ~ treated + stage + chol' },
    // Table 1 needs no cell of a column that it only describes.
    { name: 'table', kind: 'describe', columns: ['age', 'marker'] },
  ];
  const { results, completeRows } = await run(tables, { ...PLAN, sameRows: true, analyses });
  for (const name of ['crude', 'adjusted']) expectModel(results[name], R.sameRows[name]);
  expect([completeRows, results.table.rows.used]).toEqual([R.sameRows.crude.rows, R.sameRows.crude.rows]);
});

test.each([
  ['p2d2', 'auto'],
  ['p2d2', 'line'],
  ['newton', 'auto'],
  ['newton', 'line'],
])(
  'eight models by %s on the topology %s take at most 1.3 times the exchanges of the slowest alone',
  async (method, topology) => {
    const analyses = PLAN.analyses.slice(2).map((each) => ({ ...each, method }));
    const together = await run(tables, { ...PLAN, analyses }, { topology });
    const alone = [];
    for (const analysis of analyses)
      alone.push((await run(tables, { ...PLAN, analyses: [analysis] }, { topology })).exchanges);
    expect(together.exchanges).toBeGreaterThanOrEqual(Math.max(...alone));
    expect(together.exchanges).toBeLessThanOrEqual(1.3 * Math.max(...alone));
  },
);

test('a plan of one regression gives the model of `fit`', async () => {
  const options = { formula: 'died ~ treated * stage', l1: 0.01, holdout: 0.2, seed: 4 };
  const [model, { results }] = [await fit(tables, options), await run(tables, planWith([options]))];
  expect({ ...results.a, exchanges: 0 }).toEqual({ ...model, exchanges: 0 });
});

test.each([
  [{ formula: 'died ~ treated + dead' }, /separa/],
  [{ formula: 'died ~ age', loss: 'logistic', where: 'age > 200' }, /No site has a row/],
  [
    { formula: 'chol ~ age', loss: 'squared', where: 'weight == 71.3 & stage == "I" | age > 95' },
    /fewer than 3 rows are left|No site has a row/,
  ],
  [{ formula: 'chol ~ I(age > 90)' }, /fewer than 3 rows stand apart/],
])(
  'an analysis that fails has its reason in the record, and costs the others nothing: %j',
  async (failing, reason) => {
    const plan = only('crude', 'chol');
    const { results, converged } = await run(
      tables,
      {
        ...plan,
        derive: { ...plan.derive, dead: 'died + age / 1000' },
        analyses: [{ name: 'bad', ...failing }, ...plan.analyses],
      },
      { topology: 'line' },
    );
    expect([converged, results.bad]).toEqual([false, { error: expect.stringMatching(reason) }]);
    for (const name of ['crude', 'chol']) expectModel(results[name], R.models[name]);
  },
);

test('under differential privacy the analyses share the plan’s budget, and no exact count is in the record', async () => {
  const privacy = { epsilon: 20, delta: 1e-6 };
  const analysis = { target: 'died', positive: ['1'], features: ['treated', 'old'], ranges: { '*': [0, 1] } };
  const plan = planWith([analysis, analysis, { ...analysis, where: 'age < 70' }], {
    privacy,
    derive: { old: 'age > 60' },
    include: ['age > 40'],
  });
  const { results, flow } = await run(tables, plan);
  const spent = totalSpent(Object.values(results).map((model) => runOf(model.privacy)));
  expect(spent.epsilon).toBeLessThanOrEqual(privacy.epsilon);
  expect(spent.epsilon).toBeGreaterThan(0.98 * privacy.epsilon);
  expect(spent.delta).toBeLessThanOrEqual(privacy.delta);
  expect(flow.map(({ rows }) => rows)).toEqual([null, null]);
});

const crude = { formula: 'died ~ age' };

test.each([
  [[], /A plan is a JSON object/],
  [{}, /needs "analyses"/],
  [{ analyses: [] }, /at least one/],
  [planWith([crude], { incldue: [] }), /no key "incldue". Did you mean "include"/],
  [planWith([crude], { include: 'age > 3' }), /list of conditions/],
  [planWith([crude], { derive: { a: 3 } }), /expression in quotes/],
  [planWith([crude], { sameRows: 'yes' }), /sameRows: must be true or false/],
  [planWith([crude], { privacy: { epsilon: 1, detla: 1e-9 } }), /no key "detla". Did you mean "delta"/],
  [planWith([crude], { include: ['agee > 3'] }), /"agee".*Did you mean "age"/],
  [planWith([{ ...crude, where: 'is.naa(age)' }]), /is\.naa.*is\.na/],
  [planWith([crude, { ...crude, robsut: true }]), naming('"b"', '"robsut"', '"robust"')],
  [planWith([crude, { formula: 'died ~ agee' }]), /Analysis "b".*Did you mean "age"/],
  [planWith([crude, { ...crude, minCount: 5 }]), /holds for the whole plan/],
  [planWith([{ target: 'died', features: 'age' }]), /"features"/],
  [planWith([{ ...crude, loss: 'logit' }]), /"loss".*logistic/],
  [planWith([{ kind: 'descirbe' }]), naming('"descirbe"', '"describe"')],
  [planWith([{ kind: 'describe', by: 'treatd' }]), /Did you mean "treated"/],
  [planWith([{ kind: 'describe', by: 'weight' }]), /too many .* for the groups/],
  [planWith([{ kind: 'describe' }], { privacy: { epsilon: 1 } }), /needs exact totals/],
  [
    {
      analyses: [
        { name: 'x', ...crude },
        { name: ' x', ...crude },
      ],
    },
    /Two analyses are named "x"/,
  ],
  [{ analyses: [{ name: '__proto__', ...crude }] }, /name: cannot be this/],
  [{ analyses: Array(101).fill(crude) }, /at most 100/],
  [planWith([crude], { format: 2 }), /later version/],
])('a bad plan is refused by name: %j', async (plan, words) => {
  await expect(run(tables, plan)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(words),
  });
});

test('a plan comes back whole from its file', () => {
  const more = [
    {
      name: 'lasso',
      target: 'died',
      ignore: ['time', 'time2', 'died2', 'marker'],
      categorical: ['visits'],
      crossValidation: { folds: 3 },
      seed: 9,
    },
    {
      name: 'other',
      formula: 'chol ~ factor(treated) + stage - 1',
      references: { stage: 'II' },
      weights: 'w',
      robust: true,
    },
    { name: 'listed', target: 'time', event: 'died', features: ['age', 'stage'], l2: 0.1 },
  ];
  const { plan } = draftPlan({ ...PLAN, seed: 3, analyses: [...PLAN.analyses, ...more] }, tables);
  expect(draftPlan(readPlanFile(JSON.stringify(planFileOf(plan)), 'plan.json'), tables).plan).toEqual(plan);
});

test('a saved study opens as a plan of one analysis', async () => {
  const { study } = await fit(tables, { formula: 'died ~ age + stage', l1: 0.01, minCount: 5 });
  const text = JSON.stringify(study);
  expect(draftPlan(readPlanFile(text, 'study.json'), tables).plan).toEqual(
    planOf(openStudy(text, 'study.json')),
  );
});

test('a new kind of analysis needs its folder and one line', async () => {
  ANALYSES.mean = mean;
  onTestFinished(() => delete ANALYSES.mean);
  const rare = { name: 'rare', kind: 'mean', column: 'odd' };
  const plan = {
    ...PLAN,
    derive: { ...PLAN.derive, odd: 'chol + 1e9 * (age > 90)' },
    analyses: [{ name: 'level', kind: 'mean', column: 'chol' }, rare],
  };
  const record = await run(tables, plan);
  expectNear(record.results.level.mean, R.plain.chol[0].mean);
  expect(record.results.rare.error).toContain('by age > 90');
  expect(recordHtml(record)).toContain(R.plain.chol[0].mean.toPrecision(4));
  expect(describeDisclosure(record.plan, 3, 'auto').leaves).toContainEqual(
    expect.stringMatching(naming('Masked', 'sum of one column')),
  );
});
