// Fits a range of studies, runs each report's R code on the pooled rows, and prints how far the two are apart.
import { splitTable } from '#shared/data/table.ts';
import type { Model } from '#shared/model/model.ts';
import { rScriptOf } from '#shared/analyses/regression/r/script.ts';
import { zphLines } from '#shared/analyses/regression/r/survival.ts';
import { setsOf } from '#shared/model/sets.ts';
import { termsOf } from '#shared/model/terms.ts';
import { seededRandom } from '#shared/random.ts';
import { modelOn, type RunOptions } from '#shared/testing/runs.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { reportGaps, runR } from './r.ts';

const [ROWS, SITES] = [600, 3];
const ODD = 'a`b\\"); stop("ran") #';

const random = seededRandom(17);
const rows = Array.from({ length: ROWS }, (_, i): Record<string, string | number | null> => {
  const [x, z, g] = [1 + 9 * random(), 20 * random(), Math.floor(4 * random())];
  const t = x / 8 - z / 15 + g / 4 + i / ROWS - 1;
  const isEvent = random() < 1 / (1 + Math.exp(-t));
  return {
    e: isEvent ? ['Yes', 'YES'][i % 2] : 'no',
    kind: isEvent ? ['Severe', 'mild', 'mild'][i % 3] : 'none',
    grade: isEvent ? 1 + (i % 3) : 0,
    y: 6 + 2 * t + 3 * random(),
    n: Math.floor(4 * random() * Math.exp(t)),
    x: i % 37 === 0 ? null : x,
    z,
    g: ['North', 'south', 'east', 'west'][g],
    k: 100_000 * Math.floor(3 * random()),
    same: 'only',
    gappy: i % 3 === 0 ? null : random(),
    t: 1 + random(),
    w: i % 50 === 0 ? 0 : 1 + (i % 4),
    [ODD]: ['"); stop("ran") #', "it's \\ é"][Math.floor(2 * random())],
  };
});
const columns = Object.fromEntries(Object.keys(rows[0]).map((key) => [key, rows.map((row) => row[key])]));

const targets: RunOptions[] = [
  { target: 'e' },
  { target: 'y' },
  { target: 'n', loss: 'poisson', exposure: 't' },
];
const merge = [
  { column: 'g', levels: ['EAST', 'west'] },
  { column: 'k', levels: ['0', '200000'] },
];
const forEveryLoss: RunOptions[] = [
  {},
  { weights: 'w', robust: true, missing: 'mean', references: { g: 'south' } },
  { siteIntercepts: true, robust: true, formula: 'x * g' },
  { formula: 'ns(x, df = 3) + ns(log(z), df = 1) + g/I(z > 10) + offset(z / 50)' },
  { intercept: false },
  { formula: '0 + g + x' },
  { normalizeRows: true, weights: 'w' },
  { l1: 0.02 },
  { l2: 0.3, features: ['x'] },
  { l1: 0.01, l2: 0.2, weights: 'w', missing: 'mean', formula: 'x * g + offset(z / 50)' },
  { l1: 0.01, l2: 0.2, unpenalised: ['g'], features: ['same', 'x', 'g', 'z'] },
  { l1: 0.01, l2: 0.2, intercept: false },
  { l1: 0.01, l2: 0.2, standardize: false, normalizeRows: true },
  { l1: 0.01, siteIntercepts: true, lower: -0.03, upper: 0.5 },
  { lower: 0 },
  { crossValidation: { folds: 3 } },
];
const forManyClasses: RunOptions[] = [
  {},
  { weights: 'w', robust: true, missing: 'mean', references: { kind: 'mild' } },
  { target: 'e', robust: true },
  { target: 'grade', formula: 'x * g' },
  { intercept: false },
  { l1: 0.01 },
  { l1: 0.01, l2: 0.2, weights: 'w', unpenalised: ['x'] },
  { crossValidation: { folds: 3 } },
];
const studies: RunOptions[] = [
  ...targets.flatMap((target) => forEveryLoss.map((options) => ({ ...target, ...options }))),
  { target: 'grade', positive: ['2', '3'], features: ['x', 'k', 'same', ODD], categorical: ['k'] },
  { target: 'e', positive: ['true'], features: ['g', 'k'], categorical: ['k'], merge },
  { formula: 'log(y) ~ . - gappy + factor(k):z', features: ['x', 'z', 'gappy'] },
  { target: ODD, features: ['x', 'z'] },
  ...forEveryLoss.flatMap((options) =>
    options.siteIntercepts ? [] : { target: 'y', event: 'e', ...options },
  ),
  { target: 'n', formula: 'Surv(n, grade == 0) ~ x * g', weights: 't' },
  ...forManyClasses.map((options): RunOptions => ({ target: 'kind', loss: 'multinomial', ...options })),
];

const hasChecks = ({ proportionalHazards, study }: Model): boolean =>
  Boolean(proportionalHazards) && !study.normalizeRows;

/** The code, and then its coefficients and errors in the model's order. The sites' own are left out. */
const probe = (model: Model): string => `local({
${rScriptOf(model).code}
b <- if (inherits(fit, "glmnet")) as.matrix(coef(fit, s = min(fit$lambda)))[, 1] else coef(fit)
se <- if (inherits(fit, "glmnet")) b * NA else sqrt(diag(${model.study.robust && !model.study.event ? 'sandwich::sandwich' : 'vcov'}(fit)))
own <- !grepl("Intercept|factor\\\\(site", names(b))
checks <- ${hasChecks(model) ? `c(concordance(fit)$concordance, ${zphLines(model).at(-1)}$table[, 1])` : 'numeric()'}
cat(jsonlite::toJSON(list(c(b[!own], 0)[1], b[own], se[own], checks), digits = NA), "\\n")
})`;

/** For each class in turn its intercept and coefficients, and then the errors of the coefficients. */
const probeClasses = (model: Model): string => `local({
${rScriptOf(model).code}
b <- if (inherits(fit, "glmnet")) as.matrix(do.call(cbind, coef(fit, s = min(fit$lambda)))) else t(rbind(coef(fit)))
se <- if (inherits(fit, "glmnet")) b * NA else array(sqrt(diag(${model.study.robust ? 'robust' : 'vcov(fit)'})), dim(b))
own <- ${model.study.intercept ? '-1' : 'TRUE'}
cat(jsonlite::toJSON(list(${model.study.intercept ? 'b[1, ]' : '0 * b[1, ]'}, c(b[own, ]), c(se[own, ])), digits = NA), "\\n")
})`;

const models: Model[] = [];
const shards = splitTable(tableOf('rows', columns), SITES);
for (const study of studies)
  models.push(
    await modelOn(shards, { features: ['x', 'z', 'g'], method: 'newton', tolerance: 1e-9, ...study }),
  );

const site = rows.map((_, i) => Math.floor((SITES * i) / ROWS));
const lines = runR<number[][]>(
  { ...columns, site },
  models.map((model) => (model.byClass ? probeClasses : probe)(model)),
);

const compared = models.map((model, at) => {
  const [intercepts, coefficients, errors, checks] = lines[at];
  const pairs = setsOf(model).flatMap((set, k) => [
    ...termsOf(set).flatMap(({ name, coefficient }, j, { length }) => [
      [coefficient, coefficients[k * length + j]],
      ...(set.standardErrors ? [[set.standardErrors[name], errors[k * length + j]]] : []),
    ]),
    ...(model.study.siteIntercepts ? [] : [[set.intercept, intercepts[k]]]),
  ]);
  if (hasChecks(model)) {
    const { terms = [], global } = model.proportionalHazards ?? {};
    const ours = [model.training?.concordance, ...[...terms, global].map((test) => test?.statistic)];
    pairs.push(...checks.map((theirs, j) => [ours[j] ?? NaN, theirs]));
  }
  return { label: JSON.stringify(studies[at]), pairs };
});
reportGaps(compared);
