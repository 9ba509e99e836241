import type { Method } from './method.ts';
import { pgExtra } from './pg-extra.ts';

/** EXTRA (Shi, Ling, Wu and Yin, 2015) is PG-EXTRA where R = 0, and is defined only there. */
export const extra: Method = { ...pgExtra, title: 'EXTRA', proximal: false };
