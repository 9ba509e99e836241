// Survival curves of one site's rows. They hold its event times, so they are never sent.
import type { SurvivalCurve } from '../charts/survival.ts';
import { lateEntrants, riskRanks, ties, type FollowUp } from './follow-up.ts';

/** A smaller fall than this could not be seen in a chart, and waits for the next. */
const LEAST_FALL = 0.002;
const NAMES = [['All rows'], ['Lower risk', 'Higher risk'], ['Low risk', 'Middle risk', 'High risk']];

/** Calls back for each distinct time, with the estimate just before it and just after. */
export function walkSurvival(
  rows: FollowUp,
  visit: (group: Int32Array, before: number, after: number) => void,
): void {
  const { times, events, weights, order } = rows;
  // Summed from the end, since to subtract from the total would lose the light rows that come last.
  const atRisk = new Float64Array(order.length + 1);
  const absentAt = lateEntrants(rows);
  for (let at = order.length - 1; at >= 0; at--) {
    atRisk[at] = atRisk[at + 1] + (weights?.[order[at]] ?? 1);
    for (const row of absentAt(times[order[at]])) atRisk[at] -= weights?.[row] ?? 1;
  }
  let [survival, at] = [1, 0];
  for (const group of ties(rows, 'earliest')) {
    let ended = 0;
    for (const row of group) ended += events[row] * (weights?.[row] ?? 1);
    const before = survival;
    survival *= Math.max(0, 1 - ended / atRisk[at]);
    visit(group, before, survival);
    at += group.length;
  }
}

function curveOf(name: string, rows: FollowUp): SurvivalCurve {
  const { times, events, order } = rows;
  const curve: SurvivalCurve = {
    name,
    rows: order.length,
    events: order.reduce((sum, row) => sum + events[row], 0),
    steps: [],
  };
  const end = times[order[order.length - 1]];
  let drawn = 1;
  walkSurvival(rows, ([row], before, after) => {
    const time = times[row];
    // As in R, a curve that rests at one half has its median in the middle of that stretch.
    if (after < before && after < 0.5 + 1e-9 && before > 0.5 - 1e-9)
      curve.median = ((curve.median ?? time) + time) / 2;
    if (drawn - after >= LEAST_FALL || time === end) curve.steps.push([time, (drawn = after)]);
  });
  return curve;
}

/** By thirds of the predictor. Rows of equal risk stay together, so there may be fewer groups. */
export function curvesByRisk(rows: FollowUp): SurvivalCurve[] {
  const ranks = riskRanks(rows);
  const sizes = new Int32Array(ranks.length + 1);
  for (const row of rows.order) sizes[ranks[row]]++;
  let below = 0;
  const thirds = sizes.map((size) => Math.floor((3 * ((below += size) - size / 2)) / rows.order.length));
  const groups = [0, 1, 2]
    .map((third) => rows.order.filter((row) => thirds[ranks[row]] === third))
    .filter(({ length }) => length > 0);
  return groups.map((order, at) => curveOf(NAMES[groups.length - 1][at], { ...rows, order }));
}
