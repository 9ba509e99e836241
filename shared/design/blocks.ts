// The solver's vector has a block for each class, or a single block. A block has the terms, then any intercept, then any gaps between thresholds.
import { isUnpenalised, type Study } from '#shared/study/study.ts';
import type { Encoding } from './encoding.ts';
import { toOwnUnits, type Coefficients, type Scaling } from './scaling.ts';

export type Classes = Pick<Encoding, 'classNames' | 'isOrdered'>;

/** The classes that have a block each. */
export const blockNames = ({ classNames, isOrdered }: Classes): string[] | undefined =>
  isOrdered ? undefined : classNames;

export const blocksOf = (classes: Classes): number => blockNames(classes)?.length ?? 1;

/** Without a penalty, the first class stays at 0 and the others are set against it. */
export const hasReference = (study: Study, encoding: Classes): boolean =>
  blocksOf(encoding) > 1 && isUnpenalised(study);

/** Each block in the columns' own units. Where no class is the reference, the intercepts sum to 0. */
export function blocksInOwnUnits(
  study: Study,
  design: Classes & { scaling: Scaling },
  w: Float64Array,
): Coefficients[] {
  const width = w.length / blocksOf(design);
  const blocks = Array.from({ length: blocksOf(design) }, (_, k) =>
    toOwnUnits(study, design.scaling, w.subarray(k * width, (k + 1) * width)),
  );
  if (design.isOrdered) {
    const thresholds = [-blocks[0].intercept];
    for (const gap of w.subarray(design.scaling.scales.length + 1)) thresholds.push(thresholds.at(-1)! + gap);
    return [{ ...blocks[0], thresholds }];
  }
  if (blocks.length === 1 || hasReference(study, design)) return blocks;
  const mean = blocks.reduce((sum, { intercept }) => sum + intercept, 0) / blocks.length;
  return blocks.map((block) => ({ ...block, intercept: block.intercept - mean }));
}
