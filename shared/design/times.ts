/** Times this close, for their size, differ by the rounding of a subtraction, as of two dates in years. */
const ROUNDING = 1e-9;

/** Makes ties of times that only rounding sets apart, which would otherwise be put in an order by chance. In place. */
export function settleTies(times: Float64Array): Float64Array {
  const settled = new Map<number, number>();
  let first = -Infinity;
  for (const time of times.toSorted()) {
    if (time - first > ROUNDING * time) first = time;
    else if (time !== first) settled.set(time, first);
  }
  if (settled.size > 0) times.forEach((time, i) => (times[i] = settled.get(time) ?? time));
  return times;
}
