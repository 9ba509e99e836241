// The log-rank test, with each site as a stratum.
import { chiSquaredP } from '#shared/analyses/regression/p-values.ts';
import { rounded } from '#shared/model/format.ts';
import { Factor } from '#shared/optim/metric/factor.ts';
import { dot, pick } from '#shared/optim/vectors.ts';
import { allRows } from '#shared/study/levels.ts';
import { EVENT, type Endings } from './grid.ts';

const LEAST_PIVOT = 1e-9;

/** By group: the events less those expected, and then the rows of their covariance. They add across sites. */
export function logRankTerms({ times, kinds }: Endings, codes: Int32Array, groups: number): Float64Array[] {
  const zeros = (): Float64Array => new Float64Array(groups);
  const [atRisk, excess, covariance] = [zeros(), zeros(), Array.from({ length: groups }, zeros)];
  const order = allRows(times.length).sort((a, b) => times[b] - times[a]);
  let events = 0;
  order.forEach((row, at) => {
    atRisk[codes[row]] += 1;
    if (kinds[row] === EVENT) [events, excess[codes[row]]] = [events + 1, excess[codes[row]] + 1];
    if (events === 0 || times[order[at + 1]] === times[row]) return;
    const all = at + 1;
    const spread = (events * (all - events)) / Math.max(1, all - 1);
    atRisk.forEach((some, a) => {
      excess[a] -= (events * some) / all;
      atRisk.forEach(
        (other, b) => (covariance[a][b] += spread * (some / all) * (Number(a === b) - other / all)),
      );
    });
    events = 0;
  });
  return [excess, ...covariance];
}

/** Nothing where no site has two groups at risk at an event. */
export function logRankTest([excess, ...covariance]: Float64Array[]):
  { chiSquared: number; degreesOfFreedom: number; pValue: number } | undefined {
  const [factor, taken] = [new Factor(), new Array<number>()];
  covariance.forEach((row, group) => {
    factor.append(pick(row, [...taken, group]));
    if (factor.pivots[taken.length] > LEAST_PIVOT * Math.max(1, row[group])) taken.push(group);
    else factor.remove(taken.length);
  });
  if (taken.length === 0) return undefined;
  const chiSquared = rounded(dot(pick(excess, taken), factor.solve(pick(excess, taken))));
  return { chiSquared, degreesOfFreedom: taken.length, pValue: chiSquaredP(chiSquared, taken.length) };
}
