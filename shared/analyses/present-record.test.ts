import { expect, test } from 'vitest';
import { run } from '../../cli/api.ts';
import { clinic } from '#shared/model/testing/models.ts';
import { flowChart } from '#shared/record/charts/flow.ts';
import { flowGrid, flowOf } from '#shared/record/flow.ts';
import { planMethods } from '#shared/record/methods.ts';
import { sideBySide } from '#shared/record/side-by-side.ts';
import { chaptersOf, recordHtml, recordInR, recordText } from './present-record.ts';
import { reportHtml } from './regression/present/report.ts';

const ODD = '<img src=x>\nquit()\u001b';
const shards = [1, 2, 3].map((seed) => clinic(seed));
const record = await run(shards, {
  title: '<script>',
  derive: { copy: '2 * y' },
  include: ['years > 1'],
  analyses: [
    { name: 'table', kind: 'describe', by: 'y', columns: ['age', 'ward'] },
    { name: 'crude', formula: 'y ~ age' },
    { name: 'adjusted', formula: 'y ~ age + dose' },
    { name: ODD, formula: 'y ~ age', where: 'years > 2' },
    { name: 'separable', formula: 'y ~ copy' },
  ],
});
const chapters = chaptersOf(record);
const flowRows = (of = record) =>
  flowGrid(flowOf(of, chapters))
    .rows.slice(1)
    .map(([, ...cells]) => cells.join(' '));

test('the flow counts the rows that each step and each analysis excludes', () => {
  // Of each site's 120 rows, a quarter have each value of years, and 12 lack a dose: 6 at 2 years and 6 at 4.
  expect(flowRows()).toEqual(['360 ', '270 90', '270 0', '234 36', '180 90']);
});

test('no difference gives away a withheld count', () => {
  const hidden = { ...record, flow: [record.flow[0], { ...record.flow[1], rows: null }] };
  expect(flowRows(hidden)).toEqual([
    '360 ',
    'withheld withheld',
    '270 withheld',
    '234 withheld',
    '180 withheld',
  ]);
  for (const width of [328, 720])
    expect(flowChart(flowOf(hidden, chapters), width)).not.toMatch(/>[^<]*\b(90|36)\b/);
});

test('models of one outcome stand side by side, with their rows', () => {
  const [{ rows, note }, ...others] = sideBySide(chapters, 2, false);
  expect(others).toEqual([]);
  expect(rows[0]).toEqual(['Odds ratio (95% interval)', 'crude', 'adjusted', ODD]);
  expect(parseFloat(rows[1][2]) / Math.exp(record.results.adjusted.coefficients.age)).toBeCloseTo(1, 2);
  expect(rows.slice(2)).toEqual([
    ['dose', '–', expect.stringContaining(' to '), '–'],
    ['Rows', '270', '234', '180'],
  ]);
  expect(note).toContain('different rows');
});

test('the methods say once what analyses share', () => {
  const shared = planMethods(record, chapters).filter((paragraph) => paragraph.includes('Wald intervals'));
  expect(shared).toEqual([expect.stringMatching(/^Every regression: /)]);
});

test('the script narrows the cohort anew for each analysis', () => {
  expect(recordInR(record)).toContain('d <- subset(d, years > 1)\ncohort <- d\n');
  expect(recordInR(record)).toContain('d <- cohort\nd <- subset(d, years > 2)\n');
});

test('the report tells why an analysis failed, and its contents lead to each part', () => {
  const html = recordHtml(record);
  expect(html).toContain('No result. The data are separable');
  const links = [...html.matchAll(/<a href="#([^"]+)">([^<]+)/g)];
  expect(links).toHaveLength(10);
  for (const [, id, title] of links) expect(html).toContain(`<h2 id="${id}">${title}<`);
});

test('names stay text in the report, the script and the terminal', () => {
  expect(recordHtml(record)).not.toMatch(/<(script|img)|NaN|undefined/);
  expect(recordInR(record)).not.toMatch(/^quit/m);
  expect(recordText(record)).not.toContain('\u001b');
});

test('a plan of one plain regression gives that model’s report', async () => {
  const plain = await run(shards, { analyses: [{ name: 'only', formula: 'y ~ age' }] });
  expect(recordHtml(plain)).toBe(reportHtml(plain.results.only));
});
