// Whether a column holds dates, and what its cells show of their order.
import type { Cells } from '#shared/data/cells/cells.ts';
import type { Census } from '#shared/data/cells/census.ts';
import { DATE_ORDERS, type DateOrder } from '#shared/data/options.ts';
import { daysOf, parseStamp, unpackStamp, type Stamp } from './stamp.ts';

export interface Survey {
  /** Undefined where the row holds no date. */
  stampAt(row: number): Stamp | undefined;
  /** The orders that every date allows. None, if the column has more than one. */
  orders: DateOrder[];
  /** For each order, the first row that rules it out. */
  against: Partial<Record<DateOrder, number>>;
  /** The first row whose order is open, and the first that reads differently by it. */
  open?: number;
  telling?: number;
  /** Columns of one shape were most likely written by one program. */
  shape: string;
  hasShortYears: boolean;
  /** A spreadsheet took those it could for dates of its own order, and left the rest as text. */
  isHalfConverted: boolean;
}

/** Below this many dates, chance may put them all in the first twelve days of a month. */
const BEYOND_CHANCE = 8;
const MOST_OTHER_WORDS = 0.3;

export function surveyDates(cells: Cells, rows: number, { numbers, wordCounts }: Census): Survey | undefined {
  const { codes, words, days, clocks } = cells;
  const stamps = words.map((word, index) => (wordCounts[index] > 0 ? parseStamp(word) : undefined));
  if (!codes || !stamps.some(Boolean)) return undefined;
  const stampAt = (row: number): Stamp | undefined =>
    days?.[row] ? unpackStamp(days[row], clocks![row]) : codes[row] > 0 ? stamps[codes[row] - 1] : undefined;

  const against: Survey['against'] = {};
  const [firsts, lasts] = [new Set<number>(), new Set<number>()];
  let [dates, others, plain, early, openEarly] = [0, 0, 0, 0, 0];
  let [open, telling]: (number | undefined)[] = [];
  let hasShortYears = false;
  const yearFirst: number[] = [];
  for (let row = 0; row < rows; row++) {
    const stamp = stampAt(row);
    if (!stamp) {
      if (codes[row] > 0) others += 1;
      continue;
    }
    dates += 1;
    hasShortYears ||= stamp.isShort;
    if (stamp.shape === 0) {
      plain += 1;
      if (stamp.second <= 12) early += 1;
      continue;
    }
    open ??= row;
    if (stamp.first !== stamp.second) telling ??= row;
    if (stamp.first <= 12 && stamp.second <= 12) openEarly += 1;
    firsts.add(stamp.first);
    lasts.add(stamp.year);
    const [dmy, mdy] = [daysOf(stamp, 'dmy'), daysOf(stamp, 'mdy')].map(Number.isNaN);
    if (dmy && mdy) yearFirst.push(row);
    else if (dmy || mdy) against[dmy ? 'dmy' : 'mdy'] ??= row;
    if (against.ymd === undefined && Number.isNaN(daysOf(stamp, 'ymd'))) against.ymd = row;
  }
  // A date of death may be outnumbered by one word, such as "alive".
  const otherWords = stamps.filter((stamp, index) => !stamp && wordCounts[index] > 0).length;
  if (dates <= numbers + others && (dates <= numbers || otherWords > MOST_OTHER_WORDS * words.length))
    return undefined;

  // One 31/02/20 is a slip, though it could be a day of 2031.
  if (against.ymd === undefined && yearFirst.length > Math.max(1, (dates - plain) / 5))
    against.dmy = against.mdy = yearFirst[0];
  let orders = DATE_ORDERS.filter((order) => against[order] === undefined);
  // 13/04/20 could start with its year, but years vary less than days do.
  if (orders.length > 1 && firsts.size >= lasts.size && !(firsts.size < 3 && words[0].includes('-')))
    orders = orders.filter((order) => order !== 'ymd');
  const sample = open === undefined ? undefined : stampAt(open);
  return {
    stampAt,
    orders,
    against,
    open,
    telling: orders.includes('ymd') ? open : telling,
    shape: `${sample?.shape} ${sample?.isShort}`,
    hasShortYears,
    isHalfConverted: plain >= BEYOND_CHANCE && early === plain && dates > plain + 1 && openEarly === 0,
  };
}
