// Runs each block of R in docs/models.md as it is printed, and holds its results against the product's.
import { readFileSync } from 'node:fs';
import { splitTable } from '#shared/data/table.ts';
import type { Model } from '#shared/model/model.ts';
import { predict } from '#shared/model/predict.ts';
import { setsOf } from '#shared/model/sets.ts';
import { seededRandom } from '#shared/random.ts';
import { modelOn, type RunOptions } from '#shared/testing/runs.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { reportGaps, runR } from './r.ts';

const [ROWS, SITES, l1, l2] = [600, 3, 0.01, 0.05];

const random = seededRandom(23);
const rows = Array.from({ length: ROWS }, (_, i): Record<string, number> => {
  const [a, b, c, age, sex] = [random(), 3 * random(), random(), 20 + 60 * random(), i % 2];
  const site = Math.floor((SITES * i) / ROWS);
  const t = a - b / 3 + ((1 + site) * (age - 50)) / 60 + sex / 2;
  const y = Number(random() < 1 / (1 + Math.exp(-t)));
  const [time, status] = [-Math.log(1 - random()) / Math.exp(t), Number(random() < 0.7)];
  return { a, b, c, age, sex, site, y, time, status, kind: 1 + y + Number(random() < c), w: 1 + (i % 4) };
});
const columns = Object.fromEntries(Object.keys(rows[0]).map((key) => [key, rows.map((row) => row[key])]));
const table = tableOf('rows', columns);

type FiguresOf = (model: Model) => number[];
const slopes: FiguresOf = (model) => setsOf(model).flatMap(({ coefficients }) => Object.values(coefficients));
const errors: FiguresOf = (model) =>
  setsOf(model).flatMap(({ coefficients, standardErrors = {} }) =>
    Object.keys(coefficients).map((term) => standardErrors[term]),
  );
const both: FiguresOf = (model) => [...slopes(model), ...errors(model)];

interface Block {
  /** Text that only this block has. */
  mark: string;
  features: string[];
  options?: RunOptions;
  /** R code for what the block takes as given. */
  given?: string;
  /** In the R code, `out[[n]]` is the value of the block's n-th statement. */
  checks: [theirs: string, options: RunOptions & { sites?: number }, ours: FiguresOf][];
}

const COX = { target: 'time', event: 'status' };
const FOLDS = { weights: 'w', crossValidation: { folds: 'sites' } } as const;
const BLOCKS: Block[] = [
  {
    mark: 'family = "binomial", weights = w',
    features: ['a', 'b'],
    checks: [
      ['c(slopes(out[[1]]), errors(out[[1]])[-1])', { weights: 'w' }, both],
      ['slopes(out[[2]])', { weights: 'w', l1, l2 }, slopes],
    ],
  },
  {
    mark: 'penalty.factor = pf',
    features: ['age', 'sex', 'a', 'b'],
    checks: [['slopes(out[[2]])', { l1, l2, unpenalised: ['age', 'sex'] }, slopes]],
  },
  {
    mark: 'penalty.factor = penalised',
    features: ['age', 'sex'],
    options: { siteIntercepts: true },
    checks: [
      ['c(tail(coef(out[[1]]), 2), tail(errors(out[[1]]), 2))', {}, both],
      ['tail(slopes(out[[4]]), 2)', { l1 }, slopes],
    ],
  },
  {
    mark: 'coxph(f, rows, robust = TRUE)',
    features: ['age', 'sex'],
    options: COX,
    checks: [
      ['c(coef(out[[2]]), errors(out[[2]]))', {}, both],
      ['errors(out[[3]])', { robust: true }, errors],
      ['c(coef(out[[4]]), errors(out[[4]]))', { weights: 'w' }, both],
    ],
  },
  {
    mark: 'type = "risk"',
    features: ['age', 'sex'],
    given: 'f <- Surv(time, status) ~ age + sex + strata(site)',
    checks: [['out[[1]]', COX, (model) => [...predict(model, table).values]]],
  },
  {
    mark: 'ridge(z',
    features: ['age', 'sex'],
    options: COX,
    given: 's <- sqrt(colMeans(scale(x, scale = FALSE)^2))',
    checks: [
      ['out[[2]]', { l2 }, slopes],
      ['as.numeric(coef(out[[3]]))', { l1, sites: 1 }, slopes],
    ],
  },
  {
    mark: 'pchisq',
    features: ['age', 'sex'],
    checks: [
      [
        'out[[5]]',
        { heterogeneity: true },
        ({ heterogeneity }) => (['q', 'i2', 'p'] as const).map((key) => heterogeneity?.age[key] ?? NaN),
      ],
    ],
  },
  {
    mark: 'nnet::multinom',
    features: ['a', 'b', 'c'],
    options: { target: 'kind', loss: 'multinomial' },
    given: 'y <- d$y <- factor(kind)',
    checks: [
      ['t(coef(out[[1]]))[-1, ]', { formula: 'a * b + c', weights: 'w', referenceClass: '2' }, slopes],
      ['sapply(coef(out[[2]]), as.numeric)[-1, ]', { l1, l2 }, slopes],
      ['out[[3]]$cvm', FOLDS, ({ crossValidation }) => crossValidation?.errors ?? []],
      [
        'matrix(out[[6]], ncol = 2)[-1, ]',
        { formula: 'a * b + c', weights: 'w', referenceClass: '2', robust: true },
        errors,
      ],
    ],
  },
  {
    mark: 'family = "binomial", lambda',
    features: ['a', 'b', 'age'],
    checks: [['slopes(out[[1]])', { l1, l2 }, slopes]],
  },
  {
    mark: 'sandwich::sandwich',
    features: ['a', 'b'],
    checks: [['out[[1]][-1]', { weights: 'w', robust: true }, errors]],
  },
];

const PREAMBLE = `suppressMessages({ library(glmnet); library(survival) })
slopes <- function(fit) as.numeric(coef(fit))[-1]
errors <- function(fit) sqrt(diag(vcov(fit)))
list2env(pooled, globalenv()) -> ignored
d <- data <- rows <- pooled; family <- binomial; l1 <- ${l1}; l2 <- ${l2}`;

const page = readFileSync(new URL('../docs/models.md', import.meta.url), 'utf8');
const code = [PREAMBLE];
const studies: { label: string; ours: number[] }[] = [];
for (const [, text] of page.matchAll(/^```r\n([^`]*)^```/gm)) {
  const block = BLOCKS.find(({ mark }) => text.includes(mark));
  if (!block) throw new Error(`Nothing checks this block:\n${text}`);
  const { features, given = '', checks } = block;
  let strengths: number[] = [];
  for (const [theirs, { sites = SITES, ...options }, read] of checks) {
    const study: RunOptions = { features, method: 'newton', tolerance: 1e-9, ...block.options, ...options };
    const model = await modelOn(splitTable(table, sites), study);
    strengths = model.crossValidation?.strengths ?? strengths;
    studies.push({ label: `${block.mark}: ${theirs}`, ours: read(model) });
  }
  code.push(`local({
x <- cbind(${features.join(', ')}); strengths <- c(${strengths.join(', ')}); d$site <- site + 1; ${given}
capture.output(out <- lapply(parse(text = ${JSON.stringify(text)}), eval, environment()))
${checks.map(([theirs]) => `cat(jsonlite::toJSON(as.numeric(${theirs}), digits = NA), "\\n")`).join('\n')}
})`);
}

const lines = runR<number[]>(columns, code);
reportGaps(
  studies.map(({ label, ours }, at) => ({
    label,
    pairs: Array.from({ length: Math.max(ours.length, lines[at].length) }, (_, j) => [ours[j], lines[at][j]]),
  })),
);
