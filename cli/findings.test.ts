// Curves, subgroups and validation through the API, against R on the pooled rows.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { draftPlan, planFileOf } from '#shared/analyses/plan-file.ts';
import { recordHtml, recordInR, recordText } from '#shared/analyses/present-record.ts';
import { validationSchema } from '#shared/analyses/validate/result.ts';
import { curvesSchema } from '#shared/analyses/survival/result.ts';
import { keptEdges } from '#shared/design/joined-bins.ts';
import { seededRandom } from '#shared/random.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { parse } from 'valibot';
import { fit, parseModel, predict, predictionsCsv, readTable, reportHtml, run } from './api.ts';

const paper = (name: string) => fileURLToPath(new URL(`../shared/testing/paper/${name}`, import.meta.url));
const paths = ['north', 'south', 'west'].map((site) => paper(`${site}.csv`));
const tables = await Promise.all(paths.map(async (path) => (await readTable(path)).table));
const plan = JSON.parse(readFileSync(paper('findings.json'), 'utf8'));
const record = await run(tables, plan);
const results = JSON.parse(JSON.stringify(record.results));
const near = (values, digits = 6) => values.map((value) => expect.closeTo(value, digits));
const hasR = process.env.P2D2_ALL_TESTS || spawnSync('Rscript', ['--version']).status === 0;

test('a plan of them all runs, is saved as it was, and is shown', () => {
  expect(Object.entries(results).flatMap(([name, { error }]) => (error ? [name, error] : []))).toEqual([]);
  expect(parse(curvesSchema, results.curves)).toEqual(results.curves);
  for (const name of ['score', 'across', 'coxAcross', 'counted'])
    expect(parse(validationSchema, results[name])).toEqual(results[name]);
  expect(parseModel(JSON.stringify(results.risk))).toEqual(results.risk);
  expect(draftPlan(planFileOf(record.plan), tables).plan).toEqual(record.plan);
  for (const text of [recordHtml(record), recordText(record)]) {
    expect(text).toMatch(/log-rank[^]*Calibration slope/);
    expect(text).not.toMatch(/NaN|undefined/);
  }
});

describe.runIf(hasR)('the record’s own R code', { tags: ['long'] }, () => {
  const shown = {
    curves:
      'c(test$chisq, with(summary(curves, times = c(200, 500)), c(surv, lower)), summary(curves)$table[, "median"])',
    rivals: 'with(summary(curves, times = 500), c(pstate[, 2], std.err[, 2]))',
    cox: 'c(tail(coef(within), 3), tail(sqrt(diag(vcov(within))), 3), contrast, 1 - summary(survfit(update(fit, . ~ . - strata(site), init = coef(fit), control = coxph.control(iter.max = 0)), newdata = d[1, ]), times = 500)$surv)',
    risk: 'c(risks, tail(coef(within), 2))',
    lasso: 'as.numeric(coef(fit, s = min(fit$lambda)))',
    classes: 'sqrt(diag(bread))',
    ...Object.fromEntries(['score', 'across', 'coxAcross', 'counted'].map((name) => [name, 'validation'])),
  };
  const inR = {};
  test('runs', () => {
    const script = recordInR(record)
      .split(/^(?=# ".*" ----$)/m)
      .map((part) => {
        const name = /^# "(.*)" ----/.exec(part)?.[1];
        return shown[name]
          ? `${part}\ncat("\\n@", "${name}", sprintf("%.12g", unlist(${shown[name]})), "\\n")\n`
          : part;
      });
    const read = `pooled <- do.call(rbind, lapply(c(${paths.map((path) => JSON.stringify(path))}), function(p) cbind(read.csv(p, na.strings = c("", "NA")), site = p)))\n`;
    const output = execFileSync('Rscript', ['-'], {
      input: read + script.join(''),
      encoding: 'utf8',
      stdio: 'pipe',
    });
    for (const [, name, values] of output.matchAll(/^@ (\w+) (.*) $/gm))
      inR[name] = values.split(' ').map(Number);
    expect(Object.keys(inR).sort()).toEqual(Object.keys(shown).sort());
  }, 120_000);

  test('gives the curves', () => {
    const groups = Object.values(results.curves.groups);
    const points = groups.flatMap((group) => group.points.filter(({ time }) => [200, 500].includes(time)));
    const [chiSquared, ...rest] = inR.curves;
    expect(results.curves.logRank.chiSquared).toBeCloseTo(chiSquared, 6);
    expect([
      ...groups.flatMap(({ survival }) => survival),
      ...points.map(({ survival }) => survival.lower),
    ]).toEqual(near(rest.slice(0, 8), 2));
    expect(groups.map(({ median }, at) => median.estimate / rest[8 + at])).toEqual(near([1, 1], 1));
    const { estimate, lower, upper } = results.rivals.groups.all.points.find(
      ({ time }) => time === 500,
    ).incidence;
    expect([estimate, (upper - lower) / 3.92 / inR.rivals[1]]).toEqual([
      expect.closeTo(inR.rivals[0], 2),
      expect.closeTo(1, 1),
    ]);
  });

  test('gives the subgroups, contrasts and risks', () => {
    const { cox, risk } = results;
    const [levels, [contrast]] = [cox.subgroups.stage.levels, cox.contrasts].map(Object.values);
    expect([
      ...levels.map((each) => each.estimate),
      ...levels.map((each) => each.standardError),
      contrast.estimate,
      contrast.standardError,
    ]).toEqual(near(inR.cox.slice(0, 8)));
    expect(predict(cox, tables[0]).risks.get(500)[0]).toBeCloseTo(inR.cox[8], 2);
    const { unexposed, exposed } = risk.standardised;
    expect(
      [unexposed, exposed, ...Object.values(risk.subgroups.old.levels)].map(({ estimate }) => estimate),
    ).toEqual(near(inR.risk));
  });

  test('gives a lasso, and a multinomial’s errors on columns of unlike scales', () => {
    expect([results.lasso.intercept, ...Object.values(results.lasso.coefficients)]).toEqual(
      near(inR.lasso, 4),
    );
    expect(
      results.classes.inference.terms.map(({ standardError }, at) => standardError / inR.classes[at]),
    ).toEqual(
      near(
        inR.classes.map(() => 1),
        2,
      ),
    );
  });

  test('gives the validations', () => {
    const { score, across, coxAcross, counted } = results;
    const truths = [inR.score, ...[0, 1, 2].map((site) => inR.across.slice(5 * site, 5 * site + 5))];
    [score, ...across.bySite].forEach(({ auc, brier, calibration, netBenefit }, at) => {
      expect(auc).toBeCloseTo(truths[at][0], 2);
      expect([brier, calibration.intercept, calibration.slope, ...netBenefit]).toEqual(
        near(truths[at].slice(1), 5),
      );
    });
    expect(coxAcross.bySite.map(({ concordance }) => concordance)).toEqual(near(inR.coxAcross));
    expect([counted.observed, counted.expected, counted.rmse]).toEqual(near(inR.counted, 5));
  });
});

test('with no other term, the standardised risks have the binomial errors', async () => {
  const table = tableOf('a', {
    x: Array.from({ length: 100 }, (_, row) => Number(row < 40)),
    y: Array.from({ length: 100 }, (_, row) => Number(row < 10 || row >= 70)),
  });
  const { difference, ratio } = (await fit([table], { formula: 'y ~ x', effect: 'x' })).standardised;
  const ofLog = Math.sqrt(1 / 10 - 1 / 40 + 1 / 30 - 1 / 60);
  expect([difference.estimate, difference.standardError, ratio.upper]).toEqual(
    near([-0.25, Math.sqrt(0.1875 / 40 + 0.25 / 60), 0.5 * Math.exp(1.959964 * ofLog)], 5),
  );
});

test('joined bins hold no rows or enough, and keep a preferred edge where they can', () => {
  const random = seededRandom(1);
  for (let trial = 0; trial < 200; trial++) {
    const series = [0, 1].map(() => [3, ...Array.from({ length: 20 }, () => Math.floor(2.2 * random()))]);
    const kept = keptEdges(series, [1], 3);
    const sums = series.flatMap((counts) =>
      kept.slice(1).map((end, at) => counts.slice(kept[at], end).reduce((a, b) => a + b)),
    );
    expect([kept[1], sums.filter((sum) => sum === 1 || sum === 2)]).toEqual([1, []]);
  }
});

test('no published step of a curve is fewer rows than the minimum count', () => {
  for (const { points } of Object.values(results.curves.groups))
    expect(points.slice(1).filter(({ atRisk }, at) => [1, 2].includes(points[at].atRisk - atRisk))).toEqual(
      [],
    );
});

test('an analysis that cannot be made says why, and the others go on', async () => {
  const { results: failed } = await run(tables, {
    derive: { one: 'age * 0', never: 'age < 0', leak: 'died + age / 1000' },
    minCount: 0,
    analyses: [
      { name: 'oneGroup', kind: 'survival', formula: 'Surv(time, died) ~ one' },
      { name: 'noEvent', kind: 'survival', formula: 'Surv(time, never) ~ 1', positive: [1] },
      { name: 'separable', formula: 'died ~ leak', method: 'newton' },
      { name: 'orphan', kind: 'validate', model: 'separable' },
      {
        name: 'sound',
        formula: 'died ~ treated',
        method: 'newton',
        effect: 'treated',
        subgroups: ['one'],
        contrasts: ['tread'],
      },
    ],
  });
  expect([
    failed.oneGroup.error,
    failed.noEvent.error,
    failed.orphan.error,
    ...failed.sound.warnings,
  ]).toEqual(
    [/one value/, /No row has an event/, /"separable"/, /no term "tread"/, /No subgroups by "one"/].map(
      (words) => expect.stringMatching(words),
    ),
  );
});

test.each([
  [{ kind: 'validate', target: 'died', predictor: 'age', thresholds: [20] }, 'between 0 and 1'],
  [{ kind: 'validate', target: 'died', predictor: '2 * agee' }, 'no column "agee"'],
  [{ kind: 'validate', model: 'later' }, 'No regression before'],
  [{ kind: 'survival', formula: 'Surv(time, died) ~ treated + stage' }, 'one column'],
  [{ formula: 'died ~ treated * age', effect: 'treated' }, 'in no product'],
  [{ formula: 'died ~ treated', effect: 'treated', subgroups: ['weight'] }, 'too many for subgroups'],
])('%j is refused', (analysis, words) =>
  expect(run(tables, { analyses: [analysis] })).rejects.toThrow(words),
);

test('a model file is validated as the plan’s own model is, and a score that singles out a row is stopped', async () => {
  const validated = (options, more) =>
    run(tables, { analyses: [{ name: 'v', kind: 'validate', ...options }] }, more);
  const {
    results: { v },
  } = await validated({ model: results.visits });
  expect(v.groups).toEqual(results.counted.groups);
  const weights = tables[0].columns
    .find(({ name }) => name === 'weight')
    .values.toSorted()
    .filter(Boolean);
  const predictor = `50 * (weight - ${weights.at(-1) - 0.01})`;
  await expect(validated({ target: 'died', predictor }, { loneRows: 'stop' })).rejects.toThrow(
    'the prediction',
  );
});

test('sites whose events are all unexposed stay in the test of heterogeneity', async () => {
  const sites = [0, 1, 2, 3, 4, 5].map((site) => {
    const x = Array.from({ length: 80 }, (_, row) => row % 2);
    return tableOf(`s${site}`, {
      x,
      y: x.map((exposed, row) => Number(row < 24 + 2 * site && (site < 3 || !exposed))),
    });
  });
  const model = await fit(sites, {
    formula: 'y ~ x',
    heterogeneity: true,
    siteEstimates: true,
    minCount: 3,
    method: 'newton',
  });
  const { sites: tested, q, p, tau2, prediction, bySite } = model.heterogeneity.x;
  const weights = bySite.map(({ standardError }) => standardError ** -2);
  const sum = (values) => values.reduce((a, b) => a + b);
  expect([tested, p < 0.05, bySite[0].estimate]).toEqual([6, true, expect.closeTo(0, 6)]);
  expect(tau2).toBeCloseTo((q - 5) / (sum(weights) - sum(weights.map((w) => w * w)) / sum(weights)), 5);
  const random = weights.map((weight) => 1 / (1 / weight + tau2));
  expect(prediction.upper - prediction.estimate).toBeCloseTo(2.776445 * Math.sqrt(tau2 + 1 / sum(random)), 4);
});

test('a lasso scores rows that lack only unused columns, and the predictions carry the identifier', async () => {
  const analyses = [{ formula: 'y ~ height + log(chol) + stage', l1: 0.3, method: 'newton' }];
  const { model } = (await run(tables, { derive: { y: '10 * height + age / 100' }, analyses })).results;
  expect(Object.values(model.coefficients).map(Boolean)).toEqual([true, false, false, false]);
  const lines = Array.from({ length: 60 }, (_, row) => `P-${1000 + row},1.7,`);
  const { table } = await readTable(new File([`patient,height,chol\n${lines.join('\n')}`], 'new.csv'));
  const [head, first] = [...predictionsCsv(model, predict(model, table))].join('').split(/\r?\n/);
  expect(head).toContain('line,prediction,note,patient');
  expect(first.split(',').map((cell) => Number(cell) || cell)).toEqual([
    2,
    expect.closeTo(model.intercept + 1.7 * model.coefficients.height, 9),
    '',
    'P-1000',
  ]);
});

test('a report tells an interval’s ends apart, and gives a spline’s columns no ratio', async () => {
  const html = reportHtml(
    await fit(tables, { formula: 'died ~ I(1000 * age) + ns(weight, 2)', method: 'newton' }),
  );
  expect(html).toMatch(/1\.0000\d+ \([\d.]+ to 1\.0000\d+\)/);
  expect(html).not.toMatch(/Counts as|<title>ns\(/);
});
