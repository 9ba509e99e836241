import { parseLimit, LIMIT_REMEDIES } from '#shared/data/cells/detection.ts';
import { DECIMAL_REMEDIES } from '#shared/data/row-by-row/advice.ts';
import {
  cellText,
  rowsIn,
  type Column,
  type NumericColumn,
  type Table,
  type TextColumn,
} from '#shared/data/table.ts';
import { InputError, type Notice, type Remedy } from '#shared/errors.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { counted } from '#shared/wording.ts';
import { columnFinder, columnsNamed, isEmpty, MAX_MAGNITUDE, undoubted } from './columns.ts';
import { byCodePoint, isNumeral } from './levels.ts';
import { MAX_NAME_LENGTH, type Study } from './study.ts';

export interface UsedColumns {
  target: Column;
  exposure: NumericColumn | null;
  features: Column[];
}

/**
 * Under differential privacy the study gives a column its type, and a cell that does not suit is missing.
 * An error in its place would let one row decide whether the others are used.
 */
export function columnsRowByRow(table: Table, study: Study): UsedColumns {
  const findAny = columnFinder(table);
  const find = (name: string): Column => undoubted(findAny(name));
  const { target: kind, refuses } = FAMILIES[study.loss];
  const target = find(study.target);
  return {
    target: kind === 'classes' ? asSpellings(target) : asNumbers(target, refuses?.test),
    exposure: study.exposure === null ? null : asNumbers(find(study.exposure), (value) => value <= 0),
    features: study.features.map(({ name, type }) =>
      (type === 'numeric' ? asNumbers : asSpellings)(find(name)),
    ),
  };
}

/** What a peer should know of how a private study takes its file. It quotes cells. */
export function noticesRowByRow(table: Table, study: Study): Notice[] {
  if (!study.privacy) return [];
  const find = columnsNamed(table);
  const coded = study.features.flatMap(({ name, type }) => {
    const column = find(name);
    const isCoded = type === 'text' && column?.type === 'numeric' && !isEmpty(column);
    return isCoded
      ? { message: `"${name}" holds numbers here, but words in the study. Map its values to the same words.` }
      : [];
  });
  try {
    const { target, exposure, features } = columnsRowByRow(table, study);
    const lost = [target, exposure ?? [], features].flat().flatMap((column) => lostCells(table, column));
    return [...coded, ...lost];
  } catch (error) {
    // The review says why a file does not fit.
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** The cells that are numbers and are not refused. */
function asNumbers(column: Column, refuses: (value: number) => boolean = () => false): NumericColumn {
  const numberOf = (word: string): number => (isNumeral(word) ? Number(word) : NaN);
  let values: Float64Array;
  if (column.type === 'text') {
    const numbers = column.levels.map(numberOf);
    values = Float64Array.from(column.codes, (code) => numbers[code] ?? NaN);
  } else {
    values = column.values.slice();
    for (const [row, word] of column.strays) values[row] = numberOf(word);
  }
  values.forEach((value, row) => {
    if (Math.abs(value) > MAX_MAGNITUDE || refuses(value)) values[row] = NaN;
  });
  return { name: column.name, type: 'numeric', values, strays: new Map() };
}

/** Each spelling is a level of its own, in sorted order, so that no row decides how another's is named. */
function asSpellings(column: Column): TextColumn {
  const cells = Array.from({ length: rowsIn(column) }, (_, row) => cellText(column, row));
  const levels = [...new Set(cells)].filter((cell) => cell !== '' && cell.length <= MAX_NAME_LENGTH);
  const codeOf = new Map(levels.sort(byCodePoint).map((level, code) => [level, code]));
  return {
    name: column.name,
    type: 'text',
    levels,
    codes: Int32Array.from(cells, (cell) => codeOf.get(cell) ?? -1),
    order: column.type === 'text' ? column.order : undefined,
  };
}

/** The levels that occur in some rows, none of them missing, with the codes of those rows. */
export function spellingsIn(column: TextColumn, rows: Int32Array): Pick<TextColumn, 'levels' | 'codes'> {
  const codes = rows.map((row) => column.codes[row]);
  const present = [...new Set(codes)].sort((a, b) => a - b);
  const position = new Map(present.map((code, index) => [code, index]));
  return {
    levels: present.map((code) => column.levels[code]),
    codes: codes.map((code) => position.get(code)!),
  };
}

/** The cells that are filled in the file, and are missing as the study takes them. */
function lostCells(table: Table, taken: Column): Notice[] {
  const own = columnsNamed(table)(taken.name);
  if (!own) return [];
  const isMissing = (row: number): boolean =>
    taken.type === 'text' ? taken.codes[row] < 0 : Number.isNaN(taken.values[row]);
  const rows = [...table.lines.keys()].filter((row) => isMissing(row) && cellText(own, row) !== '');
  if (rows.length === 0) return [];
  const cell = cellText(own, rows[0]);
  const remedies: Remedy[] = parseLimit(cell)
    ? LIMIT_REMEDIES
    : /\d,\d{3}/.test(cell)
      ? DECIMAL_REMEDIES
      : [];
  const message = `"${own.name}" is read as missing in ${counted(rows.length, 'cell')} that the study cannot use, such as "${cell.slice(0, 40)}" on line ${table.lines[rows[0]]}.`;
  return [{ message, remedies }];
}
