import { Ascii } from './ascii.ts';

const digitBytes = new Ascii();

/** What a number's spelling says about the decimal mark. */
export const Form = {
  /** `12`, `1 200` */
  neutral: 0,
  /** `1.5`, `1,200.5`, `1,200,000` */
  point: 1,
  /** `1,5`, `1.200,5`, `1.200.000` */
  comma: 2,
  /** `1.234`: the mark may as well separate thousands. The value takes it as decimal. */
  pointOrThousands: 3,
  /** `1,234`, likewise. */
  commaOrThousands: 4,
} as const;

export interface Spelled {
  value: number;
  form: number;
  /** How many digits follow the mark, where `scanPlain` read them. */
  decimals: number;
}

export interface Decorated extends Spelled {
  /** A percent or currency sign; empty if there is none. */
  unit: string;
}

const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
const SPACE = 32;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;

/**
 * The quick way through digits with at most a minus and one mark, which is nearly every cell.
 * Up to 15 digits and their power of ten are exact doubles, so the quotient is rounded correctly.
 */
export function scanPlain(
  text: string,
  ascii: Uint8Array,
  from: number,
  to: number,
  result: Spelled,
): boolean {
  let start = from;
  while (start < to && ascii[start] === SPACE) start++;
  const negative = start < to && ascii[start] === MINUS;
  if (negative) start++;
  let whole = 0;
  let mark = -1;
  for (let at = start; at < to; at++) {
    const code = ascii[at];
    if (code >= ZERO && code <= ZERO + 9) whole = whole * 10 + (code - ZERO);
    else if (mark < 0 && (code === POINT || code === COMMA)) mark = at;
    else return false;
  }
  if (start === to || mark === to - 1) return false;
  if (mark < 0) {
    result.value = negative ? 0 - whole : whole;
    result.form = Form.neutral;
    result.decimals = 0;
    return to - start <= 15;
  }
  const decimals = to - mark - 1;
  result.decimals = decimals;
  const isPoint = ascii[mark] === POINT;
  const size =
    to - start <= 16
      ? whole / POWERS_OF_TEN[decimals]
      : Number(isPoint ? text.slice(start, to) : text.slice(start, to).replace(',', '.'));
  result.value = negative ? 0 - size : size;
  if (decimals === 3 && mark > start && mark - start <= 3 && ascii[start] !== ZERO) {
    result.form = isPoint ? Form.pointOrThousands : Form.commaOrThousands;
  } else result.form = isPoint ? Form.point : Form.comma;
  return size < Infinity;
}

const UNIT = String.raw`%|(?:US|[ACR])?\p{Sc}|USD|EUR|GBP|CHF`;
const DECORATED = new RegExp(
  String.raw`^([+-]?) ?(${UNIT})? ?([+-]?)([\d.,](?:[\d.,' ]*\d|\.)?)([eE][+-]?\d+)?((?<=\d)-)? ?(${UNIT})?$`,
  'u',
);
const LONGEST_NUMBER = 100;

/** Groups of three, or India's lakhs, then the decimals. Each with its thousands separator. */
const GROUPED: [RegExp, RegExp, number][] = [
  [/^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$|^[1-9]\d?(,\d\d)+,\d{3}(\.\d*)?$/, /,/g, Form.point],
  [/^[1-9]\d{0,2}(\.\d{3})+(,\d+)?$/, /\./g, Form.comma],
  [/^[1-9]\d{0,2}([ ']\d{3})+$/, /[ ']/g, Form.neutral],
  [/^[1-9]\d{0,2}([ ']\d{3})+\.\d+$/, /[ ']/g, Form.point],
  [/^[1-9]\d{0,2}([ ']\d{3})+,\d+$/, /[ ']/g, Form.comma],
  [/^\d+\.?$/, /\./g, Form.neutral],
];

/** Any spelling of a number: exponents, thousands separators, percent and currency signs, (1.50) or 1.50- for a loss. */
export function parseNumber(cell: string): Decorated | undefined {
  if (cell.length > LONGEST_NUMBER) return undefined;
  const ascii = /[^ -~]/.test(cell)
    ? cell
        .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
        .replace(/[−–]/g, '-')
        .replaceAll('’', "'")
    : cell;
  const bracketed = ascii.startsWith('(') && ascii.endsWith(')');
  const match = DECORATED.exec(bracketed ? ascii.slice(1, -1) : ascii);
  if (!match) return undefined;
  const [, outerSign, before = '', innerSign, digits, exponent = '', lastSign = '', after = ''] = match;
  const sign = (bracketed ? '-' : '') + outerSign + innerSign + lastSign;
  if (sign.length > 1 || (before && after)) return undefined;

  const result = { value: NaN, form: Form.neutral as number, decimals: 0, unit: before + after };
  let plain = digits;
  if (!scanPlain(digits, digitBytes.of(digits), 0, digits.length, result)) {
    const grouped = GROUPED.find(([pattern]) => pattern.test(digits));
    if (!grouped) return undefined;
    plain = digits.replace(grouped[1], '');
    result.form = grouped[2];
  } else if (exponent && result.form !== Form.neutral) {
    result.form = digits.includes('.') ? Form.point : Form.comma;
  }
  result.value = Number(sign + plain.replace(',', '.') + exponent) + 0;
  return Number.isFinite(result.value) ? result : undefined;
}

/** The value of a doubtful spelling whose mark turns out to separate thousands. */
export const asThousands = (value: number): number => Math.round(value * 1000);
