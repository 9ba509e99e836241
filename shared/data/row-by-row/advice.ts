// The usual reader weighs all rows together, and is mostly right. It decides no cell here, but says where to look.
import { InputError, type Notice, type Remedy } from '#shared/errors.ts';
import type { DateOrder, ReadOptions, Reading } from '#shared/data/options.ts';
import { cellText, type Column, type ColumnRemark, type NumericColumn } from '#shared/data/table.ts';
import { linesNamed, NO_FIXED_WIDTH } from './builder.ts';
import { cellOf, columnOfCells } from './cells.ts';

export const DECIMAL_REMEDIES: Remedy[] = ['point', 'comma'].map((value) => ({ reading: 'decimal', value }));

const isDecimal = (remedy: Remedy): boolean => 'reading' in remedy && remedy.reading === 'decimal';

/** The first choice of layout that the rows suggest, and that is neither stated nor in force. */
export function layoutAdvice({ detected }: Reading, options: ReadOptions, fixed?: Reading): Notice[] {
  if (detected.delimiter === 'fixed' && !options.delimiter) return [{ message: NO_FIXED_WIDTH }];
  const unfound: Partial<Reading['detected']> = {
    format: 'delimited',
    skip: 0,
    delimiter: detected.delimiter === 'spaces' ? undefined : detected.delimiter,
    header: detected.header,
  };
  const inForce = fixed?.detected ?? unfound;
  const suggestions = [
    ['format', detected.format === 'libsvm' && 'be LIBSVM'],
    ['sheet', `have its table in sheet "${detected.sheet}"`],
    [
      'delimiter',
      (inForce.delimiter || (detected.header && detected.delimiter === 'spaces')) &&
        `be ${detected.delimiter}-separated`,
    ],
    // Without a header, lines above the table are rows like any other.
    [
      'skip',
      detected.header &&
        (inForce.header || detected.skip! < inForce.skip!) &&
        `start on line ${(detected.skip ?? 0) + 1}`,
    ],
    ['header', detected.header ? 'have a header' : 'have no header'],
    ['rowNames', detected.rowNames && 'have row names, with no heading above them'],
  ] as const;
  const found = suggestions.find(
    ([key, words]) =>
      words && options[key] === undefined && detected[key] !== undefined && detected[key] !== inForce[key],
  );
  if (!found) return [];
  const [reading, words] = found;
  const message = `The file seems to ${words}. Under differential privacy its rows may not decide that, so it is not read that way until you say so.`;
  return [{ message, remedies: [{ reading, value: detected[reading] }] }];
}

/** Adds a remark wherever the two readings differ. */
export function advised(fixed: Reading, usual: Reading | InputError, options: ReadOptions): Reading {
  const adding = (remarks: Notice[]): Reading => ({ ...fixed, remarks: [...remarks, ...fixed.remarks] });
  if (usual instanceof InputError)
    return adding([
      {
        message: `Read row by row, though it would be refused otherwise: ${usual.message}`,
        remedies: usual.remedies,
      },
    ]);
  const layout = layoutAdvice(usual, options, fixed);
  if (layout.length > 0) return adding(layout);

  const usualRow = new Map([...usual.table.lines].map((line, row) => [line, row]));
  const { lines } = fixed.table;
  const counterparts = Int32Array.from(lines, (line) => usualRow.get(line) ?? -1);
  const named = new Map(usual.table.columns.map((column) => [column.name, column]));
  const columns = fixed.table.columns.map((column): Column => {
    const other = named.get(column.name);
    if (!other) return column;
    // What the usual reader says of its own guess at the decimal mark is not true of this reading.
    const remarks = (other.remarks ?? []).filter(({ remedies }) => !remedies?.some(isDecimal));
    const isDated = other.type === 'numeric' && other.date;
    remarks.push(
      ...(isDated
        ? unreadDates(column, other, counterparts, usual.detected.dates)
        : differences(column, other, counterparts, lines)),
    );
    // Amounts such as 1,234 are words until the mark is stated, but no study should be drafted with them as levels.
    const typed =
      column.type === 'text' && other.type === 'numeric' && !isDated
        ? columnOfCells(
            column.name,
            Array.from(lines, (_, row) => cellOf(cellText(column, row))),
            true,
          )
        : column;
    return { ...typed, ...(column.label && { label: column.label }), unsuitable: other.unsuitable, remarks };
  });
  const extra = [...lines].filter((line) => !usualRow.has(line));
  const message = `What looks like totals, notes or part of a cell is read as a row: ${linesNamed(extra)}. Remove it from the file: what repeats another row is not covered by ε.`;
  return { ...adding(extra.length > 0 ? [{ message }] : []), table: { ...fixed.table, columns } };
}

function unreadDates(
  column: Column,
  usual: NumericColumn,
  counterparts: Int32Array,
  order?: DateOrder,
): ColumnRemark[] {
  const row = counterparts.findIndex(
    (other, at) =>
      !Number.isNaN(usual.values[other] ?? NaN) &&
      (column.type === 'text' || Number.isNaN(column.values[at])),
  );
  if (row < 0) return [];
  const message = `"${cellText(column, row)}" is no date until you state the order of day and month, since under differential privacy the rows may not decide it.`;
  const remedies = (order ? [order] : ['dmy', 'mdy']).map((value): Remedy => ({ reading: 'dates', value }));
  return [{ message, remedies, use: 'numeric' }];
}

function differences(
  column: Column,
  usual: Column,
  counterparts: Int32Array,
  lines: Uint32Array,
): ColumnRemark[] {
  if (usual.doubt) {
    const { message, remedies } = usual.doubt;
    return [
      {
        message: `read with a decimal point and no guess, though in doubt: ${message.replace(/\.$/, '')}`,
        remedies,
      },
    ];
  }
  const [dated] = (column.type === 'numeric' && column.written) || [];
  if (dated)
    return [
      {
        message: `"${dated[1]}" is a date, and as a number counts the days since 1970. Correct the cell if that is not meant.`,
      },
    ];
  if (usual.type !== 'numeric') return [];
  const row = counterparts.findIndex((other, at) => {
    const value = usual.values[other] ?? NaN;
    return (
      !Number.isNaN(value) &&
      value !== (column.type === 'numeric' ? column.values[at] : Number(cellText(column, at)))
    );
  });
  if (row < 0) return [];
  const message = `line ${lines[row]} is read as "${cellText(column, row)}", though the other rows suggest ${usual.values[counterparts[row]]}`;
  return [{ message, remedies: DECIMAL_REMEDIES }];
}
