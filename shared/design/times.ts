import { ROUNDING } from '#shared/study/row-groups.ts';

/** Makes ties of times that only rounding sets apart, as `survival::aeqSurv` does for a site's rows. In place. */
export function settleTies(times: Float64Array): Float64Array {
  const distinct = times.toSorted().filter((time, at, sorted) => time !== sorted[at - 1]);
  const usual = distinct.reduce((sum, time) => sum + Math.abs(time), 0) / distinct.length;
  const settled = new Map<number, number>();
  for (let at = 1; at < distinct.length; at++) {
    const before = distinct[at - 1];
    if (distinct[at] - before <= ROUNDING * Math.max(1, usual))
      settled.set(distinct[at], settled.get(before) ?? before);
  }
  if (settled.size > 0) times.forEach((time, i) => (times[i] = settled.get(time) ?? time));
  return times;
}

/** The same for entries and exits together. A row that this would leave with no time at risk keeps an instant. */
export function settleSpans(
  entries: Float64Array,
  exits: Float64Array,
): { entries: Float64Array; times: Float64Array } {
  const all = new Float64Array(2 * exits.length);
  all.set(exits);
  all.set(entries, exits.length);
  const times = settleTies(all).slice(0, exits.length);
  return {
    times,
    entries: all
      .slice(exits.length)
      .map((entry, i) => (entry < times[i] ? entry : times[i] - ROUNDING * Math.max(1, times[i]))),
  };
}
