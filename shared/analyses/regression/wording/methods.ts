// What was run, as a paragraph for a paper.
import { FAMILIES } from '#shared/families/index.ts';
import { USUAL_POWER } from '#shared/families/tweedie.ts';
import { methodTitle } from '#shared/optim/methods/index.ts';
import { openSplines } from '#shared/study/computed.ts';
import { abridged } from '#shared/study/describe.ts';
import { computedTarget, formulaOf, fullFormula } from '#shared/study/formula.ts';
import { hasBaseline } from '#shared/study/outcome.ts';
import { hasBounds } from '#shared/study/study.ts';
import { counted, listed, present } from '#shared/wording.ts';
import { workOf } from './ending.ts';
import { figure } from '#shared/model/format.ts';
import type { Model } from '#shared/model/model.ts';
import { rowFlow } from '#shared/analyses/describe/table-one.ts';

type Sentences = (string | false | null | undefined)[];

export function masking({ study, rounds, newtonSteps, sites, singleLinks }: Model): string {
  if (sites.length === 1) return 'with one site, nothing was sent';
  if (sites.length === 2)
    return `with two sites, each could work out the other’s sums${rounds > 0 ? ' and read its vectors' : ''}`;
  if (rounds === 0) return 'sums were masked';
  // A file that counts no Newton steps is older than masked rounds, whatever its study is filled in with.
  if (!study.roundMasks || newtonSteps === undefined)
    return 'sums were masked, but neighbours read each other’s vectors in every round';
  if (singleLinks === 0) return 'sums and rounds were masked';
  return `sums and rounds were masked, except rounds to ${singleLinks ? counted(singleLinks, 'site') : 'any site'} with one link`;
}

function modelWords(model: Model, isAlone: boolean): Sentences {
  const { study, classes, features, privacy, sites, rows } = model;
  const family = FAMILIES[study.loss];
  const references = features.flatMap((feature) =>
    feature.type === 'categorical' && feature.levels.length > 1 ? `${feature.name}=${feature.levels[0]}` : [],
  );
  const formula = study.formula ? fullFormula(study) : undefined;
  const terms = formula ?? features.map(({ name }) => name).join(', ');
  return [
    `${family.title} of ${computedTarget(study.formula) ?? `"${study.target}"`} was fitted ${isAlone ? 'with p2d2 ' : ''}to ${privacy ? 'about ' : ''}${counted(rows, 'row')}${isAlone ? ` at ${counted(sites.length, 'site')}` : ''}, ${formula ? 'by the formula' : 'on'} ${abridged(terms)}${!formula && !hasBaseline(study) ? ', with no intercept' : ''}.`,
    classes &&
      `The event was a value of ${listed(classes.positive)}${study.event ? ` in "${study.event}"; other rows were right-censored` : ''}.`,
    study.event &&
      `The partial likelihood was stratified by site${study.strata?.length ? ` and by ${listed(study.strata)}` : ''}, with Efron’s rule for tied times.`,
    study.entry && `Each row was at risk from its time in "${study.entry}".`,
    family.loss?.information &&
      `The link was the logarithm${family.takesPower ? `, and the variance power ${study.power ?? USUAL_POWER}` : ''}.`,
    model.theta !== undefined &&
      `θ was estimated by maximum likelihood as ${figure(model.theta)}, from masked sums between fits of the coefficients.`,
    study.randomIntercept &&
      `The site had a normal random intercept. Its variance was estimated by ${family.estimatesVariance ? 'REML' : 'maximum likelihood with Laplace’s approximation'}, from masked sums between fits of the coefficients.`,
    model.thresholds &&
      `The model had proportional odds on cumulative logits, for the classes ${abridged(model.classNames!.join(' < '))}.`,
    model.byClass &&
      model.classNames &&
      `The classes were ${abridged(model.classNames.join(', '))}, ${model.referenceClass === undefined ? 'each with coefficients of its own' : `with ${model.referenceClass} as the reference`}.`,
    study.exposure !== null && `The logarithm of "${study.exposure}" was an offset.`,
    study.weights && `Rows were weighted by "${study.weights}".`,
    study.siteIntercepts &&
      'Each site had a fixed intercept of its own; the one reported is their mean by rows.',
    ...(study.merge ?? []).map(
      ({ column, levels }) => `The levels ${listed(levels)} of "${column}" were merged.`,
    ),
    references.length > 0 && `Reference levels: ${abridged(references.join(', '))}.`,
    openSplines(formulaOf(study.formula, [])).length > 0 &&
      'Spline knots that the formula leaves open were placed at approximate pooled quantiles.',
  ];
}

function rowWords({ study, description, holdout, imputation }: Model): Sentences {
  return [
    imputation
      ? `Missing cells of ${listed(Object.keys(imputation.missing))} were imputed ${counted(imputation.imputations, 'time')} by chained equations, with Bayesian linear, logistic and multinomial models of the pooled rows on the other columns and the outcome${study.event ? ' (the event and the site’s Nelson–Aalen hazard)' : ''}. The fits took Newton steps and were pooled by Rubin’s rules, with Barnard and Rubin’s degrees of freedom. Rows without an outcome were dropped.`
      : study.missing === 'mean'
        ? 'A missing number was replaced by its column’s pooled mean, and rows with any other missing cell were dropped.'
        : 'Rows with a missing cell were dropped.',
    description && rowFlow(description),
    study.normalizeRows && 'Each row was scaled to unit length.',
    holdout &&
      `A stratified share of ${study.holdout} of each site’s rows (${counted(holdout.rows, 'row')}, seed ${study.seed}) was held out for evaluation.`,
  ];
}

function penaltyWords({ study, l1, crossValidation }: Model): Sentences {
  const parts = [l1 > 0 && `${figure(l1)} × ‖w‖₁`, study.l2 > 0 && `${figure(study.l2)} × ‖w‖²/2`].filter(
    Boolean,
  );
  const kind = parts.length === 2 ? 'elastic-net' : l1 > 0 ? 'lasso' : 'ridge';
  const exempt = study.unpenalised?.length ? `, except for ${listed(study.unpenalised)}` : '';
  const folds = study.crossValidation?.folds;
  return [
    parts.length > 0 &&
      `The ${kind} penalty ${parts.join(' + ')} was added to the mean loss, on ${study.standardize ? 'columns standardised over all sites' : 'columns in their own units'}${exempt}.`,
    crossValidation &&
      `The lasso strength was chosen among ${crossValidation.strengths.length} by ${folds === 'sites' ? 'leave-one-site-out' : `${crossValidation.folds}-fold`} cross-validation, as ${study.crossValidation?.rule === '1se' ? 'the largest within one standard error of' : 'the one with'} the least mean deviance.`,
    hasBounds(study) && `Coefficients were bounded from ${study.lower ?? '−∞'} to ${study.upper ?? '∞'}.`,
  ];
}

function fittingWords(model: Model, isAlone: boolean): Sentences {
  const { study, privacy, converged, rounds } = model;
  if (privacy) {
    const against = privacy.colluders
      ? `, against up to ${counted(privacy.colluders, 'colluding peer')}`
      : '';
    return [
      `Rows stayed at their sites, and the fit was differentially private for each row (ε = ${privacy.epsilon}, δ = ${privacy.delta}${against}).`,
      `It took ${workOf(model)} on clipped values with Gaussian noise, so it only approximates the fit to the pooled rows.`,
    ];
  }
  const method = rounds > 0 ? `The fit (${methodTitle(study.method)})` : 'The fit';
  return [
    `Rows stayed at their sites; ${masking(model)}. Differential privacy was not used.`,
    (study.minCount ?? 0) > 1 && `A minimum count of ${study.minCount} rows applied to each term and class.`,
    converged
      ? `${isAlone ? `${method} took ${workOf(model)} to meet` : 'The fit met'} the optimality conditions of the pooled rows, at a tolerance of ${study.tolerance}.`
      : `${method} did NOT converge in ${workOf(model)}.`,
  ];
}

function inferenceWords(model: Model): Sentences {
  const { study, inference, heterogeneity, description, training, proportionalHazards } = model;
  const errors = model.clusters
    ? `robust (sandwich, HC0) for ${counted(model.clusters, 'cluster')} of "${study.cluster}"`
    : study.robust
      ? 'robust (sandwich, HC0)'
      : 'model-based';
  const distribution = inference?.distribution === 't' ? 't distribution' : 'normal distribution';
  return [
    inference
      ? `Standard errors are ${errors}, with 95% Wald intervals and two-sided p-values from the ${distribution}, not adjusted for multiple tests.`
      : 'No standard errors are given.',
    Boolean(inference?.joint?.length) && 'Terms of several columns were tested by joint Wald tests.',
    training?.concordance !== undefined && 'Concordance is Harrell’s C over pairs of rows within sites.',
    proportionalHazards &&
      'Proportional hazards were assessed by score tests on Schoenfeld residuals, against each site’s own Kaplan–Meier transform of time, centred within the site.',
    heterogeneity &&
      'Heterogeneity was assessed by Cochran’s Q and I², over unpenalised fits at each site, or one Newton step from the pooled fit where a site’s outcomes were separated.',
    Object.values(heterogeneity ?? {}).some(({ prediction }) => prediction) &&
      'τ² is DerSimonian and Laird’s, and prediction intervals use t with two degrees of freedom fewer than the sites.',
    model.subgroups &&
      `The effect of "${study.effect}" in subgroups came from one model for each column, with their interaction and its Wald test.`,
    model.standardised &&
      `Risks with and without "${study.effect}" were standardised to the fitted rows, with intervals by the delta method.`,
    model.baseline && 'Absolute risks use a baseline hazard pooled over the sites, on a grid of times.',
    description &&
      `In Table 1, quartiles are approximate${description.minimum > 0 ? `, and counts from 1 to ${description.minimum - 1} are withheld` : ''}.`,
  ];
}

/** @param isAlone false in a plan, whose methods name the program and the sites once, and leave out each fit's work */
export const methodSentences = (model: Model, isAlone: boolean): string[] =>
  present(
    [modelWords, rowWords, penaltyWords, fittingWords, inferenceWords].flatMap((words) =>
      words(model, isAlone),
    ),
  );

export const methodsOf = (model: Model): string => methodSentences(model, true).join(' ');
