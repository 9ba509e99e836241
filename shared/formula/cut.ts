// R's `cut`: a number's interval among stated breaks.
import { argumentsOf, boundOf, constantOf, listOf, numberAt, switchOf, type Scope } from './evaluate.ts';
import { FormulaError, type Call, type Syntax } from './syntax.ts';
import { levelOf, type Value } from './values.ts';

const MAX_BREAKS = 200;
const MOST_DIGITS = 12;

interface Cut {
  x: Syntax;
  breaks: number[];
  /** For each break, whether a number on it belongs to the interval below. */
  closesBelow: boolean[];
  /** Absent if the intervals are to be numbered. */
  labels?: string[];
}

/** C's `%.*g`, which rounds an exact tie to the even digit. */
function formatG(x: number, digits: number): string {
  if (!Number.isFinite(x)) return x > 0 ? 'Inf' : '-Inf';
  const tie = new RegExp(`^(-?(?=(?:\\d\\.?){${digits}}50*e)[\\d.]*[02468]\\.?)50*(e.*)`).exec(
    x.toExponential(99),
  );
  const rounded = Number(tie ? tie[1] + tie[2] : x.toPrecision(digits));
  const [mantissa, power] = rounded.toExponential().split('e');
  if (Number(power) >= -4 && Number(power) < digits) return String(rounded);
  return `${mantissa}e${power[0]}${power.slice(1).padStart(2, '0')}`;
}

function intervalNames(breaks: number[], closesBelow: boolean[], digits: number): string[] {
  const ends = breaks.map((end) => formatG(end, digits));
  if (new Set(ends).size === ends.length)
    return ends
      .slice(1)
      .map((end, k) => `${closesBelow[k] ? '(' : '['}${ends[k]},${end}${closesBelow[k + 1] ? ']' : ')'}`);
  if (digits < MOST_DIGITS) return intervalNames(breaks, closesBelow, digits + 1);
  return ends.slice(1).map((_, k) => `Range_${k + 1}`);
}

export function cutOf(call: Call): Cut {
  const names = ['x', 'breaks', 'labels', 'include.lowest', 'right', 'dig.lab'];
  const [x, stated, given, lowest, right, precision] = argumentsOf(call, names);
  const breaks = (stated ? listOf(stated) : []).map(boundOf).sort((a, b) => a - b);
  if (!x || breaks.length < 2 || breaks.length > MAX_BREAKS)
    throw new FormulaError(
      `state 2 to ${MAX_BREAKS} breaks, as in cut(age, c(0, 50, Inf)), so that all sites cut alike.`,
      call,
    );
  if (new Set(breaks).size < breaks.length) throw new FormulaError('a break is given twice.', stated!);
  const isRight = switchOf(right, true);
  const closesBelow = breaks.map(() => isRight);
  if (switchOf(lowest, false)) closesBelow[isRight ? 0 : breaks.length - 1] = !isRight;
  const digits = precision ? constantOf(precision) : 3;
  if (!Number.isInteger(digits) || digits < 1 || digits > MOST_DIGITS)
    throw new FormulaError(`dig.lab is a whole number from 1 to ${MOST_DIGITS}.`, precision!);
  if (!given) return { x, breaks, closesBelow, labels: intervalNames(breaks, closesBelow, digits) };
  if (given.kind === 'constant' && given.name === 'FALSE') return { x, breaks, closesBelow };
  const labels = listOf(given).map((label) =>
    label.kind === 'text' ? label.value : String(constantOf(label)),
  );
  if (labels.length !== breaks.length - 1)
    throw new FormulaError(
      `give one label for each interval: ${breaks.length - 1}, not ${labels.length}.`,
      given,
    );
  return { x, breaks, closesBelow, labels };
}

export function cut(call: Call, scope: Scope): Value {
  const { x, breaks, closesBelow, labels } = cutOf(call);
  const valueAt = numberAt(x, scope);
  const intervalAt = (row: number): number => {
    const value = valueAt(row);
    let passed = 0;
    while (passed < breaks.length && (closesBelow[passed] ? value > breaks[passed] : value >= breaks[passed]))
      passed++;
    return passed > 0 && passed < breaks.length ? passed : NaN;
  };
  if (!labels) return { type: 'number', at: intervalAt };
  const levels = [undefined, ...labels.map(levelOf)];
  return { type: 'text', order: labels, at: (row) => levels[intervalAt(row) || 0] };
}
