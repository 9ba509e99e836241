import { expect, test } from 'vitest';
import { tableOf } from '#shared/testing/tables.ts';
import { rawColumns } from './derived.ts';
import { withFormat } from './file-format.ts';
import { parseModel } from './parse.ts';
import { predict } from './predict.ts';
import { clinic, fitted } from './testing/models.ts';

const plain = await fitted([clinic(1, 'squared')], { features: ['age', 'dose'] });
const cohort = {
  derive: [
    { name: 'years', expression: 'days / 365' },
    { name: 'age', expression: 'log(years)' },
  ],
  include: [],
  types: [{ name: 'days', type: 'numeric' as const }],
};
const model = parseModel(JSON.stringify(withFormat({ ...plain, cohort })));
const truth = (age: number, dose: number) =>
  expect.closeTo(plain.intercept + age * plain.coefficients.age + dose * plain.coefficients.dose, 10);

test('a model derives its columns from raw ones, and a row with no value holds up no other', () => {
  expect([model.format, rawColumns(model)]).toEqual([3, ['dose', 'days']]);
  const { values, notes } = predict(model, tableOf('new', { days: [730, 0, null], dose: [1, 1, 1] }));
  expect([...values]).toEqual([truth(Math.log(2), 1), NaN, NaN]);
  expect([notes.get(1), notes.get(2)]).toEqual([
    expect.stringMatching(/^age cannot be derived/),
    'age is missing',
  ]);
});

test('a file that has the derived column needs no raw one', () => {
  expect([...predict(model, tableOf('new', { age: [3], dose: [2] })).values]).toEqual([truth(3, 2)]);
  expect(() => predict(model, tableOf('new', { dose: [2] }))).toThrow('no column "days"');
});

test('a derivation that is no expression is refused', () => {
  const derive = [{ name: 'age', expression: 'system("ls")' }];
  expect(() => parseModel(JSON.stringify({ ...model, cohort: { ...cohort, derive } }))).toThrow(
    'derived columns',
  );
});

test('a record gives its models by name', () => {
  const record = (results) => JSON.stringify({ format: 1, plan: {}, results });
  const both = record({ table: { rows: {} }, crude: plain, adjusted: model, failed: { error: 'No.' } });
  expect(parseModel(both, 'r.json', 'adjusted')).toEqual(model);
  expect(parseModel(record({ only: model }))).toEqual(model);
  expect(() => parseModel(both)).toThrow('"crude" and "adjusted"');
  expect(() => parseModel(both, 'r.json', 'ajusted')).toThrow('Did you mean "adjusted"?');
  expect(() => parseModel(record({ failed: { error: 'No.' } }))).toThrow('fitted none');
});
