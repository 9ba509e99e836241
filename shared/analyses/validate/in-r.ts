import { formulaText, termTexts } from '#shared/analyses/regression/r/formula.ts';
import { rowLines, siteColumn } from '#shared/analyses/regression/r/rows.ts';
import { matrixLines } from '#shared/analyses/regression/r/script.ts';
import { groupsOf } from '#shared/design/term-groups.ts';
import { FAMILIES } from '#shared/families/index.ts';
import type { Model } from '#shared/model/model.ts';
import { termsOf } from '#shared/model/terms.ts';
import { fitCall } from '#shared/analyses/regression/r/calls.ts';
import { rColumn, rComment, rVector } from '#shared/record/r-text.ts';
import { isUnpenalised } from '#shared/study/study.ts';
import type { Validation } from './result.ts';
import type { ValidationSpec } from './spec.ts';

function measuresInR({ study }: ValidationSpec, { positive, thresholds }: Validation): string[] {
  if (study.event)
    return ['  c(concordance = concordance(y ~ lp + strata(site), reverse = TRUE)$concordance)'];
  const mean = FAMILIES[study.loss].familyInR
    ? '  p <- exp(lp)'
    : `  p <- ${FAMILIES[study.loss].inR}()$linkinv(lp)`;
  if (!positive) return [mean, '  c(observed = mean(y), expected = mean(p), rmse = sqrt(mean((y - p)^2)))'];
  return [
    mean,
    '  c(auc = (mean(rank(lp)[y == 1]) - (sum(y) + 1) / 2) / sum(1 - y), brier = mean((y - p)^2),',
    '    intercept = coef(glm(y ~ 1, binomial, offset = lp))[[1]], slope = coef(glm(y ~ lp, binomial))[[2]],',
    `    netBenefit = sapply(${rVector(thresholds.length > 0 ? thresholds : [0.5])}, function(t) mean((p >= t) * (y - (1 - y) * t / (1 - t)))))`,
  ];
}

function leavingOut(model: Model): string[] {
  const { study, features } = model;
  const formula = formulaText(
    model,
    termTexts(model, groupsOf(features, study)),
    study.intercept || Boolean(study.event),
  );
  const fit = study.event
    ? 'coxph(update(f, ~ . + strata(.site)), d[site != s, ])'
    : fitCall(model, 'f', 'data = d[site != s, ]');
  const lp = study.event ? 'c(model.matrix(f, own)[, -1, drop = FALSE] %*% coef(fit))' : 'predict(fit, own)';
  return [
    `f <- ${formula}`,
    'd$.site <- site',
    'print(validation <- sapply(unique(site), function(s) {',
    `  fit <- ${fit}; own <- d[site == s, ]`,
    `  measures(model.response(model.frame(f, own)), ${lp}, own$.site)`,
    '}))',
  ];
}

function scoring(model: Model): string[] {
  const plain = {
    ...model,
    study: { ...model.study, siteIntercepts: false, randomIntercept: false, cluster: undefined },
  };
  const shift = model.intercept + (model.interceptShift ?? 0);
  return [
    ...matrixLines(
      plain,
      groupsOf(model.features, model.study).filter(({ names }) => names.length > 0),
    ),
    `lp <- ${shift} + c(x %*% ${rVector(termsOf(model).map(({ coefficient }) => coefficient))})`,
    'if (!is.null(model.offset(frame))) lp <- lp + model.offset(frame)',
    'print(validation <- measures(y, lp, site))',
  ];
}

export function validationInR(
  spec: ValidationSpec,
  result: Validation,
  resultOf: (name: string) => unknown,
): string {
  const { study } = spec;
  const model = typeof spec.model === 'string' ? (resultOf(spec.model) as Model) : spec.model;
  if (
    spec.leaveOut &&
    (!isUnpenalised(study) || study.siteIntercepts || study.randomIntercept || study.normalizeRows)
  )
    return rComment('Repeat the model’s own code without each site in turn, and score that site.');
  const score = { name: study.features[0].name, type: 'numeric' as const };
  const classes = result.positive && { positive: result.positive, negative: [] };
  const reading = {
    study: { ...study, siteIntercepts: false, randomIntercept: false, cluster: undefined },
    sites: [],
    features: model?.features ?? [score],
    classes,
  };
  const site =
    (spec.leaveOut || study.event) &&
    siteColumn({ ...reading, sites: result.sites, study: { ...study, siteIntercepts: true } });
  return [
    ...(study.event ? ['library(survival)'] : []),
    ...(site ? [rComment(`The column “${site}” names each row’s site.`)] : []),
    ...rowLines(reading, 'd'),
    `site <- ${site ? `cohort[rownames(d), "${site}"]` : 'rep(1, nrow(d))'}`,
    'measures <- function(y, lp, site) {',
    ...measuresInR(spec, result),
    '}',
    ...(model
      ? (spec.leaveOut ? leavingOut : scoring)(model)
      : [`print(validation <- measures(${rColumn(study.target)}, ${rColumn(score.name)}, site))`]),
  ].join('\n');
}
