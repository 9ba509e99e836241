import { FAMILIES, FAMILY_NAMES } from '#shared/families/index.ts';

export const LOSS_NAMES = FAMILY_NAMES;
/** Each family's loss of one row. */
export const LOSSES = Object.fromEntries(
  FAMILY_NAMES.map((name) => [name, { name, ...FAMILIES[name].clipping.loss }]),
);
