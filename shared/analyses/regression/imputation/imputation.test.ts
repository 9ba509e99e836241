import { expect, test } from 'vitest';
import { disclosureWarnings } from '#shared/analyses/risks.ts';
import { parseModel } from '#shared/model/parse.ts';
import { planOf } from '#shared/plan/plan.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { centreRows, drawsOf, tablesOf } from '#shared/testing/centres.ts';
import { modelOn, transcriptOn } from '#shared/testing/runs.ts';
import { naming } from '#shared/testing/naming.ts';
import { reportHtml } from '../present/report.ts';
import { rubin } from './rubin.ts';

const impute = { missing: 'impute', target: undefined };
const whole = centreRows(2, [210, 150, 180], 0);
const { uniform } = drawsOf(9);
const gappy = whole.map((rows, site) =>
  rows.map(({ x, ...row }) => ({
    ...row,
    ...(site < 2 && { x: uniform() < 0.2 ? null : x }),
    ...Object.fromEntries(
      ['arm', 'stage', 'years'].flatMap((name) => (uniform() < 0.15 ? [[name, null]] : [])),
    ),
  })),
);
const tables = tablesOf(gappy);

test('Rubin’s rules are those of mice', () => {
  // mice::pool.scalar(c(1, 1.3, 0.8, 1.1), c(0.2, 0.25, 0.22, 0.21)^2, n = 50, k = 3)
  const pooled = rubin([1, 1.3, 0.8, 1.1], [0.2, 0.25, 0.22, 0.21], 47);
  expect([pooled.standardError ** 2, pooled.degreesOfFreedom, pooled.missingInformation]).toEqual(
    [0.10291667, 7.18778524, 0.61930641].map((value) => expect.closeTo(value, 6)),
  );
});

test.each([
  ['score ~ x + arm + stage + log(years)', {}],
  ['ill ~ ns(x, 2) + arm + stage + (1 | site)', {}],
  ['Surv(start, stop, event) ~ x + arm + stage + cluster(id)', {}],
  ['visits ~ x + arm + stage', { loss: 'negative-binomial', siteIntercepts: true }],
  ['grade ~ x + arm + stage', { loss: 'ordinal', order: ['none', 'mild', 'moderate', 'severe'] }],
  ['grade ~ x + arm', { loss: 'multinomial' }],
])('%s uses every row, and is near the fit with no gaps', async (formula, options) => {
  const model = await modelOn(tables, { ...impute, imputations: 5, formula, ...options });
  const truth = await modelOn(tablesOf(whole), { target: undefined, formula, method: 'newton', ...options });
  expect([model.rows, model.converged, model.imputation.missing.x > 180]).toEqual([540, true, true]);
  model.inference.terms.forEach((term, j) => {
    const { estimate, standardError } = truth.inference.terms[j];
    expect(Math.abs(term.estimate - estimate) / term.standardError, term.name).toBeLessThan(2.5);
    expect(term.standardError / standardError, term.name).toBeGreaterThan(0.85);
  });
  expect(model.warnings.join()).toMatch(/"x" at 1 site/);
  expect(reportHtml(parseModel(JSON.stringify(model)))).not.toMatch(/NaN|undefined/);
});

test('twenty imputations run side by side, and a second run gives the same', { tags: ['long'] }, async () => {
  const fit = (imputations) => modelOn(tables, { ...impute, formula: 'ill ~ x + arm + stage', imputations });
  const [one, twenty] = [await fit(1), await fit(20)];
  expect(twenty.exchanges / one.exchanges).toBeLessThan(3);
  expect([one.standardErrors, one.noInference]).toEqual([undefined, expect.stringMatching(/One imputation/)]);
  expect(await fit(20)).toEqual(twenty);
});

test('all that imputation sends is in masked sums', async () => {
  const { messages } = await transcriptOn(tables, { ...impute, formula: 'ill ~ x + arm', imputations: 2 });
  const kinds = messages.filter(({ topic }) => /imput|completed/.test(topic)).map(({ kind }) => kind);
  expect(new Set(kinds)).toEqual(new Set(['sum']));
});

const withGaps = (isGap) =>
  tablesOf(
    whole.map((rows, site) =>
      rows.map((row, i) => ({
        ...row,
        ...Object.fromEntries(
          ['x', 'years'].flatMap((name) => (site === 0 && isGap(name, i) ? [[name, null]] : [])),
        ),
      })),
    ),
  );

test.each([
  [(name, i) => name === 'x' && i === 3, naming('3 rows', '"x"', 'Only counts', '!is.na(x)')],
  [(name, i) => i < (name === 'x' ? 20 : 21), naming('"x"', '"years"', 'lack')],
])('a minimum count stops models that differ by one row (%#)', async (isGap, words) => {
  const options = { ...impute, formula: 'ill ~ x + years', imputations: 2 };
  await expect(modelOn(withGaps(isGap), { ...options, minCount: 3 })).rejects.toThrow(words);
  expect((await modelOn(withGaps(isGap), options)).warnings.join()).toMatch(/A minimum count would stop/);
});

test('with no gap it is the ordinary fit, and a penalty or a budget is refused', async () => {
  const formula = 'ill ~ x + arm';
  const [model, plain] = await Promise.all(
    ['impute', 'drop'].map((missing) => modelOn(tablesOf(whole), { ...impute, formula, missing })),
  );
  expect([model.imputation, model.warnings, model.standardErrors.x]).toEqual([
    undefined,
    [],
    expect.closeTo(plain.standardErrors.x, 7),
  ]);
  await expect(modelOn(tables, { ...impute, formula, l1: 0.1 })).rejects.toThrow(
    /Rubin’s rules need standard errors/,
  );
});

test(
  'over 200 data sets with cells missing at random, 95% intervals cover, and complete cases do not',
  { tags: ['long'] },
  async () => {
    const [truth, covered] = [
      { x: 1, z: 0.5, g: -0.7 },
      { impute: { x: 0, z: 0, g: 0 }, drop: { x: 0, z: 0, g: 0 } },
    ];
    for (let seed = 0; seed < 200; seed++) {
      const { uniform, normal } = drawsOf(seed);
      const siteOf = () =>
        Array.from({ length: 120 }, () => {
          const z = normal();
          const g = Number(uniform() < 1 / (1 + Math.exp(-z)));
          const x = 0.5 * z + 0.3 * g + normal();
          const y = truth.x * x + truth.z * z + truth.g * g + 1.5 * normal();
          const isLost = (level) => uniform() < 1 / (1 + Math.exp(level - y));
          return { y, z, x: isLost(1) ? null : x, g: isLost(2.5) ? null : g };
        });
      const sites = tablesOf([siteOf(), siteOf()]);
      for (const missing of ['impute', 'drop']) {
        const { inference } = await modelOn(sites, {
          missing,
          method: 'newton',
          minCount: 0,
          seed,
          ...(missing === 'impute' && { imputations: 8 }),
        });
        for (const { name, lower, upper } of inference.terms.slice(1))
          covered[missing][name] += Number(lower < truth[name] && truth[name] < upper) / 2;
      }
    }
    for (const percent of Object.values(covered.impute))
      expect(Math.abs(percent - 95)).toBeLessThanOrEqual(3);
    expect(covered.drop.x).toBeLessThan(70);
  },
);

test('a site that lacks a column is asked about its risks like any other', () => {
  const plan = planOf(draftStudy({ ...impute, formula: 'ill ~ x + arm' }, tables).study);
  const [small] = tablesOf([gappy[2].slice(0, 8)]);
  expect(small.columns.map(({ name }) => name)).not.toContain('x');
  expect([tables[2], small].map((table) => disclosureWarnings(table, plan, 3).length)).toEqual([0, 1]);
});
