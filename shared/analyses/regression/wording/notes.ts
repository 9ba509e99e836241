import type { Notice } from '#shared/errors.ts';
import { OVERDISPERSION_ADVICE } from '#shared/families/family.ts';
import { FOR_OVERDISPERSION } from '#shared/families/index.ts';
import { isStratified } from '#shared/study/outcome.ts';
import { isUnpenalised } from '#shared/study/study.ts';
import { figure } from '#shared/model/format.ts';
import { counted, listed } from '#shared/wording.ts';
import type { Model } from '#shared/model/model.ts';
import { classNote } from '#shared/model/sets.ts';

/** What a reader of the coefficients must know of classes, strata, weights, robust errors and unpenalised terms. */
export function fitNotes(model: Model): string[] {
  const { study, inference, holdout, classConfusion } = model;
  const { weights, robust, unpenalised = [] } = study;
  const confusion = (holdout?.confusion ?? classConfusion) ? ', but the confusion matrix counts rows' : '';
  return [
    classNote(model),
    isStratified(study) &&
      model.sites.length > 1 &&
      'Each site is a stratum, with a baseline hazard of its own. Tied times follow Efron’s rule.',
    weights && `The fit and its scores are weighted by "${weights}"${confusion}.`,
    study.strata?.length && `Within each site, ${listed(study.strata)} makes further strata.`,
    model.thresholds &&
      `An odds ratio is for a higher class against a lower one, in the order ${model.classNames?.join(' < ')}.`,
    model.theta !== undefined && `θ is ${figure(model.theta)}: the variance of a count is μ + μ²/θ.`,
    inference &&
      (model.clusters
        ? `Standard errors are robust, for ${counted(model.clusters, 'cluster')} of "${study.cluster}".`
        : robust && 'Standard errors are robust (sandwich, HC0).'),
    model.imputation &&
      'The coefficients are pooled over the imputations by Rubin’s rules, and the scores are their means.',
    unpenalised.length > 0 && !isUnpenalised(study) && `Not penalised: ${unpenalised.join(', ')}.`,
  ].filter((note) => typeof note === 'string');
}

/** What a model of a yes or no predicts, or which rows of a survival model had the event. */
export function outcomeNote({ classes, study }: Model): string | undefined {
  if (!classes) return undefined;
  const values =
    classes.positive.length === 1 ? listed(classes.positive) : `one of ${listed(classes.positive)}`;
  return study.event
    ? `A row had the event if "${study.event}" is ${values}.`
    : `The model gives the chance that "${study.target}" is ${values}. A positive coefficient raises it.`;
}

export const CONSTANT_OPENING = 'Constant in all rows, so with nothing to learn from and a coefficient of 0';

/** Under a penalty many coefficients are 0, so one more is no cause for alarm: the blank corners of an image, say. */
export const isMereRemark = ({ study }: Model, warning: string): boolean =>
  !isUnpenalised(study) && warning.startsWith(CONSTANT_OPENING);

/** The model file holds its warnings as plain text. This adds the setting that answers one. */
export const warningsOf = ({ warnings }: Model): Notice[] =>
  warnings.map((message) => ({
    message,
    remedies: message.endsWith(OVERDISPERSION_ADVICE)
      ? [
          { setting: 'loss', value: FOR_OVERDISPERSION },
          { setting: 'robust', value: true },
        ]
      : [],
  }));
