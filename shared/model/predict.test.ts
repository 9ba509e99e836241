import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { read } from '#shared/data/testing/files.ts';
import { InputError } from '#shared/errors.ts';
import { modelOn } from '#shared/testing/runs.ts';
import { drawSample, shardsOf, tableOf } from '#shared/testing/tables.ts';
import { naming } from '#shared/testing/naming.ts';
import { predictionsCsv } from './predictions-csv.ts';
import { parseModel } from './parse.ts';
import { predict } from './predict.ts';
import { clinic, fitted } from './testing/models.ts';

// Released files must always open: never regenerate this one.
const FORMAT_1 = readFileSync(new URL('../testing/released/model-1.json', import.meta.url), 'utf8');
const sigmoid = (t: number) => 1 / (1 + Math.exp(-t));

const DEVIANCE = {
  logistic: (y: number, p: number) => -2 * Math.log(y ? p : 1 - p),
  squared: (y: number, mean: number) => (y - mean) ** 2,
  poisson: (y: number, mean: number) => 2 * ((y && y * Math.log(y / mean)) - y + mean),
};

test.each([
  { loss: 'logistic', l1: 0.0001 },
  { loss: 'logistic', missing: 'mean', normalizeRows: true, standardize: false, intercept: false, l2: 0.01 },
  { loss: 'squared', missing: 'mean', categorical: ['years'] },
  { loss: 'squared', normalizeRows: true },
  { loss: 'poisson', exposure: 'years' },
] as const)('a saved model gives the deviance of its fit: %j', async (options) => {
  const shards = [clinic(1, options.loss), clinic(2, options.loss)];
  const model = await fitted(shards, options);
  const saved = parseModel(JSON.stringify(model));
  expect(saved).toEqual(model);
  const deviances = shards.flatMap((shard) =>
    [...predict(saved, shard).values].flatMap((mean, row) =>
      Number.isNaN(mean) ? [] : DEVIANCE[options.loss](shard.columns[0].values[row], mean),
    ),
  );
  expect(deviances).toHaveLength(model.rows);
  expect(deviances.reduce((sum, deviance) => sum + deviance) / model.deviance!).toBeCloseTo(1, 10);
});

test('terms may be named like numbers, or like what every object has', async () => {
  const plain = clinic(1);
  const odd = clinic(1, 'logistic', ['constructor', '__proto__', '7']);
  const saved = parseModel(JSON.stringify(await fitted([odd])));
  const expected = predict(await fitted([plain]), plain).values;
  expect([...predict(saved, odd).values]).toEqual(
    [...expected].map((p) => (Number.isNaN(p) ? NaN : expect.closeTo(p, 6))),
  );
});

test('a private model cuts values to the ranges of its fit, which takes format 2', async () => {
  const shards = shardsOf(drawSample(1, 400, 1, 'squared'), [400]);
  const options = { privacy: { epsilon: 100 }, maxRounds: 5 };
  const model = parseModel(
    JSON.stringify(await modelOn(shards, { ...options, ranges: { x1: [-0.1, 0.2] } })),
  );
  const { values, notes } = predict(model, tableOf('new', { x1: [-5, 0.1, 188] }));
  expect([...values]).toEqual(
    [-0.1, 0.1, 0.2].map((x) => expect.closeTo(model.intercept + x * model.coefficients.x1, 10)),
  );
  expect(Object.fromEntries(notes)).toEqual({
    0: expect.stringMatching(naming('x1', 'range', -0.1)),
    2: expect.stringMatching(naming('x1', 'range', 0.2)),
  });
  const others = [await modelOn(shards), await modelOn(shards, { ...options, l1: 1e3 })];
  expect([model, ...others].map(({ format }) => format)).toEqual([2, 1, 1]);
});

describe('a model of format 1', () => {
  const model = parseModel(FORMAT_1);

  test('scores each row that it can, and says why it cannot score the others', async () => {
    const { table } = await read('WARD;Dose;age\n North ;2;0,5\neast;;0\nsouth;1;0\n;1;0\nwest;1;old\n');
    const { values, notes } = predict(model, table);
    expect([...values]).toEqual([
      expect.closeTo(sigmoid(0.83270427 - 0.58308498 - 2 * 0.05261987 + 0.5 * 3.33016186), 7),
      expect.closeTo(sigmoid(0.83270427 - 0.88020942 * 0.05261987), 7),
      NaN,
      NaN,
      NaN,
    ]);
    expect(Object.fromEntries(notes)).toEqual({
      1: expect.stringMatching(naming('Dose', 'missing', 'mean')),
      2: expect.stringMatching(naming('WARD', 'unseen', '"south"')),
      3: 'WARD is missing',
      4: 'age is "old", not a number',
    });
  });

  test('writes a line of CSV for each row', () => {
    const table = tableOf('new', { age: [-300, 0, 300], dose: [0, 0, 0], ward: ['east', 'a,b', 'east'] });
    expect([...predictionsCsv(model, predict(model, table))].join('')).toBe(
      'line,prediction,class,note\n2,0,0,\n3,,,"ward has the unseen level ""a,b"""\n4,1,1,\n',
    );
  });

  test('refuses a file that lacks a column, or is ambiguous in one', async () => {
    expect(() => predict(model, tableOf('new', { age: [1], doze: [1], ward: ['east'] }))).toThrow(
      /no column "dose".*"doze"/,
    );
    const { table } = await read('age;dose;ward\n1;1,234;east\n');
    expect(() => predict(model, table)).toThrow(/"dose" is ambiguous/);
  });

  const changed = (change: object) => JSON.stringify({ ...model, ...change });
  test.each([
    ['cut short', FORMAT_1.slice(0, 200), /not JSON/],
    ['of another kind', 'null', /not a p2d2 model/],
    ['a study', JSON.stringify(model.study), /is a study/],
    ['from the future', changed({ format: 4 }), /later version/],
    ['without an intercept', changed({ intercept: '1' }), /"intercept" is missing or wrong/],
    ['short of a coefficient', changed({ coefficients: { age: 1 } }), /no coefficient for "dose"/],
    [
      'with a coefficient too many',
      changed({ coefficients: { ...model.coefficients, x: 1 } }),
      /do not match/,
    ],
  ])('is refused if %s', (_, json, message) => {
    expect(() => parseModel(json)).toThrow(InputError);
    expect(() => parseModel(json)).toThrow(message);
  });
});

test('an exposure of zero, or an overflow, gives a note and no number', async () => {
  const model = await fitted([clinic(1, 'poisson')], {
    loss: 'poisson',
    exposure: 'years',
    features: ['age'],
  });
  const { values, notes } = predict(
    model,
    tableOf('new', { age: [0, 1e9 / model.coefficients.age], years: [0, 1] }),
  );
  expect([...values]).toEqual([NaN, NaN]);
  expect([...notes.values()]).toEqual([
    expect.stringMatching(/not above 0/),
    expect.stringMatching(/too large/),
  ]);
});
