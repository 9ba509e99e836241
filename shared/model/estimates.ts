import { blockNames, hasReference, type Classes } from '#shared/design/blocks.ts';
import type { Encoding } from '#shared/design/encoding.ts';
import type { Coefficients } from '#shared/design/scaling.ts';
import type { Study } from '#shared/study/study.ts';
import type { Model, TermInference } from './model.ts';

/** The blocks as the model file has them, with their standard errors if there are any. */
export function estimatesOf(
  study: Study,
  design: Pick<Encoding, 'terms'> & Classes,
  blocks: readonly Coefficients[],
  inferred?: readonly TermInference[],
): Pick<
  Model,
  'intercept' | 'coefficients' | 'standardErrors' | 'byClass' | 'classNames' | 'referenceClass' | 'thresholds'
> {
  const [{ terms }, classNames] = [design, blockNames(design)];
  const named = blocks.map(({ intercept, coefficients }, k) => {
    const own = inferred?.filter((term) => term.class === classNames?.[k]) ?? [];
    const errors = own
      .slice(Number(study.intercept && !design.isOrdered))
      .map(({ name, standardError }) => [name, standardError]);
    return {
      intercept,
      coefficients: Object.fromEntries(terms.map((term, j) => [term, coefficients[j]])),
      ...(own.length > 0 && { standardErrors: Object.fromEntries(errors) }),
    };
  });
  if (design.isOrdered)
    return { ...named[0], intercept: 0, thresholds: blocks[0].thresholds, classNames: design.classNames };
  if (!classNames) return named[0];
  return {
    intercept: 0,
    coefficients: {},
    byClass: Object.fromEntries(classNames.map((name, k) => [name, named[k]])),
    classNames,
    ...(hasReference(study, design) && { referenceClass: classNames[0] }),
  };
}
