import { dlAdmm } from './dl-admm.ts';
import { extra } from './extra.ts';
import { nids } from './nids.ts';
import { p2d2Plain } from './p2d2.ts';
import { pgExtra } from './pg-extra.ts';

/** The methods that run with fixed steps from start to end, as in their papers. */
export const PUBLISHED_METHODS = {
  'p2d2-plain': p2d2Plain,
  extra,
  'pg-extra': pgExtra,
  'dl-admm': dlAdmm,
  nids,
};

/** The methods that need no steps from the user. */
const SELF_TUNING = { p2d2: 'P2D2, self-tuning', newton: 'Newton steps' };

export type MethodName = keyof typeof SELF_TUNING | keyof typeof PUBLISHED_METHODS;
export const METHOD_NAMES = Object.keys({ ...SELF_TUNING, ...PUBLISHED_METHODS }) as MethodName[];

export const isPublished = (name: string): name is keyof typeof PUBLISHED_METHODS =>
  name in PUBLISHED_METHODS;

export function methodTitle(name: MethodName): string {
  return isPublished(name) ? PUBLISHED_METHODS[name].title : SELF_TUNING[name];
}
