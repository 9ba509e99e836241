// Grambsch and Therneau's score test of proportional hazards, as `cox.zph` makes it.
import type { TermGroup } from '#shared/design/term-groups.ts';
import type { ChiSquared, HazardsTest } from '#shared/model/model.ts';
import { Factor } from '#shared/optim/metric/factor.ts';
import { dot } from '#shared/optim/vectors.ts';
import { chiSquaredP } from '../p-values.ts';
import type { SchoenfeldSums } from './schoenfeld.ts';

/** Below this share of a column's information, what its product with time adds is rounding error. */
const LEAST_PIVOT = 1e-11;

/** @param places among the summed columns, those whose effects may change with time */
function scoreTest({ score, information }: SchoenfeldSums, places: number[]): ChiSquared | undefined {
  const entry = (power: number, a: number, b: number): number =>
    information[power][(Math.max(a, b) * (Math.max(a, b) + 1)) / 2 + Math.min(a, b)];
  const terms = [
    ...Array.from(score.keys(), (column) => ({ column, power: 0 })),
    ...places.map((column) => ({ column, power: 1 })),
  ];
  const factor = new Factor();
  for (const [at, { column, power }] of terms.entries()) {
    factor.append(Float64Array.from(terms, (other) => entry(power + other.power, column, other.column)));
    if (!(factor.pivots[at] > LEAST_PIVOT * entry(0, column, column))) return undefined;
  }
  const scores = Float64Array.from(terms, ({ column, power }) => power * score[column]);
  const statistic = Math.max(0, dot(scores, factor.solve(scores.slice())));
  return { degreesOfFreedom: places.length, statistic, pValue: chiSquaredP(statistic, places.length) };
}

/** From the pooled sums over `columns`. A test that the events cannot support is left out. */
export function hazardsTest(
  sums: SchoenfeldSums,
  columns: Int32Array,
  groups: readonly Pick<TermGroup, 'label' | 'first' | 'names'>[],
): HazardsTest {
  const all = [...columns.keys()];
  const terms = groups.flatMap(({ label, first, names }) => {
    const places = all.filter((at) => columns[at] >= first && columns[at] < first + names.length);
    const test = places.length > 0 && scoreTest(sums, places);
    return test ? { name: label, ...test } : [];
  });
  const global = scoreTest(sums, all);
  return { terms, ...(global && { global }) };
}
