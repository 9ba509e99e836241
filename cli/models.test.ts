// Random centres, clusters, entry times and further families, against R on the pooled rows.
import { execFileSync, spawnSync } from 'node:child_process';
import { beforeAll, describe, expect, test } from 'vitest';
import { draftPlan, planFileOf } from '#shared/analyses/plan-file.ts';
import { describeDisclosure } from '#shared/analyses/disclosure.ts';
import { recordHtml, recordInR, recordText } from '#shared/analyses/present-record.ts';
import { forestChart } from '#shared/analyses/regression/charts/index.ts';
import { studyJson } from '#shared/study/saved.ts';
import { centreRows, tablesOf } from '#shared/testing/centres.ts';
import { fit, parseModel, predict, run } from './api.ts';

const sites = centreRows(5, [150, 90, 120, 60, 45]);
const tables = tablesOf(sites);
const TERMS = 'x + arm + stage';
const order = ['none', 'mild', 'moderate', 'severe'];
const spans = (rest = '') => `Surv(start, stop, event) ~ x + arm${rest}`;
const MODELS = {
  theta: { formula: `visits ~ ${TERMS}`, loss: 'negative-binomial', exposure: 'years' },
  thetaSites: {
    formula: `visits ~ ${TERMS} + cluster(id)`,
    loss: 'negative-binomial',
    siteIntercepts: true,
    weights: 'w',
  },
  thetaRidge: { formula: `visits ~ ${TERMS}`, loss: 'negative-binomial', l1: 0.05, l2: 0.1 },
  gamma: { formula: `cost ~ ${TERMS}`, loss: 'gamma', weights: 'w' },
  gammaRobust: { formula: 'cost ~ x + I(x^2) + I(x^3) + I(x^4) + I(x^5)', loss: 'gamma', robust: true },
  gammaLasso: { formula: `cost ~ ${TERMS}`, loss: 'gamma', l1: 0.05 },
  tweedie: {
    formula: `claim ~ ${TERMS} + offset(log(years))`,
    loss: 'tweedie',
    power: 1.3,
    siteIntercepts: true,
  },
  quasi: { formula: `visits ~ ${TERMS}`, loss: 'tweedie', power: 1 },
  ordinal: { formula: `grade ~ ${TERMS} + offset(log(years))`, loss: 'ordinal', order, weights: 'w' },
  ordinalClusters: { formula: `grade ~ ${TERMS} + cluster(id)`, loss: 'ordinal', order },
  linearClusters: { formula: `score ~ ${TERMS}`, cluster: 'id', weights: 'w' },
  classClusters: { formula: 'stage ~ x + score + cluster(id)', loss: 'multinomial' },
  linearRandom: { formula: `score ~ ${TERMS} + (1 | site)`, weights: 'w' },
  logisticRandom: { formula: `ill ~ (1 | site) + ${TERMS}`, contrasts: ['10 * x'] },
  poissonRandom: {
    formula: `visits ~ ${TERMS}`,
    loss: 'poisson',
    exposure: 'years',
    randomIntercept: true,
    weights: 'w',
  },
  thetaRandom: { formula: `visits ~ ${TERMS} + (1 | site)`, loss: 'negative-binomial' },
  entries: { formula: spans(' + stage') },
  recurrent: { formula: spans(' + strata(stage) + cluster(id)'), weights: 'w' },
  matched: { formula: 'Surv(stop, event) ~ x + arm + strata(id)', robust: true },
};
const planOf = (method) => ({
  analyses: Object.entries(MODELS).map(([name, options]) => ({ name, method, ...options })),
});
const [record, byNewton] = [await run(tables, planOf('p2d2')), await run(tables, planOf('newton'))];
const names = Object.keys(MODELS);
const hasR = process.env.P2D2_ALL_TESTS || spawnSync('Rscript', ['--version']).status === 0;
const ratios = (got, want) => got.map((value, at) => (value === want[at] ? 1 : value / want[at]));
const ones = (values, digits) => values.map(() => expect.closeTo(1, digits));

test('a plan of them all is saved as it was, and shown', () => {
  expect(draftPlan(planFileOf(record.plan), tables).plan).toEqual(record.plan);
  for (const model of JSON.parse(JSON.stringify(Object.values(record.results))))
    expect(parseModel(JSON.stringify(model))).toEqual(model);
  for (const text of [recordHtml(record), recordText(record)]) expect(text).not.toMatch(/NaN|undefined/);
  expect(forestChart(record.results.ordinal, 600)).toMatch(/>x<[^]*>arm</);
  expect(JSON.parse(studyJson(record.results.entries.study)).format).toBe(3);
});

test.each(names)('%s: rounds and Newton steps give one model', (name) => {
  const [a, b] = [record, byNewton].map(({ results }) => results[name]);
  expect([a.error, a.converged, b.rounds]).toEqual([undefined, true, 0]);
  if (name !== 'gammaRobust') expect([a.rounds > 0, a.newtonSteps]).toEqual([true, 0]);
  const [got, want] = [a, b].map((model) =>
    Object.values(model.byClass?.b.coefficients ?? model.coefficients),
  );
  expect(ratios(got, want)).toEqual(ones(want, 3));
});

describe.runIf(hasR)('the record’s own R code', { tags: ['long'] }, () => {
  const inR = {};
  beforeAll(() => {
    const rows = sites.flatMap((own, site) => own.map((row) => [site + 1, ...Object.values(row)].join()));
    const csv = [['site', ...Object.keys(sites[0][0])].join(), ...rows].join('\n');
    const probe = (name) => {
      const { study, inference } = record.results[name];
      const kept = (all) => `${all}[!grepl("Intercept|site|[|]", names(${all}))]`;
      const parts = {
        estimates: !inference
          ? 'coef(fit, s = min(fit$lambda))[-1]'
          : study.loss === 'multinomial'
            ? 'c(t(coef(fit)[, -1]))'
            : kept(study.randomIntercept ? 'lme4::fixef(fit)' : 'coef(fit)'),
        errors:
          inference &&
          kept(
            `sqrt(diag(as.matrix(${study.loss === 'multinomial' ? 'robust' : study.event || !(study.robust || study.cluster) ? 'vcov(fit)' : study.cluster ? 'sandwich::vcovCL(fit, cluster = paste(d$site, d$id), type = "HC0")' : 'sandwich::sandwich(fit)'})))`,
          ),
        aic: inference?.aic && 'AIC(fit)',
        theta:
          inference &&
          study.loss === 'negative-binomial' &&
          (study.randomIntercept ? 'lme4::getME(fit, "glmer.nb.theta")' : 'fit$theta'),
        deviation: study.randomIntercept && 'attr(lme4::VarCorr(fit)$site, "stddev")',
        thresholds: study.order && 'fit$zeta',
        thresholdErrors: study.order && !study.cluster && 'tail(sqrt(diag(vcov(fit))), 3)',
        chances: study.order && 'fitted(fit)[1, ]',
        concordance: study.event && 'fit$concordance["concordance"]',
        hazards: study.event && !study.robust && !study.cluster && 'tail(zph$table[, 1], 1)',
      };
      return Object.entries(parts).flatMap(([part, code]) =>
        code ? `cat("\\n@", "${name}", "${part}", sprintf("%.12g", ${code}), "\\n")\n` : [],
      );
    };
    const script = recordInR(record)
      .replace(/^cox.zph/gm, 'zph <- cox.zph')
      .split(/^(?=# ".*" ----$)/m)
      .flatMap((part, at) => [part, '\n', ...(at > 0 ? probe(names[at - 1]) : [])]);
    const input = `pooled <- read.csv(text = c(${csv
      .split('\n')
      .map((line) => `"${line}"`)
      .join(',\n')}))\n${script.join('')}`;
    const output = execFileSync('Rscript', ['-'], { input, encoding: 'utf8', stdio: 'pipe' });
    for (const [, name, part, values] of output.matchAll(/^@ (\w+) (\w+) (.*) $/gm))
      (inR[name] ??= {})[part] = values.split(' ').map(Number);
  }, 240_000);

  test.each(names)('%s', (name) => {
    const model = record.results[name];
    const terms = model.inference?.terms.filter((term) => term.name !== '(Intercept)');
    const ours = {
      estimates: terms?.map(({ estimate }) => estimate) ?? Object.values(model.coefficients),
      errors: terms?.map(({ standardError }) => standardError),
      aic: [model.inference?.aic],
      theta: [model.theta],
      deviation: [model.randomIntercept?.deviation],
      thresholds: model.thresholds,
      thresholdErrors: model.thresholdErrors,
      chances: [...(predict(model, tables[0]).probabilities?.values() ?? [])].map(([first]) => first),
      concordance: [model.training.concordance],
      hazards: [model.proportionalHazards?.global.statistic],
    };
    // lme4 and polr stop sooner, and take their Hessians by differences.
    const digits = model.randomIntercept || model.thresholds ? 2 : 4;
    for (const [part, want] of Object.entries(inR[name]))
      expect(ratios(ours[part], want), part).toEqual(ones(want, digits));
  });
});

test.each([
  ['negative-binomial', 'visits'],
  ['gamma', 'cost'],
  ['tweedie', 'claim'],
  ['ordinal', 'grade'],
])(
  '%s loss is cross-validated and held out, and its consent says that outcomes show',
  async (loss, target) => {
    const options = {
      formula: `${target} ~ x + arm + years + w`,
      loss,
      ...(loss === 'ordinal' && { order }),
    };
    const model = await fit(tables, { ...options, crossValidation: { folds: 3 }, holdout: 0.2 });
    expect([model.converged, Math.sign(model.coefficients.x), Math.sign(model.coefficients.arm)]).toEqual([
      true,
      1,
      -1,
    ]);
    expect(model.holdout.rows + model.rows).toBe(465);
    const words = JSON.stringify(
      describeDisclosure(draftPlan({ analyses: [{ name: 'a', ...options }] }, tables).plan, 5, 'auto'),
    );
    expect(words).toMatch(/do not cancel/);
    expect(words).not.toMatch(/only through the pooled totals/);
  },
);

test('a variance of 0, few sites and Poisson counts get plain words', async () => {
  const alike = tablesOf(
    [0, 1, 2].map((shift) => sites[0].map((row) => ({ ...row, w: row.w + shift, few: 2 + row.ill }))),
  );
  const [mixed, plain] = await Promise.all(
    [' + (1 | site)', ''].map((rest) => fit(alike, { formula: `ill ~ x${rest}` })),
  );
  expect([mixed.randomIntercept.deviation, mixed.coefficients.x]).toEqual([
    0,
    expect.closeTo(plain.coefficients.x, 6),
  ]);
  expect(mixed.warnings.join()).toMatch(/Three sites say very little/);
  expect((await fit(alike, { formula: 'few ~ x', loss: 'negative-binomial' })).warnings.join()).toMatch(
    /no more than Poisson/,
  );
  expect((await fit(tables, { formula: 'visits ~ x', loss: 'poisson' })).warnings.join()).toMatch(
    /Negative binomial loss/,
  );
});

const withCell = (changes) =>
  tablesOf(
    sites.map((rows, site) => rows.map((row, i) => (site === 1 && i === 4 ? { ...row, ...changes } : row))),
  );
const withColumn = (name, cell) =>
  tablesOf(sites.map((rows) => rows.map((row) => ({ ...row, [name]: cell(row) }))));

test.each([
  [withCell({ cost: 0 }), { formula: 'cost ~ x', loss: 'gamma' }, /site 2, row 6.*not above 0.*Tweedie/],
  [withCell({ claim: -1 }), { formula: 'claim ~ x', loss: 'tweedie' }, /site 2, row 6.*negative/],
  [withCell({ visits: -1 }), { formula: 'visits ~ x', loss: 'negative-binomial' }, /site 2, row 6.*negative/],
  [withCell({ start: 99 }), { formula: spans() }, /site 2, row 6.*not after the row’s entry.*Correct/],
  [withColumn('id', () => 7), { formula: 'ill ~ x + cluster(id)' }, /site 1, row 2.*one cluster/],
  [tables, { formula: 'grade ~ x', loss: 'ordinal' }, /site 1, row 2.*State the order/],
  [withCell({ grade: 'dire' }), MODELS.ordinal, /site 2, row 6.*not in the stated order/],
  [
    withColumn('flag', (row) => Number(!row.event && row.x > 55)),
    { formula: spans(' + flag') },
    /monotone: "flag"/,
  ],
  [tables.slice(0, 1), { formula: 'ill ~ x + (1 | site)' }, /two or more/],
  [tables, { formula: 'ill ~ x + (1 | id)' }, /only random effect/],
  [
    tables,
    { formula: 'ill ~ x + (1 | site)', l1: 0.1 },
    /random intercept cannot be combined with “L1 penalty”/,
  ],
  [tables, { formula: 'cost ~ x + (1 | site)', loss: 'gamma' }, /applies to logistic, squared/],
  [tables, { formula: 'ill ~ x + strata(stage)' }, /applies to cox loss only/],
  [tables, { formula: spans(':strata(stage)') }, /add this by itself/],
  [
    tables,
    { target: 'cost', features: ['x'], loss: 'gamma', privacy: { epsilon: 1 } },
    /cannot be combined with differential privacy: /,
  ],
])('bad input %# is refused with its cause', async (own, options, words) => {
  await expect(fit(own, options)).rejects.toThrow(words);
});

test('a term that is constant within every stratum is not estimated', async () => {
  const model = await fit(tables, { formula: spans(' + stage + strata(stage)') });
  expect(model.warnings.join()).toMatch(/Constant within every stratum.*stage=b/);
  expect(Object.keys(model.standardErrors)).toEqual(['x', 'arm']);
});
