import { DAY_MS } from '#shared/data/table.ts';
import { walk } from './xml.ts';

/** What a cell's format makes of its number. `digits` is the width of a code with leading zeros. */
export interface NumberFormat {
  kind: 'plain' | 'percent' | 'date' | 'time' | 'duration';
  digits?: number;
}

/** The formats that a file gives by number alone, as ranges. Those from 27 to 36 and from 50 on are Asian. */
const BUILT_IN: [NumberFormat['kind'], number, number][] = [
  ['percent', 9, 10],
  ['date', 14, 17],
  ['time', 18, 21],
  ['date', 22, 22],
  ['date', 27, 36],
  ['duration', 45, 47],
  ['date', 50, 58],
  ['percent', 67, 68],
  ['date', 71, 81],
];
/** Excel's own limit. */
const LONGEST_CODE = 255;
/** Quoted or escaped text, padding (`_%`), filling (`*%`), colours, locales and conditions: none alters the number. */
const DECORATION = /"[^"]*"|[\\_*].|\[(?!(?:h+|m+|s+)\])[^\]]*\]|general/g;

function formatOf(code: string): NumberFormat {
  const bare = code.slice(0, LONGEST_CODE).toLowerCase().replace(DECORATION, '');
  if (bare.includes('%')) return { kind: 'percent' };
  if (bare.includes('[')) return { kind: 'duration' };
  // Beside a digit's place, a letter is a unit that lost its quotes.
  if (/[0#?]/.test(bare.replace(/s[.,]0+/g, 's'))) {
    return { kind: 'plain', digits: /^0{3,}$/.test(bare) ? bare.length : undefined };
  }
  if (/[yd]/.test(bare)) return { kind: 'date' };
  if (bare.includes('h')) return { kind: 'time' };
  if (bare.includes('s')) return { kind: 'duration' };
  return { kind: /m|e|aaa/.test(bare) ? 'date' : 'plain' };
}

/** The format of each cell style, by its index. */
export function formatsOfStyles(xml: string): NumberFormat[] {
  const custom = new Map<number, NumberFormat>();
  const ids: number[] = [];
  let list = '';
  walk(xml, {
    open(tag, { numFmtId = '0', formatCode = '' }) {
      if (['numFmts', 'cellStyleXfs', 'cellXfs', 'dxfs'].includes(tag)) list = tag;
      else if (tag === 'numFmt' && list === 'numFmts') custom.set(Number(numFmtId), formatOf(formatCode));
      else if (tag === 'xf' && list === 'cellXfs') ids.push(Number(numFmtId));
    },
  });
  return ids.map(
    (id) =>
      custom.get(id) ?? { kind: BUILT_IN.find(([, from, to]) => id >= from && id <= to)?.[0] ?? 'plain' },
  );
}

/** A number as the reader takes it: itself, hours for a duration, or else the text of a CSV export. */
export function asShown(value: number, { kind, digits }: NumberFormat, from1904: boolean): number | string {
  const scaled = (factor: number): number => Number((value * factor).toPrecision(15));
  if (kind === 'plain') {
    return digits && Number.isInteger(value) && value >= 0 ? String(value).padStart(digits, '0') : value;
  }
  if (kind === 'duration') return scaled(24);
  // A fourth decimal keeps 12.345% from looking like thousands.
  if (kind === 'percent') return `${scaled(100)}%`.replace(/(\.\d{3})%/, '$10%');
  // The 1900 system counts a 29 February that 1900 did not have.
  if (!from1904 && kind === 'date' && Math.floor(value) === 60) return '1900-02-29';
  const dayZero = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, value >= 1 && value < 60 ? 31 : 30);
  const moment = new Date(dayZero + Math.round(value * DAY_MS)).toJSON() as string | null;
  if (!moment) return '#date out of range';
  return kind === 'time' && value < 1 ? moment.slice(11, 19) : withoutMidnight(moment);
}

export const withoutMidnight = (moment: string): string => moment.replace(/(T00:00:00)?(\.\d+)?Z?$/, '');
