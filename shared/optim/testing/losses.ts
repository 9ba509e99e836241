import { FAMILIES, FAMILY_NAMES } from '#shared/families/index.ts';
import { clippingOf } from '#shared/families/family.ts';

export const LOSS_NAMES = FAMILY_NAMES.filter((name) => FAMILIES[name].clipping);
/** Each family's loss of one row. */
export const LOSSES = Object.fromEntries(
  LOSS_NAMES.map((name) => [name, { name, ...clippingOf(FAMILIES[name]).loss }]),
);
