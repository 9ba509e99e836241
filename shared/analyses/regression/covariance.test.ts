import { expect, test } from 'vitest';
import { parseModel } from '#shared/model/parse.ts';
import { MAX_COVARIED } from '#shared/model/schema.ts';
import { modelOn } from '#shared/testing/runs.ts';
import { drawSample, tableOf } from '#shared/testing/tables.ts';

const shards = [0, 1].map((site) => {
  const rows = Array.from({ length: 30 }, (_, k) => 2 * k + site);
  const y = rows.map((i) => (i * i + Math.floor(i / 4)) % 3);
  return tableOf('site', {
    x: rows.map((i) => 50 + ((i * 7) % 23)),
    u: rows.map((i) => ((i * 5) % 11) / 10),
    t: rows.map((i) => 1 + ((i * 13) % 61)),
    y,
    e: y.map((value) => Number(value > 0)),
  });
});
const TERMS = ['(Intercept)', 'x', 'u'];

// Upper triangles from R: vcov of lm and glm, sandwich::sandwich, coxph with strata(site), and the multinomial
// model in its Poisson form.
test.each([
  [{ formula: 't ~ x + u' }, TERMS, [451.9888, -7.230071, -10.98102, 0.1206799, -0.2601998, 53.17466]],
  [{ formula: 'e ~ x + u' }, TERMS, [5.758368, -0.0923643, -0.1407395, 0.001545871, -0.00330621, 0.6773567]],
  [
    { formula: 'e ~ x + u', robust: true },
    TERMS,
    [5.884976, -0.09406185, -0.2079043, 0.001566637, -0.002141524, 0.6747919],
  ],
  [{ formula: 'Surv(t, e) ~ x + u' }, ['x', 'u'], [0.0006881215, 0.0008692348, 0.3031435]],
  [
    { formula: 'y ~ u', loss: 'multinomial' },
    ['1:(Intercept)', '1:u', '2:(Intercept)', '2:u'],
    [
      0.4536251, -0.6151214, 0.1381629, -0.1945017, 1.096887, -0.1950878, 0.3865943, 0.2889164, -0.4229948,
      0.9036126,
    ],
  ],
])('the covariance is R’s: %j', async (options, names, triangle) => {
  const { covariance } = parseModel(JSON.stringify(await modelOn(shards, { target: undefined, ...options })));
  expect(Object.keys(covariance)).toEqual(names);
  const pairs = names.flatMap((a, at) => names.slice(at).map((b) => [a, b]));
  pairs.forEach(([a, b], at) => {
    expect(covariance[a][b] / triangle[at]).toBeCloseTo(1, 4);
    expect(covariance[b][a]).toBe(covariance[a][b]);
  });
});

test('a wide model has standard errors, but no covariance', async () => {
  const { x, y } = drawSample(1, 2 * MAX_COVARIED, MAX_COVARIED, 'squared');
  const cells = Object.fromEntries(x[0].map((_, j) => ['x' + j, x.map((row) => row[j])]));
  const model = await modelOn([tableOf('wide', { y, ...cells })], { method: 'newton' });
  expect([model.inference.terms.length, model.covariance]).toEqual([MAX_COVARIED + 1, undefined]);
});
