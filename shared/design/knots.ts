import { InputError } from '#shared/errors.ts';
import type { Knots } from '#shared/formula/spline.ts';
import type { Network } from '#shared/network/network.ts';
import { openSplines, splinesIn } from '#shared/study/computed.ts';
import { formulaOf } from '#shared/study/formula.ts';
import type { Study } from '#shared/study/study.ts';
import type { Cells } from './cells.ts';
import { pooledQuantiles } from './quantiles.ts';

/**
 * Each spline's knots, by its label. Those that the formula leaves open are pooled quantiles of the fitted rows, as
 * in R. The boundary stands the minimum count in from each end, since the least and greatest value are one row's.
 */
export async function agreeOnKnots(
  network: Network,
  study: Study,
  fitted: Cells,
  minCount: number,
): Promise<Record<string, Knots> | undefined> {
  const formula = formulaOf(study.formula, []);
  const [splines, open] = [splinesIn(formula), openSplines(formula)];
  if (splines.length === 0) return undefined;
  const requests = open.map((spline) => {
    const { knots, boundary } = spline.request;
    const valueAt = fitted.valuesOf(spline);
    const [low, high] = boundary ?? [-Infinity, Infinity];
    const values = Float64Array.from(fitted.tableRows, (_, i) => valueAt(i));
    const ranks = (count: number): number[] => {
      const inner = typeof knots === 'number' ? knots : 0;
      const end = Math.min(Math.max(0, minCount - 1), (count - 1) / 2);
      const between = Array.from({ length: inner }, (_, k) => ((k + 1) * (count - 1)) / (inner + 1));
      return boundary ? between : [end, ...between, count - 1 - end];
    };
    return { values: values.filter((value) => value >= low && value <= high), ranks };
  });
  const quantiles = open.length > 0 ? await pooledQuantiles(network, requests, minCount) : [];

  const entries = splines.map((spline): [string, Knots] => {
    const { knots, boundary } = spline.request;
    const found = [...(quantiles[open.indexOf(spline)] ?? [])];
    const [low, high] = boundary ?? [found.shift() ?? NaN, found.pop() ?? NaN];
    const all = [low, ...(typeof knots === 'number' ? found : knots), high];
    if (all.every((knot, k) => k === 0 || knot > all[k - 1])) return [spline.label, all];
    const advice =
      typeof knots === 'number' ? 'The column has too few distinct values: lower df' : 'Move them inward';
    throw InputError.remedied(
      `The knots of ${spline.label} do not rise: with the boundary they are ${all.join(', ')}. ${advice}, or give knots and Boundary.knots.`,
      { setting: 'formula' },
    );
  });
  return Object.fromEntries(entries);
}
