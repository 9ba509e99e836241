// The R code that is particular to a Cox model.
import type { Model } from '#shared/model/model.ts';
import { siteColumn } from './rows.ts';
import { rColumn } from '#shared/record/r-text.ts';

/** Readies `x` and `y` for glmnet, whose stratified solver stops short on raw columns and at its own limits. */
export function coxnetLines(model: Model): string[] {
  const site = siteColumn(model);
  return [
    'y[, 1] <- rank(y[, 1])  # only the order counts, and glmnet takes no time of 0',
    ...(site
      ? [
          `y <- glmnet::stratifySurv(y, ${rColumn(site)})`,
          'x <- scale(x, scale = FALSE)',
          'glmnet::glmnet.control(epsnr = 1e-15, mxitnr = 500)',
        ]
      : []),
  ];
}

/** The test of proportional hazards, on the same scale of time. With one site that is R's default. */
export function zphLines(model: Model): string[] {
  const site = siteColumn(model);
  if (!model.proportionalHazards?.global) return [];
  if (!site) return ['cox.zph(fit)'];
  return [
    'km <- function(i) {  # the Kaplan-Meier scale of one site, centred on its events',
    '  y <- fit$y[i]; s <- survfit(y ~ 1)',
    '  g <- 1 - c(1, s$surv)[findInterval(y[, 1], s$time, left.open = TRUE) + 1]',
    '  g - sum(g * y[, 2]) / max(1, sum(y[, 2]))',
    '}',
    `cox.zph(fit, function(t) ave(seq_along(t), ${rColumn(site)}, FUN = km))`,
  ];
}
