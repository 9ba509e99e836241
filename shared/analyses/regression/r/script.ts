// The R code that gives a model's fit on pooled rows.
import { groupsOf, type TermGroup } from '#shared/design/term-groups.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { writeName } from '#shared/formula/write.ts';
import type { RScript } from '#shared/record/paper.ts';
import { formulaOf } from '#shared/study/formula.ts';
import { hasBaseline } from '#shared/study/outcome.ts';
import { unpenalisedTerms } from '#shared/study/unpenalised.ts';
import { isRobust, isUnpenalised } from '#shared/study/study.ts';
import type { Model } from '#shared/model/model.ts';
import { setsOf } from '#shared/model/sets.ts';
import { termsOf } from '#shared/model/terms.ts';
import { clusterInR, covarianceInR, familyInR, fitCall, imputedLines } from './calls.ts';
import { effectLines } from './effects.ts';
import { formulaText, termTexts } from './formula.ts';
import { rowLines, siteColumn } from './rows.ts';
import { coxnetLines, strataOf, zphLines } from './survival.ts';
import { present } from '#shared/wording.ts';
import { POOLED_NOTE, rCall, rColumn, rComment, rVector } from '#shared/record/r-text.ts';

/** R's own limit on a formula is not far beyond. */
const MOST_COLUMNS = 5_000;

/** nnet's own `vcov` drops the small eigenvalues that columns of unlike scales give. */
const MULTINOM_BREAD = 'bread <- solve(fit$Hessian, tol = 0)';

/** The sandwich package has no method for `multinom`. */
const multinomSandwich = (cluster?: string): string[] => [
  MULTINOM_BREAD,
  'x <- c(fit$weights) * model.matrix(terms(fit), fit$model)',
  'r <- residuals(fit)',
  'if (ncol(r) > 1) r <- r[, -1]',
  'scores <- do.call(cbind, lapply(seq_len(ncol(r)), function(k) r[, k] * x))',
  ...(cluster
    ? [`scores <- rowsum(scores, ${cluster})`, 'scores <- scores * sqrt(nrow(scores) / (nrow(scores) - 1))']
    : []),
  'robust <- bread %*% crossprod(scores) %*% bread',
  'cbind(coef = c(t(coef(fit))), se = sqrt(diag(robust)))',
];

function obstacleOf({ privacy, features, thresholds, study }: Model): string | false {
  const { lower, upper } = study;
  if (thresholds && !isUnpenalised(study))
    return 'Neither polr nor glmnet fits an ordinal model with a penalty or bounds.';
  if (privacy)
    return 'No R call gives this fit: it rests on clipped sums and on random noise, which is not kept.';
  if ((lower ?? 0) > 0 || (upper ?? 0) < 0)
    return 'No glm or glmnet call gives this fit: glmnet takes only bounds that admit 0.';
  return features.length > MOST_COLUMNS && 'This model has too many columns to write out as an R formula.';
}

/** Where the code falls short, and what it needs beyond the model's columns. */
function caveatsOf(model: Model): string[] {
  const { study, converged, inference, crossValidation, spreads } = model;
  const site = siteColumn(model);
  const hasConstant =
    !hasBaseline(study) &&
    setsOf(model).some((set) =>
      termsOf(set).some(({ coefficient }, j) => coefficient !== 0 && spreads[j] === 0),
    );
  return present([
    site &&
      `Its column “${site}” names each row’s site.${study.siteIntercepts ? ' R’s intercept is then the first site’s, not the mean.' : ''}`,
    study.event &&
      !isUnpenalised(study) &&
      'glmnet 4 treats tied times by Breslow’s rule, not Efron’s, so with ties its fit differs.',
    study.holdout > 0 &&
      'No call gives this very fit, since only each site knows which of its rows were held out. This one fits all the rows.',
    crossValidation && 'The call takes the l1 that was chosen: cv.glmnet would draw other folds.',
    model.imputation &&
      `mice draws other values, and imputes a 0/1 column as a number, so its results differ a little.${isRobust(study) && !study.event ? ' Its errors are not robust.' : ''}`,
    !converged && 'This run did not converge, so R’s coefficients will differ.',
    isUnpenalised(study) &&
      !inference &&
      'Where terms depend on one another, R may divide their effect otherwise.',
    !isUnpenalised(study) && hasConstant && 'glmnet leaves out a constant column, so its fit will differ.',
  ]);
}

/** Leaves the terms in `x`, then any sites. `term` says which of the formula's terms each column stems from. */
export function matrixLines(model: Model, groups: readonly TermGroup[]): string[] {
  const { formula, normalizeRows, siteIntercepts } = model.study;
  const site = siteIntercepts && siteColumn(model);
  return [
    // Without a formula, every category has a reference level, intercept or not.
    `frame <- ${rCall('model.frame', formulaText(model, termTexts(model, groups), hasBaseline(model.study) || !formula), 'd')}`,
    'x <- model.matrix(terms(frame), frame)',
    'term <- attr(x, "assign")',
    'x <- x[, term > 0, drop = FALSE]',
    ...(normalizeRows ? ['x <- x / pmax(sqrt(rowSums(x^2)), 1e-300)'] : []),
    ...(site ? [`x <- cbind(x, model.matrix(~ factor(${site}), d)[, -1, drop = FALSE])`] : []),
    'y <- model.response(frame)',
  ];
}

const hasOffset = ({ study }: Model): boolean =>
  study.exposure !== null || formulaOf(study.formula, []).offsets.length > 0;

function glmLines(model: Model, groups: readonly TermGroup[]): string[] {
  const { study, features } = model;
  const site = siteColumn(model);
  const fitOf = (...args: (string | false | null)[]): string => `fit <- ${fitCall(model, ...args)}`;
  const lacksBaseline = !study.intercept && !study.formula && features.some(({ type }) => type !== 'numeric');
  const random = study.randomIntercept ? [`(1 | ${site})`] : [];
  const terms = [
    ...(site && study.siteIntercepts ? [`factor(${site})`] : []),
    ...termTexts(model, groups),
    ...random,
  ];
  return study.normalizeRows || lacksBaseline
    ? [
        ...matrixLines(model, groups),
        fitOf(
          study.intercept ? `y ~ x${study.randomIntercept ? ` + (1 | d$${site})` : ''}` : 'y ~ 0 + x',
          hasOffset(model) && 'offset = model.offset(frame)',
          study.weights ? `weights = ${rColumn(study.weights)}` : null,
        ),
      ]
    : [
        fitOf(
          formulaText(model, terms, study.intercept),
          'data = d',
          study.weights ? `weights = ${writeName(study.weights)}` : null,
        ),
      ];
}

function summaryLines(model: Model): string[] {
  const { study, byClass, inference } = model;
  if (study.event) return ['summary(fit)', ...(study.normalizeRows ? [] : zphLines(model))];
  if (!isRobust(study))
    return byClass && inference
      ? [MULTINOM_BREAD, 'cbind(coef = c(t(coef(fit))), se = sqrt(diag(bread)))']
      : ['summary(fit)'];
  if (byClass) return multinomSandwich(clusterInR(model));
  return [`cbind(coef = c(na.omit(coef(fit)), fit$zeta), se = sqrt(diag(${covarianceInR(model)})))`];
}

function coxphLines(model: Model, groups: readonly TermGroup[]): string[] {
  const { normalizeRows, weights, robust, entry } = model.study;
  const strata = strataOf(model);
  // Rows of unit length are no formula's, so the terms then come as a matrix, kept with the rows.
  const terms = normalizeRows ? ['I(.x)'] : termTexts(model, groups);
  const cluster = clusterInR(model) ?? (robust && entry ? 'seq_len(nrow(d))' : undefined);
  const call = rCall(
    'coxph',
    formulaText(
      model,
      [...terms, ...(strata.length > 0 ? [`strata(${strata.map(writeName).join(', ')})`] : [])],
      true,
    ),
    'data = d',
    // cox.zph fails on a column of integers.
    weights ? `weights = as.numeric(${writeName(weights)})` : null,
    cluster ? `cluster = ${cluster}` : `robust = ${robust ? 'TRUE' : 'FALSE'}`,
    'control = coxph.control(eps = 1e-11, iter.max = 100)',
  );
  return [...(normalizeRows ? [...matrixLines(model, groups), 'd$.x <- x'] : []), `fit <- ${call}`];
}

function glmnetLines(model: Model, groups: readonly TermGroup[], exempt: readonly number[]): string[] {
  const { study, l1 } = model;
  const { l2, lower, upper, intercept } = study;
  const { inR } = FAMILIES[study.loss];
  const weights = study.weights ? rColumn(study.weights) : null;
  const hasSites = study.siteIntercepts && siteColumn(model) !== undefined;
  const hasPenaltyFactors = l1 + l2 > 0 && (hasSites || exempt.length > 0);
  const lines = matrixLines(model, groups);
  if (study.event) lines.push(...coxnetLines(model));
  if (FAMILIES[study.loss].familyInR) lines.push('glmnet::glmnet.control(epsnr = 1e-15, mxitnr = 500)');
  if (inR === 'binomial' && !model.classes) lines.push('y <- cbind(1 - y, y)');
  if (groups.flatMap(({ names }) => names).length < 2)
    lines.push('x <- cbind(x, 0)  # glmnet needs two columns');
  if (hasPenaltyFactors || hasSites) lines.push('term <- c(term[term > 0], rep(0, ncol(x) - sum(term > 0)))');
  if (hasPenaltyFactors) lines.push(`pf <- as.numeric(!term %in% ${rVector([0, ...exempt])})`);

  const scalesRidge = inR === 'gaussian' && l2 > 0;
  if (scalesRidge) {
    const mean = (of: string): string => (weights ? `weighted.mean(${of}, ${weights})` : `mean(${of})`);
    const response = hasOffset(model) ? 'r' : 'y';
    if (hasOffset(model)) lines.push('r <- y - model.offset(frame)');
    const apart = intercept ? `(${response} - ${mean(response)})` : response;
    lines.push(`s <- sqrt(${mean(`${apart}^2`)})  # glmnet scales y by this`);
  }
  lines.push(`l1 <- ${l1}; l2 <- ${l2}${scalesRidge ? ' * s' : ''}`);
  const limit = (bound: number, none: string): string =>
    hasSites ? `ifelse(term > 0, ${bound}, ${none})` : String(bound);
  const call = rCall(
    'glmnet::glmnet',
    'x, y',
    `family = ${FAMILIES[study.loss].familyInR ? familyInR(model) : `"${inR}"`}`,
    // From a cold start at a small penalty, glmnet can run for minutes and give up.
    l1 + l2 > 0 ? `lambda = 2^(12:0) * (l1 + l2)${hasPenaltyFactors ? ' * mean(pf)' : ''}` : 'lambda = 0',
    l1 + l2 > 0 && 'alpha = l1 / (l1 + l2)',
    hasPenaltyFactors && 'penalty.factor = pf',
    weights && `weights = ${weights}`,
    hasOffset(model) && 'offset = model.offset(frame)',
    lower !== null && `lower.limits = ${limit(lower, '-Inf')}`,
    upper !== null && `upper.limits = ${limit(upper, 'Inf')}`,
    !study.standardize && 'standardize = FALSE',
    !hasBaseline(study) && 'intercept = FALSE',
    'thresh = 1e-14, maxit = 1e7',
  );
  return [...lines, `fit <- ${call}`, 'coef(fit, s = min(fit$lambda))'];
}

/** @param source the data frame that it starts from */
function codeOf(model: Model, source: string): string {
  const { study, features } = model;
  const all = groupsOf(features, study);
  const isExempt = unpenalisedTerms(study, study.unpenalised);
  // A category of one level makes no term.
  const groups = all.filter(({ names }) => names.length > 0);
  const exempt = groups.flatMap((group, at) => (isExempt[all.indexOf(group)] ? at + 1 : []));
  const plainLines = study.event ? coxphLines : glmLines;
  const fit = !isUnpenalised(study)
    ? glmnetLines(model, groups, exempt)
    : model.imputation
      ? imputedLines(model, plainLines(model, groups))
      : [...plainLines(model, groups), ...summaryLines(model)];
  return `${[...(study.event ? ['library(survival)'] : []), ...rowLines(model, source), ...fit, ...effectLines(model)].join('\n')}\n`;
}

export function rScriptOf(model: Model): RScript {
  const obstacle = obstacleOf(model);
  if (obstacle) return { note: obstacle };
  return { code: codeOf(model, 'pooled'), note: [POOLED_NOTE, ...caveatsOf(model)].join(' ') };
}

/** The model's part of a plan's script, which has its rows in `d`. */
export function modelInR(model: Model): string {
  const obstacle = obstacleOf(model);
  if (obstacle) return rComment(obstacle);
  const caveats = caveatsOf(model).map((caveat) => rComment(caveat.replace(/^Its column/, 'The column')));
  return [...caveats, codeOf(model, 'd')].join('\n');
}
