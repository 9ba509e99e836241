import { OVERFLOW_WORD, type Cells } from '#shared/data/cells/cells.ts';
import { guessed, type Question } from '#shared/data/cells/remarks.ts';
import type { DateOrder } from '#shared/data/options.ts';
import { cellText, isoDate, type ColumnRemark, type NumericColumn } from '#shared/data/table.ts';
import { daysOf, FIRST_SHORT_YEAR } from './stamp.ts';
import type { Survey } from './survey.ts';

const ORDER_WORDS: Record<DateOrder, string> = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };
/** What databases and spreadsheets write for "none" or "not yet". */
const STAND_IN = /^(1753-01-01|1800-01-01|1899-12-3[01]|1900-01-01|2[2-9]\d\d-|[3-9]\d{3}-)/;
const FAR_DAYS = 3653;

/** The column's own cells decide, then the option, then the file's columns of the same shape. */
export function orderOf(
  { orders, shape, against, open }: Survey,
  file: readonly (Survey | undefined)[],
  chosen?: DateOrder,
): DateOrder | undefined {
  if (open === undefined) return undefined;
  if (chosen && against[chosen] === undefined) return chosen;
  if (orders.length === 1) return orders[0];
  const settled = file.filter((other) => other?.shape === shape && other.orders.length < 2);
  const [order, ...rivals] = new Set(settled.map((other) => other!.orders[0]));
  return rivals.length === 0 && orders.includes(order) ? order : undefined;
}

interface Context {
  file: string;
  lines: Uint32Array;
  order: DateOrder | undefined;
  chosen: DateOrder | undefined;
}

/** A column of dates, with what it leaves open. */
export function dateColumn(
  name: string,
  cells: Cells,
  survey: Survey,
  { file, lines, order, chosen }: Context,
): { column: NumericColumn; remarks: ColumnRemark[]; question?: Question } {
  const { orders, against, telling } = survey;
  const column = filled(name, cells, lines.length, survey, order ?? orders[0] ?? 'dmy');
  const quote = (row: number): string => `${cellText(column, row)} on line ${lines[row]}`;
  const refuse = (fault: string, cellsAtFault = ''): void => {
    const advice = 'Write them all alike, best as 2020-04-23.';
    column.doubt = {
      message: `${file}: "${name}" ${fault}${cellsAtFault}. ${advice}`,
      shareable: `"${name}" ${fault}. ${advice}`,
      use: 'numeric',
    };
  };
  if (orders.length === 0)
    refuse('has dates in more than one order', `: ${quote(against.mdy!)}, and ${quote(against.dmy!)}`);
  else if (survey.isHalfConverted)
    refuse(
      'has dates in two spellings, split at the 12th, so a spreadsheet may have swapped days and months',
    );

  const remarks = standIns(column, cells);
  if (survey.hasShortYears) {
    const rule = `years of two digits are read as ${FIRST_SHORT_YEAR} to ${FIRST_SHORT_YEAR + 99}`;
    const mayLead = order && order !== 'ymd' && against.ymd === undefined && !chosen;
    remarks.push(
      mayLead
        ? guessed(`${rule}, and as the last part of a date`, 'dates', 'ymd')
        : { message: `${rule}. For others, write all four digits.` },
    );
  }
  if (chosen && order && order !== chosen)
    remarks.push({
      message: `read ${ORDER_WORDS[order]}, since ${quote(against[chosen]!)} cannot be ${ORDER_WORDS[chosen]}.`,
    });
  const result = { column, remarks: remarks.map((remark): ColumnRemark => ({ ...remark, use: 'numeric' })) };
  if (order || telling === undefined || column.doubt) return result;

  const doubt = `could be written ${orders.map((one) => ORDER_WORDS[one]).join(' or ')}. Choose the order.`;
  const label = (one: DateOrder): string => {
    const days = daysOf({ ...survey.stampAt(telling)!, clock: 0 }, one);
    return `Read ${ORDER_WORDS[one]}${Number.isNaN(days) ? '' : `: ${isoDate(days)}`}`;
  };
  const question: Question = {
    topic: 'dates',
    message: `"${name}" is ambiguous: ${quote(telling)} ${doubt}`,
    shareable: `"${name}" is ambiguous: its dates ${doubt}`,
    answers: Object.fromEntries(orders.map((one) => [label(one), one])),
    use: 'numeric',
  };
  return { ...result, question };
}

function filled(name: string, cells: Cells, rows: number, survey: Survey, order: DateOrder): NumericColumn {
  const values = new Float64Array(rows).fill(NaN);
  const [strays, written, spellings] = [0, 1, 2].map(() => new Map<number, string>());
  for (let row = 0; row < rows; row++) {
    const stamp = survey.stampAt(row);
    const word = cells.codes![row] > 0 ? cells.words[cells.codes![row] - 1] : undefined;
    const value = (values[row] = stamp ? daysOf(stamp, order) : NaN);
    if (!Number.isNaN(value)) {
      if (word === OVERFLOW_WORD) continue;
      if (!spellings.has(value)) spellings.set(value, word!);
      else if (spellings.get(value) !== word) written.set(row, word!);
    } else if (stamp && word === OVERFLOW_WORD)
      strays.set(row, `${stamp.first}/${stamp.second}/${stamp.year}`);
    else if (word) strays.set(row, word);
    else if (!Number.isNaN(cells.values?.[row] ?? NaN)) strays.set(row, String(cells.values![row]));
  }
  return { name, type: 'numeric', values, strays, date: { spellings }, ...(written.size > 0 && { written }) };
}

function standIns(column: NumericColumn, { missing }: Cells): ColumnRemark[] {
  const { name, values } = column;
  const ends = [Math.min, Math.max].map((pick) =>
    values.reduce((end, value) => (Number.isNaN(end) ? value : Number.isNaN(value) ? end : pick(end, value))),
  );
  return ends.flatMap((end) => {
    if (ends[0] === ends[1] || Number.isNaN(end) || !STAND_IN.test(isoDate(end))) return [];
    const value = cellText(column, values.indexOf(end));
    if (missing.keepsWord(value) || values.some((other) => other !== end && Math.abs(other - end) < FAR_DAYS))
      return [];
    return {
      message: `"${value}" lies far from the other values. If it stands for a missing value, say so.`,
      remedies: [{ reading: 'naIn', column: name, value }],
    };
  });
}
