// The R call that fits an unpenalised model other than Cox's, and the covariance that goes with it.
import { FAMILIES } from '#shared/families/index.ts';
import { writeName } from '#shared/formula/write.ts';
import type { Model } from '#shared/model/model.ts';
import { rCall, rColumn, rVector } from '#shared/record/r-text.ts';
import { isRobust } from '#shared/study/study.ts';
import { siteColumn } from './rows.ts';

type Arguments = (string | false | null)[];

export const familyInR = ({ study, theta }: Pick<Model, 'study' | 'theta'>): string =>
  FAMILIES[study.loss].familyInR?.({ ...study, theta }) ?? `${FAMILIES[study.loss].inR}()`;

const TIGHT = 'control = list(epsilon = 1e-12, maxit = 100)';

export function fitCall(model: Model, ...args: Arguments): string {
  const { inR, perClass, ordered, estimatesTheta } = FAMILIES[model.study.loss];
  const family = `family = ${familyInR(model).replace(/\(\)$/, '')}`;
  if (model.study.randomIntercept) {
    const control = 'control = lme4::glmerControl("bobyqa", tolPwrss = 1e-12)';
    if (inR === 'gaussian') return rCall('lme4::lmer', ...args);
    return estimatesTheta ? rCall('lme4::glmer.nb', ...args) : rCall('lme4::glmer', ...args, family, control);
  }
  if (inR === 'gaussian') return rCall('lm', ...args);
  if (estimatesTheta) return rCall('MASS::glm.nb', ...args, TIGHT.replace('list', 'glm.control'));
  if (ordered)
    return rCall('MASS::polr', ...args, 'Hess = TRUE, control = list(reltol = 1e-15, maxit = 1e4)');
  if (perClass)
    return rCall(
      'nnet::multinom',
      ...args,
      'reltol = 1e-16, maxit = 1e4, MaxNWts = 1e6',
      'Hess = TRUE, model = TRUE, trace = FALSE',
    );
  return rCall('glm', ...args, family, TIGHT);
}

/** A cluster lies within a site, so that two sites may use the same names. */
export function clusterInR(model: Model): string | undefined {
  const columns = [siteColumn(model) ?? [], model.study.cluster ?? []].flat();
  return model.study.cluster ? `paste(${columns.map(rColumn).join(', ')})` : undefined;
}

export function covarianceInR(model: Model): string {
  const cluster = clusterInR(model);
  if (!isRobust(model.study) || model.study.event) return 'vcov(fit)';
  return cluster ? `sandwich::vcovCL(fit, cluster = ${cluster}, type = "HC0")` : 'sandwich::sandwich(fit)';
}

/** Runs the lines of a fit on each completed table. mice draws other values, so its results differ by chance. */
export function imputedLines(model: Model, fit: readonly string[]): string[] {
  const { study, imputation } = model;
  const site = siteColumn(model);
  const idle = [
    site,
    study.cluster,
    study.entry,
    study.event && study.target,
    ...(study.strata ?? []),
  ].filter((name) => typeof name === 'string');
  const hazard = `mice::nelsonaalen(part, ${writeName(study.target)}, ${writeName(study.event ?? '')})`;
  return [
    ...(study.event
      ? [
          `d$.hazard <- unsplit(lapply(split(d, ${site ? rColumn(site) : 1}), function(part) ${hazard}), ${site ? rColumn(site) : 'rep(1, nrow(d))'})`,
        ]
      : []),
    'uses <- mice::make.predictorMatrix(d)',
    ...(idle.length > 0 ? [`uses[, ${rVector(idle)}] <- 0`] : []),
    `imputed <- ${rCall('mice::mice', 'd', `m = ${imputation!.imputations}, maxit = 10, predictorMatrix = uses`, 'defaultMethod = c("norm", "logreg", "polyreg", "polr")', 'seed = 1, printFlag = FALSE')}`,
    'fits <- lapply(mice::complete(imputed, "all"), function(d) {',
    ...fit.map((line) => line.replace(/^/gm, '  ')),
    '  fit',
    '})',
    'summary(mice::pool(fits))',
  ];
}
