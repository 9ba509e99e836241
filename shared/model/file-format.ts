import { groupsOf } from '#shared/design/term-groups.ts';
import type { Model } from './model.ts';

type Contents = Omit<Model, 'format'>;

/**
 * A reader of format 1 passes over the fields that it does not know. Each line is something in a model that would
 * then make its predictions wrong. What only informs, such as a new statistic, needs no line.
 */
const BEYOND_FORMAT_1: Record<string, (model: Contents) => boolean> = {
  'values are cut to a range': ({ features, coefficients }) =>
    features.some(
      (feature) => feature.type === 'numeric' && feature.range && coefficients[feature.name] !== 0,
    ),
  'levels are merged': ({ study }) => Boolean(study.merge?.length),
  'each class has coefficients': ({ byClass }) => Boolean(byClass),
  'risks are relative': ({ meanPredictor }) => meanPredictor !== undefined,
  'terms come from a formula': ({ study }) => Boolean(study.formula),
};

/** The same for a reader of format 2. */
const BEYOND_FORMAT_2: Record<string, (model: Contents) => boolean> = {
  'columns are derived': ({ cohort, study }) => Boolean(cohort?.derive.length || study.inline),
  'classes have thresholds': ({ thresholds }) => thresholds !== undefined,
  'the intercept is shifted': ({ interceptShift }) => interceptShift !== undefined,
  'a condition has two terms': ({ features, study }) =>
    study.formula !== null &&
    groupsOf(features, study).some(({ parts }) => parts.some(({ isSplit }) => isSplit)),
};

/** The model under the oldest format whose readers predict rightly from it. */
export function withFormat(model: Contents): Model {
  const has = (table: typeof BEYOND_FORMAT_1): boolean => Object.values(table).some((holds) => holds(model));
  const format = has(BEYOND_FORMAT_2) ? 3 : has(BEYOND_FORMAT_1) ? 2 : 1;
  // The format comes first in the file, and replaces any that the model had.
  return Object.assign({ format }, model, { format } as const);
}
