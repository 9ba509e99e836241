// Choices that would give another model than was meant, or have no effect, must not pass in silence.
import { expect, test } from 'vitest';
import { drawSample, tableOf } from '#shared/testing/tables.ts';
import { fit, InputError, methodsOf, parseModel, readTable, reportHtml } from './api.ts';
import { summaryOf } from './fit-summary.ts';

const { x, y } = drawSample(1, 90, 3);
const [a, b, c] = [0, 1, 2].map((j) => x.map((row) => row[j]));
const table = tableOf('a.csv', { a, b, time: c.map(Math.exp), g: b.map((value) => Number(value > 0)), y });

async function noticesOf(options): Promise<string> {
  const said = [];
  await fit([table], { target: 'y', method: 'newton', ...options, onNotice: (notice) => said.push(notice) });
  return said.join('\n');
}

test.each([
  [[table], { epsilon: 1 }, /no option "epsilon". Write privacy: \{ epsilon \}/],
  [[table], { loss: 'logit' }, /loss cannot be "logit".*logistic/],
  [[table], { topology: 'rng' }, /topology cannot be "rng".*ring/],
  [[{ table }], {}, /list of tables/],
])('fit refuses what its types would: case %#', async (tables, options, message) => {
  const error = await fit(tables, { target: 'y', ...options }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test.each([
  [{ formula: 'y ~ a', features: ['a', 'b'] }, /^Left out "b"/],
  [{ features: ['a'], categorical: ['g'] }, /^Left out "g"/],
  [{ features: ['a', 'b'], ignore: ['b'], categorical: ['y'] }, /^$/],
  [{ mu: 0.1 }, /μ and α have no effect/],
  [{ method: 'extra', features: ['a'], alpha: 2 }, /EXTRA has μ only/],
  [{ method: 'nids', features: ['a'], mu: 1, alpha: 1 }, /^$/],
  [{ unpenalised: ['a'] }, /no penalty/],
  [{ unpenalised: ['a'], l2: 0.1 }, /^$/],
  [{ target: 'time', event: 'y', agents: 2 }, /2 parts is a stratum/],
  [{ target: 'time', event: 'y' }, /^$/],
])('%j gives the notice %s', async (options, notice) => {
  expect(await noticesOf(options)).toMatch(notice);
});

test('the table of a Cox model says that the sites are strata', async () => {
  const summary = summaryOf(await fit([table], { target: 'time', event: 'y', agents: 2, method: 'newton' }));
  expect(summary).toMatch(/an event where "y" is "1"[^]*Each site is a stratum/);
});

test('a method that diverges names only the steps that it has', async () => {
  const run = fit([table], { target: 'a', method: 'pg-extra', mu: 100, agents: 3 });
  await expect(run).rejects.toThrow(/with μ = 100\. /);
});

test('readTable refuses a sign in place of its name', async () => {
  const file = new File(['a\n"1,234"\n'], 'a.csv');
  await expect(readTable(file, { decimal: ',' })).rejects.toThrow(/one of point, comma/);
  expect((await readTable(file, { decimal: 'comma' })).table.columns[0].values[0]).toBe(1.234);
});

test('a model of a function of the target is headed by that function', async () => {
  const model = await fit([table], { formula: 'log(time) ~ a', method: 'newton' });
  for (const text of [summaryOf(model), methodsOf(model), reportHtml(model)])
    expect(text).toContain('Linear regression of log(time)');
});

// Levels b and c are fitted exactly, so both coefficients vary only with the mean of a. R's sandwich(lm(y ~ g)) has
// 0.102375 in all four cells of their covariance.
test('a term whose robust covariance is singular has no joint test, and every table says why', async () => {
  const g = [...'a'.repeat(20), 'b', 'c'];
  const rare = tableOf('a.csv', { g, y: g.map((_, i) => (i * i) % 7) });
  const fitted = (robust) => fit([rare], { target: 'y', method: 'newton', minCount: 0, robust });
  const model = parseModel(JSON.stringify(await fitted(true)));
  expect(Object.values(model.standardErrors)).toEqual(Array(2).fill(expect.closeTo(0.102375 ** 0.5, 6)));
  expect(model.inference.untested).toEqual(['g']);
  expect(model.inference.joint).toBeUndefined();
  for (const text of [summaryOf(model), reportHtml(model)])
    expect(text).toMatch(/no test of \S*g\b.*singular/);

  const usual = await fitted(false);
  expect(usual.inference.joint).toMatchObject([{ name: 'g', degreesOfFreedom: 2 }]);
  expect(summaryOf(usual)).not.toContain('no test');
});
