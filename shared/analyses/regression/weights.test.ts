import { describe, expect, test } from 'vitest';
import { naming } from '#shared/testing/naming.ts';
import { warningsOf } from './wording/notes.ts';
import { unpenalisedTerms } from '#shared/study/unpenalised.ts';
import { modelOn } from '#shared/testing/runs.ts';
import { tableOf } from '#shared/testing/tables.ts';

const fit = (cells, options) =>
  modelOn(
    [0, 1].map((half) =>
      tableOf(
        'site',
        Object.fromEntries(
          Object.entries(cells).map(([name, values]) => [name, values.filter((_, i) => i % 2 === half)]),
        ),
      ),
    ),
    { method: 'newton', ...options },
  );
const close = (values) => values.map((value) => expect.closeTo(value, 5));
const errorsOf = ({ inference }) => inference.terms.map(({ standardError }) => standardError);

const x = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];
const w = [2, 1, 3, 0, 2, 4, 1, 2, 3, 1, 2, 3];
const counts = [2, 0, 5, 9, 1, 4, 12, 3, 8, 25, 6, 14];
const classes = [0, 0, 1, 1, 0, 1, 0, 0, 1, 1, 0, 1];
const u = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5, 8];

describe('weights', () => {
  // From R: glm(y ~ x, weights = w, subset = w > 0), with vcov, sandwich::sandwich and AIC.
  test.each([
    ['squared', counts, 1.0562582, [3.1344473, 0.4073517], [1.6930439, 0.2805128], 70.03675],
    ['poisson', counts, 0.1764712, [0.2433486, 0.0261601], [0.3823137, 0.0399235], 134.4922137],
    ['logistic', classes, 0.1447949, [0.9384113, 0.12637], [1.3719455, 0.1806297], 35.2145828],
  ])('give R’s %s fit, and at any scale its robust errors', async (loss, y, slope, errors, robust, aic) => {
    const model = await fit({ y, x, w }, { loss, weights: 'w' });
    expect([model.rows, model.inference.residualDegreesOfFreedom]).toEqual([11, 9]);
    expect([model.coefficients.x, ...errorsOf(model), model.inference.aic]).toEqual(
      close([slope, ...errors, aic]),
    );
    for (const scale of [1e-9, 1e9]) {
      const scaled = await fit(
        { y, x, w: w.map((each) => each * scale) },
        { loss, weights: 'w', robust: true },
      );
      expect(errorsOf(scaled)).toEqual(close(robust));
    }
  });

  test('act as repeated rows under a penalty and a filled cell', async () => {
    const cells = { y: counts, x, u: u.with(2, null) };
    const repeated = Object.entries(cells).map(([name, values]) => [
      name,
      values.flatMap((value, i) => new Array(w[i]).fill(value)),
    ]);
    const options = { l1: 0.2, l2: 0.1, missing: 'mean' };
    const truth = await fit(Object.fromEntries(repeated), options);
    const model = await fit({ ...cells, w }, { ...options, weights: 'w' });
    const figures = ({ coefficients, training }) => [coefficients.x, coefficients.u, training.r2];
    expect(figures(model)).toEqual(close(figures(truth)));
  });

  test.each([
    [w.with(4, -1), {}, /row 4, column "w": "-1" is negative/],
    [w.map(() => 1e-30), {}, /average less than/],
    [w.with(4, 1e6), { minCount: 3 }, naming('3 rows', 'all the weight')],
    [w.map((_, i) => (i === 4 ? 2 : 1)), { minCount: 3 }, /stand apart in .?w/],
    [w, { privacy: { epsilon: 1 } }, /a weight would multiply/],
  ])('%j are refused under %j', async (weights, options, reason) => {
    await expect(fit({ y: counts, x, w: weights }, { weights: 'w', ...options })).rejects.toThrow(reason);
  });
});

test('the warning of overdispersion offers robust errors, and is silent with them', async () => {
  const cells = { y: counts.map((count) => 5 * count), x };
  const [warning] = warningsOf(await fit(cells, { loss: 'poisson' }));
  expect(warning.remedies).toEqual([
    { setting: 'loss', value: 'negative-binomial' },
    { setting: 'robust', value: true },
  ]);
  expect((await fit(cells, { loss: 'poisson', robust: true })).warnings).toEqual([]);
});

describe('unpenalised terms', () => {
  test('are named by their column, and a product by its label', () => {
    const study = { formula: 'a + b + log(a) + a:b', features: [{ name: 'a' }, { name: 'b' }] };
    expect(unpenalisedTerms(study, ['A', 'b'])).toEqual([true, true, true, false]);
    expect(unpenalisedTerms(study, ['b : a', 'log(a)'])).toEqual([false, false, true, true]);
  });

  test('have their plain fit where the penalty leaves nothing else', async () => {
    const cells = { y: classes, x, u };
    const { coefficients } = await fit(cells, { l1: 5, l2: 5, unpenalised: ['x'] });
    const plain = await fit(cells, { features: ['x'] });
    expect([coefficients.x, coefficients.u]).toEqual(close([plain.coefficients.x, 0]));
  });

  test('are refused if they separate the classes', async () => {
    const cells = { y: classes, x, s: classes.map((y, i) => y * Number(i > 4)) };
    await expect(fit(cells, { l2: 0.1, unpenalised: ['s'] })).rejects.toThrow(
      /separable: .?s.*Let the penalty/,
    );
    expect((await fit(cells, { l1: 1e-4, unpenalised: ['x'] })).converged).toBe(true);
  });

  test('set where cross-validation starts', async () => {
    const { crossValidation } = await fit(
      { y: counts, x, u },
      { unpenalised: ['x'], crossValidation: { folds: 2 } },
    );
    const { values } = crossValidation.path.find(({ name }) => name === 'u');
    // From R: abs(mean(resid(lm(y ~ x)) * u)) / sqrt(mean((u - mean(u))^2))
    expect(crossValidation.strengths[0]).toBeCloseTo(2.3774744, 4);
    expect(values.findIndex(Boolean)).toBe(1);
  });
});
