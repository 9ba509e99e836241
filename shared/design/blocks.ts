// The solver's vector has a block for each class, or a single block. A block has the terms, then any intercept.
import type { Model, TermInference } from '#shared/model/model.ts';
import { isUnpenalised, type Study } from '#shared/study/study.ts';
import type { Encoding } from './encoding.ts';
import { toOwnUnits, type Coefficients, type Scaling } from './scaling.ts';

type Named = Pick<Encoding, 'terms' | 'classNames'>;

export const blocksOf = ({ classNames }: Pick<Encoding, 'classNames'>): number => classNames?.length ?? 1;

/** Without a penalty, the first class stays at 0 and the others are set against it. */
export const hasReference = (study: Study, encoding: Pick<Encoding, 'classNames'>): boolean =>
  blocksOf(encoding) > 1 && isUnpenalised(study);

/** Each block in the columns' own units. Where no class is the reference, the intercepts sum to 0. */
export function blocksInOwnUnits(
  study: Study,
  design: Named & { scaling: Scaling },
  w: Float64Array,
): Coefficients[] {
  const width = w.length / blocksOf(design);
  const blocks = Array.from({ length: blocksOf(design) }, (_, k) =>
    toOwnUnits(study, design.scaling, w.subarray(k * width, (k + 1) * width)),
  );
  if (blocks.length === 1 || hasReference(study, design)) return blocks;
  const mean = blocks.reduce((sum, { intercept }) => sum + intercept, 0) / blocks.length;
  return blocks.map((block) => ({ ...block, intercept: block.intercept - mean }));
}

/** The blocks as the model file has them, with their standard errors if there are any. */
export function estimatesOf(
  study: Study,
  design: Named,
  blocks: readonly Coefficients[],
  inferred?: readonly TermInference[],
): Pick<
  Model,
  'intercept' | 'coefficients' | 'standardErrors' | 'byClass' | 'classNames' | 'referenceClass'
> {
  const { terms, classNames } = design;
  const named = blocks.map(({ intercept, coefficients }, k) => {
    const own = inferred?.filter((term) => term.class === classNames?.[k]) ?? [];
    const errors = own.slice(Number(study.intercept)).map(({ name, standardError }) => [name, standardError]);
    return {
      intercept,
      coefficients: Object.fromEntries(terms.map((term, j) => [term, coefficients[j]])),
      ...(own.length > 0 && { standardErrors: Object.fromEntries(errors) }),
    };
  });
  if (!classNames) return named[0];
  return {
    intercept: 0,
    coefficients: {},
    byClass: Object.fromEntries(classNames.map((name, k) => [name, named[k]])),
    classNames,
    ...(hasReference(study, design) && { referenceClass: classNames[0] }),
  };
}
