import { expect, test } from 'vitest';
import { parseModel } from '#shared/model/parse.ts';
import { predict } from '#shared/model/predict.ts';
import { naming } from '#shared/testing/naming.ts';
import { reportHtml } from './present/report.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { fullFormula } from '#shared/study/formula.ts';
import { reviewShard } from '#shared/study/review.ts';
import { openStudy, studyJson } from '#shared/study/saved.ts';
import { parseStudy } from '#shared/study/study.ts';
import { modelOn } from '#shared/testing/runs.ts';
import { tableOf } from '#shared/testing/tables.ts';

const rows = Array.from({ length: 240 }, (_, i) => {
  const u = (k) => ((i + 1) * k) % 1;
  const [x, z, g] = [
    1 + 9 * u(0.6180339887),
    Math.round(20 * u(0.7548776662)),
    'abc'[Math.floor(3 * u(0.569840291))],
  ];
  const y = Math.round(2 + (x * (g === 'b' ? 2 : 1)) / 3 + Math.sin(z / 3) + 4 * u(0.7320508076));
  return { x, z, g, t: 1 + u(0.4142135624), y, e: Number(u(0.3247179572) < x / 12) };
});
const tableFrom = (some, name = 'all') =>
  tableOf(name, Object.fromEntries(Object.keys(some[0]).map((key) => [key, some.map((row) => row[key])])));
const sitesFrom = (all) => [0, 1, 2].map((k) => tableFrom(all.slice(80 * k, 80 * k + 80), `site ${k}`));
const fit = (formula, options = {}, all = rows) =>
  modelOn(sitesFrom(all), { target: undefined, formula, ...options });
const draft = (formula, options = {}) => draftStudy({ formula, ...options }, [tableFrom(rows)]).study;
const spline = 'ns(z, knots = 8, Boundary.knots = c(2, 18))';

// From lm and glm in R, on the same rows.
test.each([
  [
    'y ~ 0 + g + x:g',
    'squared',
    0,
    {
      'g=a': 4.57270327,
      'g=b': 3.96010354,
      'g=c': 3.89246905,
      'g=a:x': 0.25070276,
      'g=b:x': 0.668092787,
      'g=c:x': 0.357758492,
    },
  ],
  [
    'log(Y) ~ x:g + sqrt(z) + offset(100 * t)',
    'squared',
    -147.260229,
    { 'sqrt(z)': -0.0131828353, 'x:g=a': -0.0377902688, 'x:g=b': 0.0159021615, 'x:g=c': -0.48369757 },
  ],
  [
    'y ~ g * I(z > 10) + offset(log(t))',
    'poisson',
    1.44552913,
    {
      'g=b': 0.280716384,
      'g=c': 0.00703420674,
      'I(z > 10)': -0.134115477,
      'g=b:I(z > 10)': -0.0630590999,
      'g=c:I(z > 10)': -0.101626582,
    },
  ],
  [
    `e ~ x * ${spline} + offset(t)`,
    'logistic',
    -3.59063845,
    {
      x: 0.388972814,
      [`${spline}1`]: -0.43428066,
      [`${spline}2`]: -0.303259718,
      [`x:${spline}1`]: -0.0346859849,
      [`x:${spline}2`]: 0.00853752928,
    },
  ],
])('%s gives the terms and coefficients of R', async (formula, loss, intercept, coefficients) => {
  for (const method of ['p2d2', 'newton']) {
    const model = await fit(formula, { loss, method });
    expect(Object.entries(model.coefficients)).toEqual(
      Object.entries(coefficients).map(([name, value]) => [name, expect.closeTo(value, 5)]),
    );
    expect([model.intercept, model.warnings, model.format]).toEqual([expect.closeTo(intercept, 4), [], 2]);
  }
});

// From R: b' V⁻¹ b, and differences of rows of model.matrix at z = 2 and 14 from that at 8. V is vcov or sandwich.
test.each([
  {
    formula: `y ~ g * ${spline} + I(z > 10):x + x`,
    options: { loss: 'squared' },
    joint: [
      [2, 11.2067072, 2.27345128e-5],
      [2, 1.550729804, 0.214311971],
      [4, 0.0942481584, 0.9842128212],
    ],
    held: { g: 'c', x: 5.48 },
    points: [
      [0.656233599, -0.14179964, 1.454266839],
      [-0.707279438, -1.16368322, -0.250875657],
    ],
  },
  {
    formula: `e ~ g + x * ${spline}`,
    options: { loss: 'logistic' },
    joint: [
      [2, 0.152611106, 0.926533058],
      [2, 0.204030338, 0.903015854],
      [2, 0.0024585622, 0.9987714742],
    ],
    held: { x: 5.48 },
    points: [
      [0.33197503, -0.359721599, 1.023671659],
      [-0.081651979, -0.438002573, 0.274698615],
    ],
  },
  {
    formula: `y ~ g:${spline} + g`,
    options: { loss: 'poisson', robust: true },
    joint: [
      [2, 14.7213612, 6.35765595e-4],
      [6, 31.4851243, 2.04763493e-5],
    ],
    held: { g: 'c' },
    points: [
      [0.211766803, 0.080916508, 0.342617097],
      [-0.068450418, -0.139286286, 0.002385451],
    ],
  },
])('$formula gives the joint tests and the curve of R', async ({ formula, options, joint, held, points }) => {
  const fitted = await fit(formula, { ...options, references: { g: 'c' }, method: 'newton' });
  const model = parseModel(JSON.stringify(fitted));
  const ratios = model.inference.joint.map(({ degreesOfFreedom, statistic, pValue }, k) =>
    [degreesOfFreedom, statistic, pValue].map((value, at) => value / joint[k][at]),
  );
  expect(ratios).toEqual(joint.map((row) => row.map(() => expect.closeTo(1, 4))));
  const [curve] = model.curves;
  expect(Object.fromEntries(curve.held.map(({ name, value }) => [name, value]))).toEqual(held);
  const found = [2, 14, 8].map((z) => curve.points.find(({ x }) => x === z));
  expect(found.map(({ estimate, lower, upper }) => [estimate, lower, upper])).toEqual(
    [...points, [0, 0, 0]].map((point) => point.map((value) => expect.closeTo(value, 5))),
  );
  expect(reviewShard(tableFrom(rows), model.study).terms).toBe(model.spreads.length);
  expect(reportHtml(model)).toMatch(
    /g=c<.th><td>reference.*ns\(z\)1<.*Joint tests.*against z = 8, with its 95% band/s,
  );
});

test('under a penalty a curve has no band, and follows the predictions', async () => {
  const model = await fit(`y ~ ${spline} * x + sqrt(z)`, { l2: 0.1, method: 'newton' });
  const [{ points, held, reference }] = model.curves;
  const at = [reference, ...points.map(({ x }) => x)].map((z) => ({ z, x: held[0].value }));
  const [base, ...values] = predict(model, tableFrom(at)).values;
  expect(points).toEqual(
    values.map((value, k) => ({ x: at[k + 1].z, estimate: expect.closeTo(value - base, 8) })),
  );
  expect(reportHtml(model)).toContain('no band');
});

test('a saved model predicts as at the fit, with knots at the pooled quantiles and filled cells', async () => {
  const gappy = rows.map((row, i) => ({ ...row, z: i % 9 === 0 ? null : row.z }));
  const options = { references: { g: 'C' }, missing: 'mean', minCount: 3 };
  const model = await fit('y ~ g * ns(x, df = 3) + log1p(z):x + offset(t)', options, gappy);
  expect(model.knots['ns(x, df = 3)']).toEqual(
    [1.09, 3.97, 6.97, 9.9].map((knot) => expect.closeTo(knot, 0.6)),
  );
  expect(Object.keys(model.coefficients).slice(0, 2)).toEqual(['g=a', 'g=b']);
  const { values } = predict(parseModel(JSON.stringify(model)), tableFrom(gappy));
  const squares = values.reduce((sum, value, i) => sum + (rows[i].y - value) ** 2, 0);
  expect(squares / model.deviance).toBeCloseTo(1, 10);

  const odd = predict(model, tableFrom([rows[0], { ...rows[1], z: -2 }]));
  expect([odd.values[1], ...odd.notes]).toEqual([NaN, [1, 'log1p(z) is not defined']]);
  expect(() => parseModel(JSON.stringify({ ...model, knots: {} }))).toThrow(/knots/);
});

test('a value outside a domain names its row at its own site, and to no other', async () => {
  const fault = await fit('y ~ log(x)', {}, rows.with(85, { ...rows[85], x: -4.25 })).catch((error) => error);
  expect(fault.message).toMatch(naming('site 1', 'row 7', '"x"', '"-4.25"', 'log(x)'));
  expect(fault.shareable).not.toMatch(/4.25|row 7|site 1/);
});

test('the minimum count covers a cell of an interaction that has no term of its own', async () => {
  const lone = rows.findIndex(({ g }) => g === 'a');
  const marked = rows.map((row, i) => ({
    ...row,
    sex: row.g === 'a' ? 1 + Number(i !== lone) : 1 + (i % 2),
  }));
  await expect(fit('y ~ g * sex', { minCount: 3 }, marked)).rejects.toThrow(
    /fewer than 3 rows.*"g" and "sex"/,
  );
  expect((await fit('y ~ g + sex', { minCount: 3 }, marked)).converged).toBe(true);
});

test('a study holds its formula with the dot spelled out, and none if it only lists columns', () => {
  const study = draft('y ~ . - e + X:z + log(t)', { ignore: ['t'] });
  expect(fullFormula(study)).toBe('y ~ (x + z + g + e) - e + x:z + log(t) - log(t)');
  expect(study.features.map(({ name }) => name)).toEqual(['x', 'z', 'g']);
  expect([JSON.parse(studyJson(study)).format, openStudy(studyJson(study), 'saved')]).toEqual([2, study]);
  const plain = draft('y ~ factor(z) + x');
  expect(plain).toEqual(
    draftStudy({ target: 'y', features: ['z', 'x'], categorical: ['z'] }, [tableFrom(rows)]).study,
  );
  expect(JSON.parse(studyJson(plain)).format).toBe(1);
});

test.each([
  ['y ~ x + zz', {}, /character 9, "zz".*no column/],
  ['y ~ log(g)', {}, /"g" is a category/],
  ['y ~ z + factor(z)', {}, /factor elsewhere/],
  ['y ~ x + y', {}, /is the target/],
  ['y ~ x', { target: 'e' }, /the target is "e"/],
  ['I(y > 3) ~ x', { loss: 'logistic' }, /count as positive/],
  ['y ~ x * z', { privacy: { epsilon: 1 } }, /Differential privacy.*cannot cover/],
  ['y ~ x', { references: { x: '1' } }, /is numeric/],
])('%s is refused with %j', (formula, options, words) =>
  expect(() => draft(formula, options)).toThrow(words),
);

test('a peer’s formula reads only the features that its study lists', () => {
  const study = draft('y ~ x * z');
  expect(() => parseStudy({ ...study, formula: 'x * z + log(t)' })).toThrow(/not among/);
  expect(() => parseStudy({ ...study, formula: '.^2' })).toThrow(/dot/);
});
