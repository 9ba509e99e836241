/** 9, 99, 999, …, their neighbours for "refused" and "not asked", 99.9 and the like, in both signs. */
const USUAL_CODES = new Set([
  -1,
  -7,
  -8,
  9,
  -9,
  ...[2, 3, 4, 5, 6, 7, 8, 9]
    .flatMap((digits) => {
      const nines = 10 ** digits - 1;
      const decimals = [`${nines}.9`, `${nines}.99`].map(Number);
      return [nines, nines - 1, nines - 2, (nines / 9) * 8, (nines / 9) * 7, ...decimals];
    })
    .flatMap((code) => [code, -code]),
]);

const FEWEST_OTHERS = 5;
/** In a column that is nearly all zeros, any value is far from the others. */
const MOST_ZEROS = 0.98;
/** In standard deviations. Values that stay within it have no long tail that a code could belong to. */
const TAIL = 6;

/** Rows that would lie between the others and 9, if the scale ran on, before their absence is no chance. */
const EXPECTED_BETWEEN = 15;

/** A small site, or a thin tail, may lack 6 to 8 on a scale to 10. */
function endsAbruptly(values: Float64Array, high: number, others: number): boolean {
  const atTop = values.reduce((sum, value) => sum + Number(value === high || value === high - 1), 0);
  const isScarce = high > 2 && others < 30;
  return !isScarce && (atTop / 2) * (8 - high) >= EXPECTED_BETWEEN;
}

/** The usual missing-value codes that lie far from a column's other values. */
export function findSentinels(values: Float64Array): number[] {
  let [least, most] = [Infinity, -Infinity];
  for (let row = 0; row < values.length; row++) {
    if (values[row] < least) least = values[row];
    if (values[row] > most) most = values[row];
  }
  if (!USUAL_CODES.has(least) && !USUAL_CODES.has(most)) return [];

  const found = new Set<number>();
  let [count, zeros, sum, squares, low, high, whole] = [0, 0, 0, 0, Infinity, -Infinity, true];
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (Number.isNaN(value)) continue;
    if ((value <= -1 || value >= 9) && USUAL_CODES.has(value)) {
      found.add(value);
      continue;
    }
    count += 1;
    sum += value;
    squares += value * value;
    if (value === 0) zeros += 1;
    if (value < low) low = value;
    if (value > high) high = value;
    whole &&= Number.isInteger(value);
  }
  if (count < FEWEST_OTHERS || low === high) return [];
  const [range, mean] = [high - low, sum / count];
  const reach = TAIL * Math.sqrt(squares / count - mean * mean);

  const isFar = (code: number): boolean => {
    const gap = Math.max(code - high, low - code);
    if (code === -1) return low > 0 && gap >= 2 && gap > range / 4;
    if (code < 0 && low >= 0) return true;
    if (zeros > MOST_ZEROS * count && code < 999) return false;
    if (code === 9) return whole && high <= 5 && gap >= range && endsAbruptly(values, high, count);
    const compact = high - mean < reach && mean - low < reach;
    return gap > 2 * range || (compact && gap > range / 2 && Math.abs(code - mean) > reach);
  };
  return [...found].filter(isFar).sort((a, b) => Math.abs(b) - Math.abs(a));
}
