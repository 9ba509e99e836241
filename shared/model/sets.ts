// A model as one or several sets of coefficients. Each set reads as a model, so tables and charts need know no more.
import type { Model } from './model.ts';

export interface CoefficientSet extends Model {
  /** Absent from a model's only set. */
  of?: { className: string; title: string };
}

/** A set for each linear predictor, that of a reference class included. */
export function predictorsOf(model: Model): CoefficientSet[] {
  const { byClass, classNames = [], referenceClass, inference, study } = model;
  if (!byClass) return [model];
  const against = referenceClass === undefined ? '' : ` against ${referenceClass}`;
  return classNames.map((className) => ({
    ...model,
    ...byClass[className],
    inference: inference && {
      ...inference,
      terms: inference.terms.filter((term) => term.class === className),
    },
    of: { className, title: `${study.target}: ${className}${against}` },
  }));
}

/** The sets that were estimated: a reference class has only zeros. */
export const setsOf = (model: Model): CoefficientSet[] =>
  predictorsOf(model).filter(({ of }) => !of || of.className !== model.referenceClass);

/** How to read a class's coefficients. */
export function classNote({ byClass, referenceClass }: Model): string | undefined {
  if (!byClass) return undefined;
  return referenceClass === undefined
    ? 'Each class has coefficients of its own, and only differences between classes bear on the probabilities.'
    : `Each class is set against the reference class, ${referenceClass}.`;
}
