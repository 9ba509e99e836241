// The solver's vector has a block for each class, or a single block. A block has the terms, then any intercept.
import { isUnpenalised, type Study } from '#shared/study/study.ts';
import type { Encoding } from './encoding.ts';
import { toOwnUnits, type Coefficients, type Scaling } from './scaling.ts';

export const blocksOf = ({ classNames }: Pick<Encoding, 'classNames'>): number => classNames?.length ?? 1;

/** Without a penalty, the first class stays at 0 and the others are set against it. */
export const hasReference = (study: Study, encoding: Pick<Encoding, 'classNames'>): boolean =>
  blocksOf(encoding) > 1 && isUnpenalised(study);

/** Each block in the columns' own units. Where no class is the reference, the intercepts sum to 0. */
export function blocksInOwnUnits(
  study: Study,
  design: Pick<Encoding, 'classNames'> & { scaling: Scaling },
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
