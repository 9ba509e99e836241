/** That of R's `survival`, by which two times differ only by rounding: the root of float64's precision. */
const ROUNDING = 2 ** -26;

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
