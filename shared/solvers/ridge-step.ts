import { FINE, rangeOf } from '#shared/masking/fixed-point.ts';
import { shareOf } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import { Factor } from '#shared/optim/metric/factor.ts';
import { addScaled, dot, isWithin, pick } from '#shared/optim/vectors.ts';
import type { Problem } from './problem.ts';
import type { Survey } from './survey.ts';
import { UNRIDGED_CURVATURE } from '#shared/release/declared/fit.ts';

/** Up to this many coordinates, the Hessian itself is light enough. */
const WIDE = 256;
/** The step is worth taking if no more than this share of them lack a ridge. */
const MOST_BARE = 1 / 16;
const LEAST_PIVOT = 1e-8;

/**
 * Where a Newton step would lead if only the ridge curved the coordinates that have one. The loss curves them
 * further, so the true step is shorter. It takes the Hessian's columns for the other coordinates alone, such as the
 * intercepts. Nothing unless the problem is wide and smooth.
 */
export async function ridgeStep(gate: Gate, problem: Problem, at: Survey): Promise<Float64Array | undefined> {
  const { cost, live, penalty, units, residualUnit, predictorUnit } = problem;
  const { ridge } = cost.terms;
  const bare = live.filter((j) => ridge[j] === 0);
  const hasKink = (j: number): boolean =>
    penalty.kink(j, -Infinity, 1) < Infinity || penalty.kink(j, Infinity, -1) > -Infinity;
  if (live.length <= WIDE || bare.length > MOST_BARE * live.length || live.some(hasKink)) return undefined;

  const hessian = cost.hessian(at.predictors);
  const unitOf = (a: number, b: number): number => (units[a] * units[b] * residualUnit) / predictorUnit;
  const own = Array.from(bare, (a) => {
    const column = new Float64Array(units.length);
    hessian.column(a, column);
    return column.map((entry, b) => entry / unitOf(a, b));
  });
  const hasOverflowed = !own.every((column) => isWithin(column, rangeOf(FINE, gate.seat.graph.size)));
  const [[overflows], ...totals] = await gate.sum(UNRIDGED_CURVATURE, [
    shareOf(gate, [Number(hasOverflowed)]),
    ...own.map((column) => shareOf(gate, hasOverflowed ? column.fill(0) : column, FINE)),
  ]);
  const columns = totals.map((total, i) => total.map((entry, b) => entry * unitOf(bare[i], b)));
  const factor = new Factor();
  for (const column of columns) factor.append(pick(column, bare));
  if (overflows > 0 || !factor.pivots.every((pivot, i) => pivot > LEAST_PIVOT * columns[i][bare[i]]))
    return undefined;

  // Block elimination: the slopes that are left once the bare coordinates have settled, then those coordinates.
  const slopes = at.gradient.slice();
  factor.solve(pick(at.gradient, bare)).forEach((by, i) => addScaled(slopes, -by, columns[i]));
  const step = new Float64Array(units.length);
  for (const j of live) if (ridge[j] > 0) step[j] = -slopes[j] / ridge[j];
  const rest = Float64Array.from(bare, (j, i) => -at.gradient[j] - dot(columns[i], step));
  factor.solve(rest).forEach((by, i) => (step[bare[i]] = by));
  return at.w.map((value, j) => value + step[j]);
}
