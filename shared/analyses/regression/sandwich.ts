import { FINE, rangeOf } from '#shared/masking/fixed-point.ts';
import { shareOf } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import { unpackTriangle } from '#shared/optim/metric/dense.ts';
import { isWithin, pick } from '#shared/optim/vectors.ts';
import type { Problem } from '#shared/solvers/problem.ts';
import { SCORE_PRODUCTS } from '#shared/analyses/regression/releases.ts';

/**
 * The middle of the sandwich (HC0), by one masked sum: the mean product of the rows' scores on the live coordinates.
 * Nothing if it is too large to sum.
 * @param meanLoss a row's pooled deviance, by which the sum keeps its digits however close the fit
 */
export async function pooledMeat(
  gate: Gate,
  { cost, live, units, residualUnit, predictorUnit }: Problem,
  predictors: Float64Array,
  meanLoss: number,
): Promise<Float64Array[] | undefined> {
  const sizes = pick(units, live).map((size) => size * Math.sqrt((meanLoss * residualUnit) / predictorUnit));
  const own = cost.scoreProducts(predictors, live);
  for (let a = 0, at = 0; a < sizes.length; a++) {
    for (let b = 0; b <= a; b++) own[at++] /= sizes[a] * sizes[b];
  }
  const hasOverflow = !isWithin(own, rangeOf(FINE, gate.seat.graph.size));
  const [total, [overflows]] = await gate.sum(SCORE_PRODUCTS, [
    shareOf(gate, hasOverflow ? own.fill(0) : own, FINE),
    shareOf(gate, [Number(hasOverflow)]),
  ]);
  if (overflows > 0) return undefined;
  return unpackTriangle(total, sizes.length).map((row, a) => row.map((sum, b) => sum * sizes[a] * sizes[b]));
}
