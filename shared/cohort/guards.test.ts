import { describe, expect, test } from 'vitest';
import { loneRowsBefore } from '#shared/design/lone-rows/find.ts';
import { predict } from '#shared/model/predict.ts';
import { seededRandom } from '#shared/random.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { modelOn } from '#shared/testing/runs.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { applyCohort } from './apply.ts';
import { draftCohort } from './draft.ts';
import { stepsBehind } from './steps.ts';

const SIZE = 120;
const random = seededRandom(25);
const between = (low, high) => low + (high - low) * random();
/** One row, on line 9 of the first file, has a `bmi` of 31.4, an `age` of 50.5 and a `time` of 1826. */
const makers = {
  age: (at) => (at === 7 ? 50.5 : Math.round(between(30, 105))),
  bmi: (at) => (at === 7 ? 31.4 : between(18, 40)),
  time: (at) => (at === 7 ? 1826 : between(10, 3000)),
  event: () => Number(random() < 0.6),
  sbp: () => between(100, 180),
  weight: () => between(50, 110),
  height: () => between(1.5, 1.95),
  sex: () => (random() < 0.5 ? 'm' : 'F'),
  grade: (at) => 1 + (at % 3),
  nodes: (at) => (at % 11 === 0 ? null : at % 5),
};
const files = [0, 1, 2].map((site) => {
  const places = Array.from({ length: SIZE }, (_, row) => site * SIZE + row);
  return tableOf(
    `site ${site + 1}`,
    Object.fromEntries(Object.entries(makers).map(([name, make]) => [name, places.map(make)])),
  );
});

function derived(derive) {
  const cohort = draftCohort({ derive, include: ['age > 31'], filters: [] }, files, false);
  return files.map((file) => applyCohort(file, cohort, false).table);
}
const fit = (tables, options) =>
  modelOn(tables, { target: undefined, method: 'newton', minCount: 3, ...options });
const loneRows = (tables, options) =>
  loneRowsBefore(tables[0], draftStudy(options, tables).study, { loneRows: 'stop' });

describe('one row is found behind', () => {
  const x = 'bmi + 1e9 * (bmi == 31.4) * sbp';
  test.each([
    ['a feature', { x }, { formula: 'age ~ x' }],
    ['a plain feature', { x }, { target: 'age', features: ['x'] }],
    ['a chain', { a: 'bmi == 31.4', b: 'a * sbp', x: 'bmi + b' }, { formula: 'age ~ x' }],
    ['a column that a formula hides', { a: 'bmi == 31.4' }, { formula: 'age ~ I(bmi + a * sbp)' }],
    ['the target', { x }, { formula: 'x ~ age' }],
    ['the weights', { x: 'ifelse(bmi == 31.4, 2, height)' }, { formula: 'sbp ~ age', weights: 'x' }],
    ['the exposure', { x }, { formula: 'grade ~ age', loss: 'poisson', exposure: 'x' }],
    ['the event', { x: 'event == 1 | bmi == 31.4' }, { formula: 'Surv(time, x) ~ age' }],
    ['the time', { x: 'ifelse(bmi == 31.4, sbp, time)' }, { formula: 'Surv(x, event) ~ age' }],
    ['a category', { x: 'ifelse(bmi == 31.4, "m", sex)' }, { formula: 'age ~ x' }],
    ['a number taken as a test', { x: 'ifelse(bmi - 31.4, bmi, sbp)' }, { formula: 'age ~ x' }],
  ])('%s', async (_, derive, options) => {
    const tables = derived(derive);
    await expect(fit(tables, options)).rejects.toThrow(/stand apart in "bmi" \(by bmi (==|- 31.4 !=)/);
    expect(loneRows(tables, options).lines).toContain(9);
  });

  test.each([
    [{ x: 'cut(age, c(0, 50, Inf))' }, 'sbp ~ x + I(age > 50.7)', /"age" \(between age > 50 and age > 50.7/],
    [
      { years: 'age + 0', x: 'years > 50' },
      'sbp ~ x + ns(age, knots = 50.7)',
      /"age" \(between years > 50 and the knot/,
    ],
    [{ x: 'pmax(bmi, 99 - 1e9 * abs(bmi - 31.4))' }, 'sbp ~ x', /"bmi" \(by bmi < 99/],
  ])('the thresholds of %j', (derive, formula, words) =>
    expect(fit(derived(derive), { formula })).rejects.toThrow(words),
  );
});

test('an ordinary paper passes without a word, and intervals keep their order', async () => {
  const tables = derived({
    time5: 'pmin(time, 1826)',
    event5: 'ifelse(time <= 1826, event, 0)',
    band: 'cut(age, c(0, 50, 65, 100, Inf))',
    risk: 'cut(sbp, c(0, 120, 150, Inf), c("low", "mid", "high"))',
    mass: 'weight / height^2',
  });
  const options = { formula: 'Surv(time5, event5) ~ band + risk + mass' };
  const { coefficients, warnings } = await fit(tables, options);
  expect(Object.keys(coefficients)).toEqual([
    'band=(50,65]',
    'band=(65,100]',
    'band=(100,Inf]',
    'risk=mid',
    'risk=high',
    'mass',
  ]);
  expect([warnings, loneRows(tables, options)]).toEqual([[], undefined]);
});

test('the steps behind a column go by its table’s rows', () => {
  const [table] = derived({ a: 'BMI == 31.4', b: 'a * sbp', unused: 'age > 3' });
  const steps = stepsBehind(table, ['B', 'age']).filter(({ isColumn }) => !isColumn);
  expect(
    steps.map(({ text, columns, depth, at }) => [text, columns, depth, at(table.lines.indexOf(9)) > 0]),
  ).toEqual([
    ['bmi == 31.4', ['bmi'], 1, true],
    ['a * sbp', ['bmi', 'sbp'], 2, true],
  ]);
});

describe('in a formula', () => {
  const terms = [
    'I(age < 50 & bmi > 25)',
    'pmin(age, 80)',
    'I(sex == "f")',
    'I(grade %in% c(2, 3))',
    'ifelse(sex != "m", height, 0)',
  ];

  test.each([[[]], [['grade']]])(
    'a term is what its derived column is, with categories %j',
    async (categorical) => {
      const tables = derived(Object.fromEntries(terms.map((term, k) => [`x${k}`, term])));
      const inline = await fit(tables, { formula: `sbp ~ ${terms.join(' + ')}`, categorical });
      const plain = await fit(tables, { formula: 'sbp ~ x0 + x1 + x2 + x3 + x4' });
      expect(inline.coefficients).toEqual(
        Object.fromEntries(terms.map((term, k) => [term, expect.closeTo(plain.coefficients[`x${k}`], 8)])),
      );
      expect([...predict(inline, tables[1]).values]).toEqual(
        [...predict(plain, tables[1]).values].map((value) => expect.closeTo(value, 8)),
      );
    },
  );

  test('a comparison of text goes with a spline, an offset and filled cells', async () => {
    const formula =
      'sbp ~ ns(age, df = 2) + I(age * (sex == "m")) + I(!nodes %in% 1) + offset(I(sex == "m"))';
    expect(await fit(files, { formula, missing: 'mean' })).toMatchObject({ rows: 3 * SIZE, converged: true });
  });

  test('the counts see each condition', () =>
    expect(fit(files, { formula: 'age ~ I(sex == "m" | bmi %in% 31.4)' })).rejects.toThrow(
      /by bmi %in% 31.4/,
    ));

  test.each([
    ['sbp ~ is.na(nodes)', /Derive a column/],
    ['sbp ~ I(cut(age, c(0, 50, Inf)))', /Derive a column/],
    ['sbp ~ pmin(age, nodes, na.rm = TRUE)', /Derive a column/],
    ['sbp ~ I(sex > 1)', /"sex" is a category/],
    ['sbp ~ factor(grade) + log(grade)', /factor elsewhere/],
    ['sbp ~ I(age == "old")', /"age" holds numbers/],
    ['sbp ~ ifelse(age > 50, "a", "b")', /this is text/],
    ['sbp ~ age + (1 | sex)', /only random effect/],
    ['sbp ~ I(sex == "m")', /are merged/, [{ column: 'sex', levels: ['m', 'x'] }]],
  ])('%s is refused', (formula, words, merge) =>
    expect(() => draftStudy({ formula, merge }, files)).toThrow(words),
  );
});
