// From the values that a file stores to a table, by way of the rules for text files.
import { InputError, type Notice } from '#shared/errors.ts';
import { Cells } from '#shared/data/cells/cells.ts';
import { MissingCodes } from '#shared/data/cells/missing.ts';
import { gatherRemarks, quoteAll } from '#shared/data/cells/gather.ts';
import { guessed } from '#shared/data/cells/remarks.ts';
import { tidy } from '#shared/data/cells/row.ts';
import { separateDuplicates, settle } from '#shared/data/cells/settle.ts';
import type { Layout } from '#shared/data/layout/layout.ts';
import type { Format, ReadOptions, Reading } from '#shared/data/options.ts';
import type { Cell, FixedCells } from '#shared/data/row-by-row/cells.ts';
import type { Column, ColumnRemark } from '#shared/data/table.ts';
import type { Dataset } from './dataset.ts';
import { check } from './input.ts';
import { isPresent, judgeLabels, looksLikeLevels } from './labels.ts';
import type { Store, Variable } from './store.ts';

const LONGEST_LABEL = 256;
const MS_A_DAY = 86_400_000;
/** The furthest that a `Date` reaches. */
const MOST_DAYS = 1e8;

export function readingOf(dataset: Dataset, format: Format): Reading {
  const { file, options, stores, rows, text, notices } = dataset;
  check(rows === (dataset.claimed ?? rows) && stores.every(({ variable }) => tidy(variable.name)));
  if (rows === 0 || stores.length === 0) throw new InputError(`${file.name} has no rows. Export it again.`);
  for (const { variable } of stores) variable.labels = usableLabels(variable);
  if (options.rowByRow) notices.push(...dropDoubtfulLabels(stores));
  else if (text.isGuessed)
    notices.push(
      guessed('The file states no encoding and is not UTF-8, so it is read as Windows-1252', 'encoding'),
    );

  const ownRemarks = stores.map((store) => fill(store, rows, options));
  // These files have no lines, so messages count the rows from 1.
  const lines = new Uint32Array(rows).map((_, row) => row + 1);
  const reading = (options.rowByRow ? fixedReading : usualReading)(dataset, lines);
  const { columns } = reading.table;
  const stale = new Set(gatherRemarks(columns).map(({ message }) => message));
  columns.forEach((column, index) => describe(column, stores[index].variable, ownRemarks[index]));
  return {
    ...reading,
    detected: { format, encoding: text.encoding },
    remarks: [
      ...notices,
      ...reading.remarks.filter(({ message }) => !stale.has(message)),
      ...gatherRemarks(columns),
    ],
  };
}

function usableLabels({ labels, toDays, isMissing }: Variable): Variable['labels'] {
  if (!labels || toDays) return undefined;
  const namesValue = [...labels].some(([code, label]) => label && !isMissing?.(code));
  return namesValue ? new Map([...labels].filter(([code, label]) => label && isPresent(code))) : undefined;
}

function dropDoubtfulLabels(stores: Store[]): Notice[] {
  const doubtful = stores.filter(({ variable: { labels, isMissing } }) => {
    return labels && !looksLikeLevels(new Map([...labels].filter(([code]) => !isMissing?.(code))));
  });
  for (const { variable } of doubtful) variable.labels = undefined;
  const names = quoteAll(doubtful.map(({ name }) => name));
  const message = `Row by row, codes are read and not their labels in ${names}, where the labels may not cover every value.`;
  return doubtful.length > 0 ? [{ message }] : [];
}

/** Blanks the cells that the file or the user declares missing, and turns dates into days. */
function clean(cells: Store['values'] | string[], { variable, name }: Store, options: ReadOptions): void {
  const { isMissing, toDays, labels, isText } = variable;
  const missing = new MissingCodes(options, name);
  const kept = new MissingCodes({ naIn: options.notNa }, name);
  const isKept = (cell: Cell): boolean =>
    typeof cell === 'number' ? missing.keeps(cell) : kept.verdictOn(cell) === 'declared';
  // A 4-byte float holds 99.9 only roughly.
  const codes = toDays ? [] : missing.values.flatMap((value) => [value, Math.fround(value)]);
  const isStated = (cell: Cell): boolean =>
    typeof cell === 'number' ? codes.includes(cell) : missing.verdictOn(cell) === 'declared';
  const blank = isText ? '' : NaN;
  for (let row = 0; (isText || isMissing || codes.length > 0) && row < cells.length; row++) {
    const cell = cells[row];
    if (isStated(cell) || (isMissing?.(cell) && !isKept(cell) && !isKept(labels?.get(cell) ?? NaN)))
      cells[row] = blank;
  }
  if (!toDays || Array.isArray(cells)) return;
  const days = [...(options.na ?? []), ...(options.naIn ?? []).map(({ token }) => token)]
    .filter((token) => /^\d{4}-\d\d-\d\d$/.test(token) && missing.verdictOn(token))
    .map((token) => Date.parse(token) / MS_A_DAY);
  for (let row = 0; row < cells.length; row++) {
    const day = toDays(cells[row]);
    cells[row] = Math.abs(day) < MOST_DAYS && !(days.length > 0 && days.includes(day)) ? day : NaN;
  }
}

/** Hands a store's values over to its cells, where they are not there yet. */
function fill(store: Store, rows: number, options: ReadOptions): ColumnRemark[] {
  const { variable, cells } = store;
  const { texts } = variable;
  if (variable.isText && !store.held) return [];
  if (variable.toDays) store.widen();
  const values = store.held ?? store.values.subarray(0, rows);
  if (!texts) clean(values, store, options);
  const labels = store.asCodes ? undefined : variable.labels;
  const { covers, remarks } =
    labels && !options.rowByRow ? judgeLabels(store.name, labels, values) : { covers: true, remarks: [] };
  const words: ReadonlyMap<Cell, string> | undefined = texts ?? (covers ? labels : undefined);
  if (cells instanceof Cells && !cells.asCodes && !words && !Array.isArray(values) && isBounded(values)) {
    cells.values = store.widen();
    return remarks;
  }
  const codes = values instanceof Float32Array ? new Int32Array(values.buffer) : undefined;
  if (codes && cells instanceof Cells) cells.codes = codes;
  for (let row = 0; row < rows; row++) {
    const value = values[row];
    const word = words?.get(value);
    check(word !== undefined || !texts);
    if (codes) codes[row] = 0;
    store.put(row, word ?? value);
  }
  store.values = new Float64Array();
  return remarks;
}

const isBounded = (values: Store['values']): boolean =>
  !values.includes(Infinity) && !values.includes(-Infinity);

type Settled = Omit<Reading, 'detected'>;

function usualReading({ file, options, stores }: Dataset, lines: Uint32Array): Settled {
  return settle({
    name: file.name,
    delimiter: undefined,
    options,
    layout: { header: true } as Layout,
    firstLine: 1,
    names: stores.map(({ name }) => name),
    columns: stores.map(({ cells }) => cells as Cells),
    lines,
  });
}

function fixedReading({ file: { name }, stores, rows }: Dataset, lines: Uint32Array): Settled {
  const columns = stores.map(({ cells }) => (cells as FixedCells).finish());
  const remarks = separateDuplicates(name, columns);
  return { table: { name, rows, columns, lines, sparse: false }, remarks, ambiguities: [] };
}

function describe(column: Column, variable: Variable, remarks: ColumnRemark[]): void {
  const label = tidy(variable.label ?? '').slice(0, LONGEST_LABEL);
  if (label) column.label = label;
  if (variable.isRowName) column.unsuitable ??= 'identifier';
  if (variable.toDays && column.type === 'numeric') {
    column.date = {};
    if (column.unsuitable !== 'duplicate name') column.unsuitable = 'date';
    delete column.remarks;
  } else if (remarks.length > 0) {
    // One word about a code is enough.
    const said = new Set(remarks.map(({ remedies }) => JSON.stringify(remedies)));
    const others = column.remarks?.filter(({ remedies }) => !said.has(JSON.stringify(remedies)));
    column.remarks = [...remarks, ...(others ?? [])];
  }
}
