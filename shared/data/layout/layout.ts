import { isMissing } from '#shared/data/cells/missing.ts';
import { parseNumber } from '#shared/data/cells/numbers.ts';
import type { Delimiter, ReadOptions } from '#shared/data/options.ts';
import { commonest, type Row } from '#shared/data/cells/row.ts';
import { isImportIds } from './notes.ts';

/** Where the table lies among a file's first rows. */
export interface Layout {
  /** The index of the header, or else of the first row of data. */
  start: number;
  header: boolean;
  /** The first row passes both as names and as data. */
  doubtful: boolean;
  /** The header is one cell short, as R's `write.table` leaves it. */
  rowNames: boolean;
  /** The columns that hold mostly numbers. */
  numeric: number[];
}

type Kind = 'missing' | 'number' | 'word';

interface Sampled {
  line: number;
  cells: string[];
  kinds: Kind[];
  /** How many different things the row holds. */
  variety: number;
}

const kindOf = (cell: string): Kind => (isMissing(cell) ? 'missing' : parseNumber(cell) ? 'number' : 'word');

const isComment = ({ cells }: Sampled): boolean => cells[0].startsWith('#');

/** @param rows at least one, none of them blank */
export function findLayout(rows: Row[], options: ReadOptions, delimiter?: Delimiter): Layout {
  const sample = rows.map((row): Sampled => {
    const cells = row.cells();
    return { line: row.line, cells, kinds: cells.map(kindOf), variety: new Set(cells.filter(Boolean)).size };
  });
  const importIds = rows.findIndex(isImportIds);
  const body = sample.slice(
    Math.max(Math.floor(sample.length / 2), Math.min(importIds + 1, rows.length - 1)),
  );
  const width = commonest(body.map(({ cells }) => cells.length));
  const tally = (column: number, kind: Kind): number =>
    body.filter((row) => row.kinds[column] === kind).length;
  const columns = Array.from({ length: width }, (_, column) => column);
  const numeric = columns.filter((column) => tally(column, 'number') > tally(column, 'word'));
  const filled = commonest(body.map(({ cells }) => cells.filter(Boolean).length));

  const among = (row: Sampled, kind: Kind): number =>
    numeric.filter((column) => row.kinds[column] === kind).length;
  const isFull = (row: Sampled): boolean => row.cells.filter(Boolean).length > filled / 2;
  const isData = (row: Sampled): boolean =>
    among(row, 'number') > among(row, 'word') &&
    (isFull(row) ? row.cells.length >= width - 1 : !row.kinds.includes('word') || recurs(row, sample));
  const couldName = (row: Sampled): boolean => isFull(row) || (row.variety > 1 && !isComment(row));

  const firstData = sample.findIndex(isData);
  const above = sample.slice(0, firstData < 0 ? Math.ceil(sample.length / 2) : firstData);
  const candidate = richest(above);
  let detected = above.length > 0 && couldName(above[candidate]) ? candidate : Math.max(firstData, 0);
  const years = firstData >= 0 && namesYears(sample[firstData], sample.slice(firstData + 1));
  if (years && above.every(({ variety }) => variety < sample[firstData].variety)) detected = firstData;
  if (importIds >= 0) detected = Math.max(0, importIds - 2);
  const start = options.skip === undefined ? detected : 0;

  const [first, rest] = [sample[start], sample.slice(start + 1)];
  let verdict: 'header' | 'data' | 'doubtful';
  if (importIds > start || namesYears(first, rest)) verdict = 'header';
  else if (numeric.length === 0) verdict = recurs(first, rest) ? 'data' : 'header';
  else if (start !== firstData && among(first, 'word') > 0) verdict = 'header';
  else if (among(first, 'number') === 0) verdict = rest.length > 0 && recurs(first, rest) ? 'data' : 'header';
  else verdict = judgeNumbers(first, rest, among(first, 'word') > 0);

  const header = options.header ?? verdict !== 'data';
  return {
    start,
    header,
    doubtful: options.header === undefined && verdict === 'doubtful',
    rowNames: header && (options.rowNames ?? hasRowNames(first, rest, delimiter)),
    numeric,
  };
}

/** Titles and group names say less than the header, and units come after it. A gap ends what came before. */
function richest(rows: Sampled[]): number {
  let best = 0;
  rows.forEach((row, index) => {
    const afterGap = index > 0 && row.line > rows[index - 1].line + 1;
    const comment = isComment(rows[best]) && !isComment(row);
    const replaces = row.variety > rows[best].variety || (afterGap && row.variety === rows[best].variety);
    const outweighs =
      (comment || afterGap) && row.cells.length !== rows[best].cells.length && row.variety > 1;
    if (replaces || outweighs) best = index;
  });
  return best;
}

/** Whether most of a row's words come again in their columns, as levels do and names do not. */
function recurs(first: Sampled, rest: Sampled[]): boolean {
  const others = rest.filter((row) => row.cells.some((cell, column) => cell !== first.cells[column]));
  const words = [...first.cells.keys()].filter((column) => first.kinds[column] === 'word');
  const again = words.filter((column) => others.some((row) => row.cells[column] === first.cells[column]));
  return again.length > words.length / 2;
}

/** Whether a row's numbers are years in order, above numbers that are nothing like them. */
function namesYears(first: Sampled, rest: Sampled[]): boolean {
  const columns = [...first.cells.keys()].filter((column) => first.kinds[column] === 'number');
  if (columns.length < 2 || !columns.every((column) => /^(1[89]|20)\d\d$|^2100$/.test(first.cells[column])))
    return false;
  const steps = columns.slice(1).map((column, index) => +first.cells[column] - +first.cells[columns[index]]);
  if (!steps.every((step) => step * steps[0] > 0) || recurs(first, rest)) return false;
  const below = rest.flatMap(({ cells }) =>
    columns.flatMap((column) => parseNumber(cells[column] ?? '')?.value ?? []),
  );
  const regular = steps.length > 3 || (steps.length > 1 && steps.every((step) => step === steps[0]));
  const [least, most] = regular ? [1800, 2100] : [1000, 4000];
  const alike = below.filter((value) => Number.isInteger(value) && value >= least && value <= most);
  return below.length > 0 && alike.length <= (regular ? below.length / 4 : 0);
}

/** A first row with numbers in it: data, or names such as years, wavelengths or 0, 1, 2. */
function judgeNumbers(first: Sampled, rest: Sampled[], hasNames: boolean): 'header' | 'data' | 'doubtful' {
  const steps = ({ cells }: Sampled): number[] => {
    const numbers = cells.flatMap((cell) => parseNumber(cell)?.value ?? []);
    return numbers.slice(1).map((value, index) => value - numbers[index]);
  };
  const own = steps(first);
  const ordered = own.every((step) => step > 0) || (own.length > 4 && own.every((step) => step < 0));
  if (hasNames) return ordered ? 'header' : 'doubtful';
  if (own.length > 0 && first.cells[0] === '' && ordered && rest.every((row) => row.cells[0] !== '')) {
    return 'doubtful';
  }
  const even = (row: number[]): boolean => row.length > 0 && row.every((step) => step === row[0] && step > 0);
  const series = own.length > 1 ? even(own) : first.cells.join() === '0,1';
  const unlikeRest =
    own.length > 4 && ordered && !rest.some((row) => steps(row).every((step) => step * own[0] > 0));
  return series || unlikeRest ? 'doubtful' : 'data';
}

function hasRowNames(header: Sampled, rest: Sampled[], delimiter?: Delimiter): boolean {
  const longer = rest.filter(({ cells }) => cells.length === header.cells.length + 1);
  if (longer.length <= rest.length / 2 || longer.every(({ cells }) => cells.at(-1) === '')) return false;
  const names = longer.map(({ cells }) => cells[0]);
  // An unquoted decimal comma makes every row one cell too long as well, so there the numbers must count.
  const inTurn = (index: number): boolean => delimiter !== 'comma' || Number(names[index]) === index + 1;
  const isName = (row: Sampled, index: number): boolean =>
    row.kinds[0] === 'word' || (/^\d+$/.test(names[index]) && inTurn(index));
  return new Set(names).size === names.length && longer.every(isName);
}
