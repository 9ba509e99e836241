import { dlAdmm } from './dl-admm.ts';
import { extra } from './extra.ts';
import { p2d2Plain } from './p2d2.ts';
import { pgExtra } from './pg-extra.ts';

/** The methods that run with fixed steps from start to end, as in their papers. */
export const PUBLISHED_METHODS = { 'p2d2-plain': p2d2Plain, extra, 'pg-extra': pgExtra, 'dl-admm': dlAdmm };

/** `p2d2`, the default, runs the step of `p2d2-plain` in stages, in a metric that the agents share. */
export type MethodName = 'p2d2' | keyof typeof PUBLISHED_METHODS;
export const METHOD_NAMES = ['p2d2', ...Object.keys(PUBLISHED_METHODS)] as MethodName[];

export function methodTitle(name: MethodName): string {
  return name === 'p2d2' ? 'P2D2 in a shared metric' : PUBLISHED_METHODS[name].title;
}
