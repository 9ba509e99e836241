// R code for what follows from a fit: subgroups, contrasts, standardised risks and a baseline.
import { writeName } from '#shared/formula/write.ts';
import type { Model } from '#shared/model/model.ts';
import { rColumn, rString, rVector } from '#shared/record/r-text.ts';
import { weightsIn } from '../effects/contrasts.ts';
import { covarianceInR } from './calls.ts';
import { factorOf } from './rows.ts';

function subgroupLines({ study, subgroups = {} }: Model): string[] {
  const effect = writeName(study.effect ?? '');
  return Object.entries(subgroups).flatMap(([column, { order }]) => [
    `d$.level <- ${factorOf(column, order, study)}`,
    `within <- update(fit, . ~ . - ${effect} - ${writeName(column)} + .level + .level:${effect})`,
    'print(tail(coef(summary(within)), nlevels(d$.level)))',
  ]);
}

function contrastLines(model: Model): string[] {
  const names = model.inference?.terms.map(({ name }) => name) ?? [];
  const covariance = `as.matrix(${covarianceInR(model)})[seq_along(k), seq_along(k)]`;
  const estimates = model.randomIntercept ? 'lme4::fixef(fit)' : 'coef(fit)';
  // R's order is the model's only where no site has a term, and none is aliased.
  if (model.study.siteIntercepts || model.byClass) return [];
  return Object.keys(model.contrasts ?? {}).flatMap((text) => {
    const weights = weightsIn(text);
    return [
      `k <- ${rVector(names.map((name) => weights.get(name) ?? 0))}`,
      `print(contrast <- c(estimate = sum(k * ${estimates}), se = sqrt(c(k %*% ${covariance} %*% k))))`,
    ];
  });
}

function riskLines({ study, standardised, features }: Model): string[] {
  if (!standardised) return [];
  const feature = features.find(({ name }) => name === study.effect);
  const values = feature?.type === 'categorical' ? `c(${feature.levels.map(rString).join(', ')})` : '0:1';
  return [
    `print(risks <- sapply(${values}, function(value) {`,
    `  ${rColumn(study.effect!)}[] <- value`,
    '  weighted.mean(predict(fit, d, type = "response"), weights(fit))',
    '}))',
  ];
}

export const effectLines = (model: Model): string[] =>
  model.inference && !model.study.normalizeRows && !model.imputation
    ? [...contrastLines(model), ...riskLines(model), ...subgroupLines(model)]
    : [];
