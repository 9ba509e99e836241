import type { Notice } from '#shared/errors.ts';
import { ROBUST_ADVICE } from '#shared/families/family.ts';
import { isUnpenalised } from '#shared/study/study.ts';
import type { Model } from './model.ts';
import { classNote } from './sets.ts';

/** What a reader of the coefficients must know of classes, weights, robust errors and spared terms. */
export function fitNotes(model: Model): string[] {
  const { study, inference, holdout, classConfusion } = model;
  const { weights, robust, unpenalised = [] } = study;
  const confusion = (holdout?.confusion ?? classConfusion) ? ', but the confusion matrix counts rows' : '';
  return [
    classNote(model),
    weights && `The fit and its scores are weighted by "${weights}"${confusion}.`,
    robust && inference && 'Standard errors are robust (sandwich, HC0).',
    unpenalised.length > 0 && !isUnpenalised(study) && `The penalty spares ${unpenalised.join(', ')}.`,
  ].filter((note) => typeof note === 'string');
}

/** The model file holds its warnings as plain text. This adds the setting that answers one. */
export const warningsOf = ({ warnings }: Model): Notice[] =>
  warnings.map((message) => ({
    message,
    remedies: message.endsWith(ROBUST_ADVICE) ? [{ setting: 'robust', value: true }] : [],
  }));
