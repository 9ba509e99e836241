import { matchKey } from '#shared/data/table.ts';
import type { Notice } from '#shared/errors.ts';
import { isPublished, methodTitle, PUBLISHED_METHODS } from '#shared/optim/methods/index.ts';
import { listed, present } from '#shared/wording.ts';
import { isUnpenalised, type Study } from './study.ts';

/**
 * Tells of choices that the rest of the study leaves with no effect.
 * @param named columns that the user chose as features or as categories, and did not ask to ignore
 */
export function idleOptions(study: Study, named: readonly string[]): Notice[] {
  const { method, mu, alpha, features, unpenalised = [] } = study;
  const used = new Set(features.map(({ name }) => matchKey(name)));
  const unused = [...new Set(named)].filter((name) => !used.has(matchKey(name)));
  const messages = present([
    unused.length > 0 &&
      `Left out ${listed(unused)}: not among the model’s features. To use a column, put it in the formula or the features.`,
    !isPublished(method) &&
      (mu ?? alpha) !== null &&
      `The steps μ and α have no effect: they are for a published method, such as p2d2-plain, and ${method} sets its own.`,
    isPublished(method) &&
      !PUBLISHED_METHODS[method].hasAlpha &&
      alpha !== null &&
      `The step α has no effect: ${methodTitle(method)} has μ only.`,
    study.cluster &&
      !isUnpenalised(study) &&
      'The cluster has no effect: a penalised fit has no standard errors, and folds are drawn by row.',
    unpenalised.length > 0 &&
      isUnpenalised(study) &&
      'There is no penalty, so every term is already unpenalised.',
  ]);
  return messages.map((message) => ({ message }));
}
