// One cell as a date, before the order of its day and month is known.
import type { DateOrder } from '#shared/data/options.ts';
import { DAY_MS } from '#shared/data/table.ts';
import { monthOf } from './months.ts';

export interface Stamp {
  /** Month and day where `shape` is 0, and else the first two numbers as written. */
  first: number;
  second: number;
  year: number;
  /** Whether the year has two digits. */
  isShort: boolean;
  /** 0 where the spelling shows the order, and else a number for its separator. */
  shape: number;
  /** Milliseconds from that day's midnight in UTC. */
  clock: number;
}

/** The earliest year that two digits stand for. */
export const FIRST_SHORT_YEAR = 1930;
const LONGEST = 60;
const SEPARATORS = '/-. ';

const TIME =
  /(?:t|[ ,:_]+(?:(?:at|um|à|a las|às|alle|om|kl\.?|-) )?)(?:(上午|下午|午前|午後|오전|오후) ?)?(\d\d?)[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.? ?m\.?|uhr|h)? ?(?:z|utc|gmt)? ?(?:([+-])(\d\d?):?(\d\d)?)?(?: utc)?$/;
/** `20200403T103000Z`, and `Fri Apr 3 10:30:00 UTC 2020`. */
const COMPACT = /^(\d{4})(\d\d)(\d\d)t(\d\d):?(\d\d)(?::?(\d\d))?/;
const YEAR_AFTER_TIME = /( \d\d:\d\d:\d\d(?: utc| gmt| [+-]\d{4})?)( \d{4})$/;
const YEAR_FIRST = /^(\d{4}) ?([-/. ]|[年년]) ?(\d\d?) ?(?:\2|[月월]) ?(\d\d?) ?[.日일z]?$/;
const YEAR_LAST = /^(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?:\.| ?[грr]\.?)?$/;
const WEEKDAY =
  /^(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? |\p{L}[\p{L}-]+\.?,? (?=\d\d?\D+\d+\D+\d|\d{4}-|(?:den |le )?\d\d?\S* ?\p{L}{2}.* \d{4}))/u;
const FILLER =
  /(?<=\d)(?:st|nd|rd|th|er|º|°)(?!\p{L})|(?<=^| )(?:del?|of|the|den|le)(?= )|d['’]| ?(?<=\d ?)[грr]\.?$/gu;
const NAMED = /^(\d+)?[-/., ]*(\p{L}{2,})[-/., ]*(\d+)(?:[-/., ]+'?(\d+))?\.?$/u;

function clockOf([, half = '', hour, minute, second = '0', letter, sign, ...zone]: RegExpExecArray): number {
  const isTwelve = Boolean(letter || half);
  const hours = isTwelve ? (+hour % 12) + (letter === 'p' || /[下後후]/.test(half) ? 12 : 0) : +hour;
  const seconds = Number(second.replace(',', '.'));
  const offset = sign ? Number(`${sign}1`) * (60 * +zone[0] + +(zone[1] ?? 0)) : 0;
  const time = (hours * 60 + +minute) * 60 + seconds;
  const isReal = +minute < 60 && seconds < 61 && time <= 86_400 && !(isTwelve && +hour > 12);
  return isReal && Math.abs(offset) <= 14 * 60 ? Math.round(1000 * (time - 60 * offset)) : NaN;
}

function dayOf(text: string, clock: number): Stamp | undefined {
  const stamp = (first: number, second: number, year: string, shape = 0): Stamp | undefined =>
    second <= 31 && first <= 99 && (year.length === 2 || year.length === 4)
      ? { first, second, year: +year, isShort: year.length === 2, shape, clock }
      : undefined;
  let parts = YEAR_FIRST.exec(text);
  if (parts) return stamp(+parts[3], +parts[4], parts[1]);
  if ((parts = YEAR_LAST.exec(text))) {
    const [, first, separator, second, year] = parts;
    if (separator === ' ' && year.length < 4) return undefined;
    return stamp(+first, +second, year, 1 + SEPARATORS.indexOf(separator));
  }
  if (!(parts = NAMED.exec(text) ?? NAMED.exec(text.replace(FILLER, '').trim()))) return undefined;
  const [, before, name, after, last] = parts;
  const month = monthOf(name);
  if (!month || !before === !last) return undefined;
  const [day, year] = !before ? [after, last] : before.length === 4 ? [after, before] : [before, after];
  return day.length <= 2 ? stamp(month, +day, year) : undefined;
}

/** Undefined unless the cell has a year, a month and a day, and is a date in some order. */
export function parseStamp(cell: string): Stamp | undefined {
  if (cell.length < 6 || cell.length > LONGEST || !/\d\d/.test(cell)) return undefined;
  let text = (/[^ -~]/.test(cell) ? cell.normalize('NFKC').replace(/[‐–−]/g, '-') : cell).toLowerCase();
  if (text[8] === 't')
    text = text.replace(COMPACT, (_, y, m, d, h, min, s = '00') => `${y}-${m}-${d}t${h}:${min}:${s}`);
  if (text[0] > '9') text = text.replace(YEAR_AFTER_TIME, '$2$1');
  const time = TIME.exec(text);
  const [day, clock] = time ? [text.slice(0, time.index), clockOf(time)] : [text, 0];
  const stamp = dayOf(day, clock) ?? (WEEKDAY.test(day) ? dayOf(day.replace(WEEKDAY, ''), clock) : undefined);
  const isDate = (order: DateOrder): boolean => !Number.isNaN(daysOf(stamp!, order));
  return stamp && (isDate('dmy') || isDate('mdy') || isDate('ymd')) ? stamp : undefined;
}

const MONTH_DAYS = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** Days since 1970; NaN if there is no such day, or its order is open and not given. */
export function daysOf(
  { first, second, year: last, isShort, shape, clock }: Stamp,
  order?: DateOrder,
): number {
  let [year, month, day] = [last, first, second];
  if (shape > 0 && order !== 'mdy') {
    if (order === 'dmy') [month, day] = [second, first];
    else if (order && isShort) [year, month, day] = [first, second, last];
    else return NaN;
  }
  if (isShort) year += year + 1900 < FIRST_SHORT_YEAR ? 2000 : 1900;
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const isReal = year >= 1000 && day >= 1 && day <= MONTH_DAYS[month] + Number(month === 2 && isLeap);
  return isReal ? (Date.UTC(year, month - 1, day) + clock) / DAY_MS : NaN;
}

/** All but the clock, in 30 bits that are never all zero. */
export const packStamp = ({ first, second, year, isShort, shape }: Stamp): number =>
  first | (second << 7) | (year << 12) | (Number(isShort) << 26) | (shape << 27);

export const unpackStamp = (bits: number, clock: number): Stamp => ({
  first: bits & 127,
  second: (bits >> 7) & 31,
  year: (bits >> 12) & 16_383,
  isShort: Boolean((bits >> 26) & 1),
  shape: bits >> 27,
  clock,
});
