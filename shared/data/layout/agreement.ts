import { stepOf, type Series, type Span, type Tally } from './tally.ts';

/** How well a row's numbers agree with the sums or means of other rows. */
export interface Agreement {
  /** A real row would agree so well about once in 2 to this power. */
  bits: number;
  /** The columns that agree, and those that do not. */
  hits: number;
  misses: number;
  /** Those of the hits that are sums. */
  sums: number;
}

/** A row of totals may hold a rate or a year too, so a column that disagrees only counts against it. */
const MISS_BITS = 4;
const HOPELESS_MISSES = 6;
const MOST_BITS_FOR_SIZE = 12;
const MOST_BITS_FOR_DECIMALS = 6;
const MOST_BITS_FOR_COLUMN = 32;
const BITS_FOR_ECHO = 3;
/** Beyond this, a sum no longer feels its smaller parts. */
const LARGEST_EXACT = 1e15;
const ROWS_FOR_CORRELATION = 200;

export function agreementOf(columns: Series[], row: number, span: Span): Agreement {
  const found = { bits: 0, hits: 0, misses: 0, sums: 0 };
  const telling: Series[] = [];
  for (const series of columns) {
    const value = series.values[row];
    if (Number.isNaN(value)) continue;
    const others = series.tally(span);
    if (others.count === 0 || !(others.squares < LARGEST_EXACT ** 2 && Math.abs(value) < LARGEST_EXACT))
      continue;
    const asSum = bitsAsSum(value, others);
    const bits = Math.max(asSum, bitsAsMean(value, others));
    if (bits < 0) {
      found.bits -= MISS_BITS;
      if (++found.misses >= HOPELESS_MISSES && telling.length === 0) break;
      continue;
    }
    found.hits += 1;
    if (bits === 0) continue;
    if (bits === asSum) found.sums += 1;
    // A column that follows from another agrees whenever that one does.
    const own = Math.min(1, ...telling.slice(0, 4).map((other) => unexplained(series, other, row, span)));
    if (own > 1e-3) found.bits += Math.max(0, Math.min(bits, MOST_BITS_FOR_COLUMN) + Math.log2(own) / 2);
    telling.push(series);
  }
  return found;
}

/** Negative where the value is no such sum. Either the total or its parts may have been rounded. */
function bitsAsSum(value: number, others: Tally): number {
  const size = Math.abs(value);
  const error = Math.abs(value - others.sum);
  let step = stepOf(value);
  while (step >= 1 && step * 100 <= size && value % (step * 10) === 0) step *= 10;
  const slack = Math.min(others.step * Math.sqrt(others.count), size / 100);
  if (error > step / 2 + slack + 1e-12 * size) return -1;
  const window = error <= 1e-12 * size ? Math.min(step, others.step) : Math.max(step, 2 * error);
  const largest = Math.max(-others.least, others.most);
  // In a doubling series, such as one of doses, each value is all but the sum of those before it.
  if (size === 2 * largest && others.count > 4) return 0;
  // Among small numbers, a second 99999 is all but the sum of the rest, and so is 0 where large ones cancel.
  if (Math.abs(size - largest) < largest / 100 || size < largest / 1e6)
    return size > 8 * window ? BITS_FOR_ECHO : 0;
  if (size <= largest || largest === 0)
    return bitsWithin(others.count > 1 ? others.spread : size / 8, window);
  const forSize = Math.min(MOST_BITS_FOR_SIZE, 3 * Math.log2(size / largest));
  return Math.max(0, Math.log2(size / window) - 1 + forSize);
}

function bitsAsMean(value: number, others: Tally): number {
  const step = stepOf(value);
  const finer = step < others.step;
  const error = Math.abs(value - others.mean);
  if (others.count < 2 || error > step / 2 + 1e-12 * Math.abs(value)) return -1;
  // The middle of a count, or the centre point of a design, is the mean by construction.
  if (!finer && Math.abs(others.least + others.most - 2 * others.mean) < 1e-6 * others.spread) return 0;
  const forDecimals = finer ? Math.min(MOST_BITS_FOR_DECIMALS, others.count - 2) : 0;
  return bitsWithin(others.spread, step) + forDecimals;
}

/** For a value that lies among the others, and so may fall into the window as any of them may. */
const bitsWithin = (spread: number, window: number): number => Math.max(0, Math.log2(spread / window));

/** 1 − r² of two columns, over the span's first rows. */
function unexplained(first: Series, second: Series, except: number, [from, to]: Span): number {
  let [n, x, y, xx, yy, xy] = [0, 0, 0, 0, 0, 0];
  for (let row = from; row < to && n < ROWS_FOR_CORRELATION; row++) {
    const [a, b] = [first.values[row], second.values[row]];
    if (row === except || Number.isNaN(a + b)) continue;
    [n, x, y, xx, yy, xy] = [n + 1, x + a, y + b, xx + a * a, yy + b * b, xy + a * b];
  }
  const explained = (n * xy - x * y) ** 2 / ((n * xx - x * x) * (n * yy - y * y));
  return n < 4 || !Number.isFinite(explained) ? 1 : 1 - explained;
}
