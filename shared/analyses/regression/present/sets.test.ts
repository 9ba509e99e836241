import { expect, test } from 'vitest';
import { tableOf } from '#shared/testing/tables.ts';
import { pathChart } from '../charts/index.ts';
import { coefficientsCsv } from './csv.ts';
import { predictionsCsv } from '#shared/model/predictions-csv.ts';
import { methodsOf } from '../wording/methods.ts';
import { parseModel } from '#shared/model/parse.ts';
import { predict } from '#shared/model/predict.ts';
import { reportHtml } from './report.ts';
import { tableOne } from '#shared/analyses/describe/table-one.ts';
import { fitted } from '#shared/model/testing/models.ts';

// With one category the fit is saturated, so each probability is a share of these rows.
const COUNTS = { a: [10, 20, 30], b: [40, 15, 5] };
const CLASSES = ['<low>', '=mid', 'top'];
const cells = Object.entries(COUNTS).flatMap(([g, counts]) =>
  counts.flatMap((count, k) => Array.from({ length: count }, () => ({ g, y: CLASSES[k] }))),
);
const shards = [0, 1].map((site) => {
  const own = cells.filter((_, row) => row % 2 === site);
  return tableOf(`site ${site}`, { y: own.map(({ y }) => y), g: own.map(({ g }) => g) });
});
const fit = async (options) =>
  parseModel(JSON.stringify(await fitted(shards, { loss: 'multinomial', method: 'newton', ...options })));
const model = await fit({ describe: true });

test('each row gets every class’s probability and the likeliest, or a note', () => {
  const predictions = predict(model, tableOf('new', { g: ['a', 'b', 'c'] }));
  expect(predictions.classes).toEqual(['top', '<low>', undefined]);
  expect([...predictions.values]).toEqual([expect.closeTo(30 / 60, 6), expect.closeTo(40 / 60, 6), NaN]);
  CLASSES.forEach((name, k) =>
    expect([...predictions.probabilities.get(name)]).toEqual([
      expect.closeTo(COUNTS.a[k] / 60, 6),
      expect.closeTo(COUNTS.b[k] / 60, 6),
      NaN,
    ]),
  );
  const lines = [...predictionsCsv(model, predictions)].join('').split('\n');
  expect(lines[0]).toBe('line,prediction,class,p_<low>,p_=mid,p_top,note');
  expect(lines[3]).toMatch(/^\d+,,,,,,.*unseen level/);
});

test('the CSV has each class but the reference, with its own errors', () => {
  const [head, ...rows] = coefficientsCsv(model)
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  expect(head.slice(0, 4)).toEqual(['class', 'term', 'coefficient', 'standard_error']);
  expect(rows.map(([name]) => name)).toEqual(["'=mid", "'=mid", 'top', 'top']);
  expect(rows[3].slice(2, 4).map(Number)).toEqual([
    expect.closeTo(Math.log(5 / 40 / (30 / 10)), 5),
    expect.closeTo(Math.sqrt(1 / 5 + 1 / 40 + 1 / 30 + 1 / 10), 5),
  ]);
});

test('the report names the classes, as text', () => {
  const html = reportHtml(model);
  expect(html).not.toContain('<low>');
  expect(html.match(/<h3>/g)).toHaveLength(2);
  expect(html).toContain('Truly top</th><td>5</td><td>0</td><td>30</td>');
  expect(html).toContain('nnet::multinom');
  expect(methodsOf(model)).toContain('with <low> as the reference');
  const [head, sizes] = tableOne(model.description).rows;
  expect(head.slice(2, 5)).toEqual(CLASSES.map((name) => `y: ${name}`));
  expect(sizes.slice(1, 5)).toEqual(['120', '50', '35', '35']);
});

test('under a penalty every class is shown, and the path names it', async () => {
  const path = [{ name: 'g=b', class: 'top', values: [0, -1] }];
  const chosen = await fit({ l1: 0.01 });
  expect(reportHtml(chosen).match(/<h3>/g)).toHaveLength(3);
  expect(pathChart({ ...chosen, crossValidation: { strengths: [0.1, 0.01], path } })).toContain('top: g=b');
});
