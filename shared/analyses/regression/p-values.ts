import betainc from '@stdlib/math-base-special-betainc';
import erfc from '@stdlib/math-base-special-erfc';
import gammainc from '@stdlib/math-base-special-gammainc';
import tCdf from '@stdlib/stats-base-dists-t-cdf';
import { LEAST_P, rounded } from '#shared/model/format.ts';

/** As a model file holds it: the same on every engine, and never 0. */
export const settledP = (pValue: number): number => Math.max(rounded(pValue), LEAST_P);

/** Of Student's t, or without degrees of freedom of the normal. */
export function twoSidedP(statistic: number, freedom?: number): number {
  const distance = Math.abs(statistic);
  return settledP(freedom === undefined ? erfc(distance / Math.SQRT2) : 2 * tCdf(-distance, freedom));
}

export const chiSquaredP = (statistic: number, freedom: number): number =>
  settledP(gammainc(statistic / 2, freedom / 2, true, true));

export const fisherP = (statistic: number, freedom: number, residualFreedom: number): number =>
  settledP(
    betainc(
      residualFreedom / (residualFreedom + freedom * statistic),
      residualFreedom / 2,
      freedom / 2,
      true,
      false,
    ),
  );
