// Curves from pooled counts by interval, in which a censored row counts for half an interval.
import { NORMAL_QUANTILE, type Estimate } from '#shared/model/estimate.ts';
import { rounded } from '#shared/model/format.ts';
import { countsShare } from '#shared/network/shares.ts';
import { total } from '#shared/optim/vectors.ts';
import { isSmall } from '#shared/privacy/demands.ts';
import type { Gate } from '#shared/release/gate.ts';
import { CENSORED, COMPETING, EVENT, joinedEdges, leavers, tally, type Endings, type Grid } from './grid.ts';
import { LIFE_TABLE } from './releases.ts';

export interface Point {
  time: number;
  /** Still followed, and with no event yet. */
  atRisk: number;
  /** Free of any event. */
  survival: Estimate;
  /** Of the event, where others may come first. */
  incidence: Estimate;
}

export interface LifeTable {
  rows: number;
  /** Null where they are too few, and then there are no points. */
  events: number | null;
  points: Point[];
}

/** On the scale of log(−log), so that it stays within 0 and 1. */
function banded(share: number, variance: number): Estimate {
  const isInside = share > 0 && share < 1;
  const power = isInside ? Math.exp((NORMAL_QUANTILE * Math.sqrt(variance)) / -(share * Math.log(share))) : 1;
  return { estimate: rounded(share), lower: rounded(share ** power), upper: rounded(share ** (1 / power)) };
}

/** At each edge. The variances are Greenwood's, and the delta method's for the incidence. */
function pointsOf(edges: readonly number[], counts: readonly Float64Array[]): Point[] {
  const leaving = leavers(counts);
  let [atRisk, survival, incidence] = [total(leaving), 1, 0];
  let [ofSurvival, ofIncidence, ofBoth] = [0, 0, 0];
  return edges.map((time, edge) => {
    const at = edge - 1;
    if (edge > 0 && atRisk > 0) {
      const exposed = atRisk - counts[CENSORED][at] / 2;
      const own = counts[EVENT][at] / exposed;
      const surviving = 1 - own - counts[COMPETING][at] / exposed;
      const noise = (survival * survival + ofSurvival) / exposed;
      ofIncidence += own * own * ofSurvival + 2 * own * ofBoth + noise * own * (1 - own);
      ofBoth = surviving * (ofBoth + own * ofSurvival) - noise * own * surviving;
      ofSurvival = surviving * surviving * ofSurvival + noise * surviving * (1 - surviving);
      incidence += survival * own;
      survival *= Math.max(0, surviving);
      atRisk -= leaving[at];
    }
    return {
      time,
      atRisk,
      survival: banded(survival, ofSurvival),
      incidence: banded(incidence, ofIncidence),
    };
  });
}

function tableOf(grid: Grid, counts: Float64Array[], asked: readonly number[], minimum: number): LifeTable {
  const [rows, events] = [total(leavers(counts)), total(counts[EVENT])];
  if ([events, total(counts[COMPETING])].some((count) => isSmall(count, minimum)))
    return { rows, events: null, points: [] };
  const all = pointsOf(grid.edges, counts);
  const points = joinedEdges(grid.edges, counts, [...asked, ...grid.ticks], minimum).map((edge) => all[edge]);
  // Once nobody is followed the curve is unknown, unless all have had an event.
  const isKnown = ({ time, atRisk, survival }: Point): boolean =>
    time < Infinity && (atRisk > 0 || survival.estimate === 0);
  return { rows, events, points: points.filter(isKnown) };
}

/** @param groupOf gives a row's group, from 0 */
export async function pooledLifeTables(
  gate: Gate,
  grid: Grid,
  endings: Endings,
  { groups, groupOf }: { groups: number; groupOf(row: number): number },
  asked: readonly number[],
  minimum: number,
): Promise<LifeTable[]> {
  const own = Array.from({ length: groups }, (_, group) =>
    tally(grid.edges, endings, (row) => groupOf(row) === group),
  );
  const pooled = await gate.sum(LIFE_TABLE, own.flat().map(countsShare));
  return own.map(({ length }) => tableOf(grid, pooled.splice(0, length), asked, minimum));
}

/** When the curve, or an end of its band, falls to one half. It runs straight between points. */
export function medianOf(points: readonly Point[], part: keyof Estimate): number | null {
  const at = points.findIndex(({ survival }) => survival[part] <= 0.5);
  if (at < 1) return null;
  const [from, to] = [points[at - 1], points[at]];
  const share = (from.survival[part] - 0.5) / (from.survival[part] - to.survival[part]);
  return rounded(from.time + share * (to.time - from.time));
}
