import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { remapTable } from '#shared/data/remap.ts';
import { coefficientChart, errorChart, forestChart, pathChart, rocChart } from '../charts/index.ts';
import { scaleOf } from '#shared/record/charts/svg.ts';
import { coefficientsCsv } from './csv.ts';
import { toCsv } from '#shared/model/csv.ts';
import { parseModel } from '#shared/model/parse.ts';
import { reportHtml } from './report.ts';
import { clinic, fitted } from '#shared/model/testing/models.ts';

const NAMES = ['<script>"a"</script>', '=SUM(A1)', 'ward'];
const shards = [1, 2].map((seed) => ({
  ...remapTable(clinic(seed, 'logistic', NAMES), { columns: [{ from: 'years', to: '7' }] }),
  name: `<img src=${seed}>`,
}));
const plain = await fitted(shards);
const chosen = parseModel(
  JSON.stringify(await fitted(shards, { crossValidation: { folds: 3 }, holdout: 0.25 })),
);

test('text stays text in a spreadsheet, and numbers stay numbers', () => {
  expect(toCsv([['=1+1', '+a', '-b', '@c', ' =d', 'e;=f', -1.5e-9, '-1', NaN]])).toBe(
    `'=1+1,'+a,'-b,'@c,' =d,"e;=f",-1.5e-9,-1,\n`,
  );
});

test('the coefficient table keeps the order of terms, and every digit', () => {
  const { data } = Papa.parse<Record<string, string>>(coefficientsCsv(plain).trim(), { header: true });
  expect(data.map(({ term }) => term)).toEqual([
    '(Intercept)',
    NAMES[0],
    "'=SUM(A1)",
    'ward=north',
    'ward=west',
    '7',
  ]);
  expect(Number(data[5].coefficient)).toBe(plain.coefficients[7]);
  expect(Number(data[5].standard_error)).toBe(plain.standardErrors![7]);
  expect(Number(data[5].odds_ratio)).toBeCloseTo(Math.exp(plain.coefficients[7]), 12);
  expect(coefficientsCsv(chosen)).toMatch(/^term,coefficient\n/);
});

test('a p-value too small to hold is given as a bound, never as 0', () => {
  const terms = plain.inference!.terms.map((term) => ({ ...term, pValue: 0 }));
  const certain = { ...plain, inference: { ...plain.inference!, terms } };
  const { data } = Papa.parse<Record<string, string>>(coefficientsCsv(certain).trim(), { header: true });
  expect(data.map(({ p }) => p)).toEqual(terms.map(() => '1e-300'));
  expect(reportHtml(certain).match(/&#60; 1e-300/g)).toHaveLength(terms.length);
});

test('a chart is drawn only where the model has its figures', () => {
  const drawn = (model) =>
    [coefficientChart, forestChart, errorChart, pathChart, rocChart].map((draw) => Boolean(draw(model)));
  expect(drawn(plain)).toEqual([true, true, false, false, false]);
  expect(drawn(chosen)).toEqual([true, false, true, true, true]);
});

test('bars are as long as the effects, and a model of 3,000 terms stays small', () => {
  const withEffects = (effects: number[]) => ({
    ...plain,
    features: effects.map((_, j) => ({ name: `x${j}`, type: 'numeric' as const })),
    coefficients: Object.fromEntries(effects.map((effect, j) => [`x${j}`, effect / 2])),
    spreads: effects.map(() => 2),
  });
  const bars = [...coefficientChart(withEffects([1, -4, 0]))!.matchAll(/<rect[^>]* width="([\d.]+)"/g)].map(
    ([, width]) => +width,
  );
  expect([bars[0] / bars[1], bars[2]]).toEqual([expect.closeTo(4, 1), 0]);
  expect(coefficientChart(withEffects([0, 0]))).not.toContain('NaN');

  const large = coefficientChart(
    withEffects(Array.from({ length: 3000 }, (_, j) => (j === 1234 ? 9 : Math.sin(j)))),
    320,
  )!;
  expect(large).toContain('>x1234<');
  expect(large.length).toBeLessThan(20_000);
});

test('ticks are round numbers, where they belong', () => {
  expect(scaleOf([-1, 3], 0, 240).ticks).toEqual(
    ['-1', '0', '1', '2', '3'].map((text, i) => ({ text, at: 60 * i })),
  );
  expect(scaleOf([0.0009, 1.1].map(Math.log), 0, 240, true).ticks.map(({ text }) => text)).toEqual([
    '0.001',
    '0.01',
    '0.1',
    '1',
  ]);
});

test.each([
  [plain, ['Odds ratio', 'AIC', 'ward=east</th><td>reference', 'Joint tests']],
  [chosen, ['Least error', 'Within one standard error', 'AUC', 'Predicted 1', 'No standard errors']],
])('the report stands alone, and shows names as text (%#)', (model, expected) => {
  const html = reportHtml(model);
  for (const text of [
    ...expected,
    `${model.rows} rows at 2 sites`,
    'Method',
    'Privacy',
    '&#60;img src=1&#62;',
  ]) {
    expect(html).toContain(text);
  }
  expect(html).not.toMatch(/<(script|img|link)|href=|url\(|NaN|undefined/);
});

test('the report warns of a fit that did not converge', () => {
  expect(reportHtml({ ...plain, converged: false })).toMatch(/class="warning">The fit did not converge/);
});
