import gammainc from '@stdlib/math-base-special-gammainc';
import { LEAST_P, rounded } from '#shared/model/format.ts';

/** As a model file holds it: the same on every engine, and never 0. */
export const settledP = (pValue: number): number => Math.max(rounded(pValue), LEAST_P);

export const chiSquaredP = (statistic: number, freedom: number): number =>
  settledP(gammainc(statistic / 2, freedom / 2, true, true));
