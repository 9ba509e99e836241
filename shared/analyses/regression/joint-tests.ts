import type { TermGroup } from '#shared/design/term-groups.ts';
import type { Inference, JointTest } from '#shared/model/model.ts';
import { Factor } from '#shared/optim/metric/factor.ts';
import { dot } from '#shared/optim/vectors.ts';
import { covarianceOf, layoutOf, single, type Information } from './covariance.ts';
import { chiSquaredP, fisherP } from './p-values.ts';

/** Below this share of its variance, an estimate follows from the others, and the statistic would be rounding error. */
const LEAST_PIVOT = 1e-12;

/**
 * For each term of several columns, Wald's test that all its coefficients are 0, in every class.
 * @param blocks the coefficients of each
 * @param residualFreedom given for an F test, as goes with t
 */
export function jointTests(
  groups: readonly TermGroup[],
  blocks: readonly (readonly number[])[],
  information: Information,
  residualFreedom?: number,
): Pick<Inference, 'joint' | 'untested'> {
  const { width } = layoutOf(information);
  const untested: string[] = [];
  const joint = groups.flatMap(({ label, first, names }): JointTest | [] => {
    const places = [...information.columns].filter(
      (j) => j % width >= first && j % width < first + names.length,
    );
    const df = places.length;
    if (df < 2) return [];
    const covariance = covarianceOf(
      information,
      places.map((j) => single(information, j)),
    );
    const factor = new Factor();
    for (const row of covariance) factor.append(row);
    if (!factor.pivots.every((pivot, k) => pivot > LEAST_PIVOT * covariance[k][k])) {
      untested.push(label);
      return [];
    }
    const estimates = Float64Array.from(places, (j) => blocks[Math.floor(j / width)][j % width]);
    const wald = Math.max(0, dot(estimates, factor.solve(estimates.slice())));
    const test = { name: label, degreesOfFreedom: df };
    if (!residualFreedom) return { ...test, statistic: wald, pValue: chiSquaredP(wald, df) };
    return { ...test, statistic: wald / df, pValue: fisherP(wald / df, df, residualFreedom) };
  });
  return { ...(joint.length > 0 && { joint }), ...(untested.length > 0 && { untested }) };
}
