// The R code that is particular to a Cox model.
import type { Model } from '#shared/model/model.ts';
import { siteColumn } from './rows.ts';
import { rColumn } from '#shared/record/r-text.ts';

export const strataOf = (model: Model): string[] =>
  [siteColumn(model) ?? [], model.study.strata ?? []].flat();

/** Readies `x` and `y` for glmnet, whose stratified solver stops short on raw columns and at its own limits. */
export function coxnetLines(model: Model): string[] {
  const [strata, { entry }] = [strataOf(model).map(rColumn), model.study];
  return [
    ...(entry ? [] : ['y[, 1] <- rank(y[, 1])  # only the order counts, and glmnet takes no time of 0']),
    ...(strata.length > 0
      ? [`y <- glmnet::stratifySurv(y, ${strata.length > 1 ? `paste(${strata.join(', ')})` : strata[0]})`]
      : []),
    ...(strata.length > 0 || entry
      ? ['x <- scale(x, scale = FALSE)', 'glmnet::glmnet.control(epsnr = 1e-15, mxitnr = 500)']
      : []),
  ];
}

/** The test of proportional hazards, on the same scale of time. With one stratum that is R's default. */
export function zphLines(model: Model): string[] {
  const [strata, time] = [strataOf(model).map(rColumn), model.study.entry ? 2 : 1];
  if (!model.proportionalHazards?.global) return [];
  if (strata.length === 0) return ['cox.zph(fit)'];
  return [
    'km <- function(i) {  # the Kaplan-Meier scale of one stratum, centred on its events',
    '  if (length(i) == 0) return(i)',
    '  y <- fit$y[i]; s <- survfit(y ~ 1)',
    `  g <- 1 - c(1, s$surv)[findInterval(y[, ${time}], s$time, left.open = TRUE) + 1]`,
    `  g - sum(g * y[, ${time + 1}]) / max(1, sum(y[, ${time + 1}]))`,
    '}',
    `cox.zph(fit, function(t) ave(seq_along(t), ${strata.join(', ')}, FUN = km))`,
  ];
}
