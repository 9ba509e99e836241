import { InputError } from '#shared/errors.ts';
import type { Knots } from '#shared/formula/spline.ts';
import type { Gate } from '#shared/release/gate.ts';
import { openSplines, splinesIn, type Spline } from '#shared/study/computed.ts';
import { formulaOf } from '#shared/study/formula.ts';
import type { Study } from '#shared/study/study.ts';
import type { Cells } from './cells.ts';
import { agreeOnPolynomials, provisionalPolynomials } from './polynomials.ts';
import { pooledQuantiles } from './quantiles.ts';
import { KNOT_BINS } from '#shared/release/declared/opening.ts';

const isRising = (knots: Knots): boolean => knots.every((knot, k) => k === 0 || knot > knots[k - 1]);

function valuesWithin(spline: Spline, fitted: Cells): Float64Array {
  const valueAt = fitted.valuesOf(spline);
  const [low, high] = spline.request.boundary ?? [-Infinity, Infinity];
  return Float64Array.from(fitted.tableRows, (_, i) => valueAt(i)).filter(
    (value) => value >= low && value <= high,
  );
}

/** Each spline's knots before any sum. This site's own rows stand in for the pooled ones, in its checks alone. */
export function provisionalKnots(study: Study, fitted: Cells): Record<string, Knots> | undefined {
  const splines = splinesIn(formulaOf(study.formula, []));
  const polynomials = provisionalPolynomials(study, fitted);
  if (splines.length + polynomials.length === 0) return undefined;
  const entries = splines.map((spline): [string, Knots] => {
    const { knots, boundary } = spline.request;
    if (boundary && typeof knots !== 'number') return [spline.label, [boundary[0], ...knots, boundary[1]]];
    const values = valuesWithin(spline, fitted).sort();
    const inner = typeof knots === 'number' ? [] : knots;
    const [least = 0, most = 0] = [values[0], values.at(-1)];
    const margin = (most - least || Math.abs(most) || 1) / 100;
    const [low, high] = boundary ?? [Math.min(least, ...inner) - margin, Math.max(most, ...inner) + margin];
    if (typeof knots !== 'number') return [spline.label, [low, ...knots, high]];
    const placed = (at: (share: number) => number): Knots => [
      low,
      ...Array.from({ length: knots }, (_, k) => at((k + 1) / (knots + 1))),
      high,
    ];
    const quantiles = placed((share) => values[Math.floor(share * values.length)]);
    return [spline.label, isRising(quantiles) ? quantiles : placed((share) => low + share * (high - low))];
  });
  return Object.fromEntries([...entries, ...polynomials]);
}

/**
 * Each spline's knots, by its label. Those that the formula leaves open are pooled quantiles of the fitted rows, as
 * in R. The boundary stands the minimum count in from each end, since the least and greatest value are one row's.
 */
export async function agreeOnKnots(
  gate: Gate,
  study: Study,
  fitted: Cells,
  minCount: number,
): Promise<Record<string, Knots>> {
  const formula = formulaOf(study.formula, []);
  const [splines, open] = [splinesIn(formula), openSplines(formula)];
  const requests = open.map((spline) => {
    const { knots, boundary } = spline.request;
    const ranks = (count: number): number[] => {
      const inner = typeof knots === 'number' ? knots : 0;
      const end = Math.min(Math.max(0, minCount - 1), (count - 1) / 2);
      const between = Array.from({ length: inner }, (_, k) => ((k + 1) * (count - 1)) / (inner + 1));
      return boundary ? between : [end, ...between, count - 1 - end];
    };
    return { values: valuesWithin(spline, fitted), ranks, hasEnds: !boundary };
  });
  const quantiles = await pooledQuantiles(gate, KNOT_BINS, requests, minCount);

  const entries = splines.map((spline): [string, Knots] => {
    const { knots, boundary } = spline.request;
    const found = [...(quantiles[open.indexOf(spline)] ?? [])];
    const [low, high] = boundary ?? [found.shift() ?? NaN, found.pop() ?? NaN];
    const all = [low, ...(typeof knots === 'number' ? found : knots), high];
    if (isRising(all)) return [spline.label, all];
    const advice =
      typeof knots === 'number' ? 'The column has too few distinct values: lower df' : 'Move them inward';
    throw InputError.remedied(
      `The knots of ${spline.label} do not rise: with the boundary they are ${all.join(', ')}. ${advice}, or give knots and Boundary.knots.`,
      { setting: 'formula' },
    );
  });
  return Object.fromEntries([...entries, ...(await agreeOnPolynomials(gate, study, fitted))]);
}
