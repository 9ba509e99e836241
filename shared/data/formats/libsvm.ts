import { InputError } from '#shared/errors.ts';
import { leftOut } from '#shared/data/row-by-row/builder.ts';
import { LIMITS, tooLarge } from '#shared/data/limits.ts';
import type { Lines } from './lines.ts';
import { isMissing, MissingCodes } from '#shared/data/cells/missing.ts';
import type { ReadOptions, Reading } from '#shared/data/options.ts';
import { sheetOf, SPARSE_SHARE, storedValues, withSparse } from '#shared/data/sparse.ts';
import { withMemory } from '#shared/memory.ts';
import { NonZeros } from './non-zeros.ts';
import type { NumericColumn } from '#shared/data/table.ts';

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

const PLAIN_PAIR = /^\d+:-?\d{1,20}(\.\d+)?$/;
/** One for all the columns, since a map is larger than most of them. */
const NO_STRAYS = new Map<number, string>();

const tokensOf = (text: string): string[] => text.split('#', 1)[0].split(/\s+/).filter(Boolean);

export function looksLikeLibsvm(sample: string[]): boolean {
  const rows = sample.map((text) => tokensOf(text.slice(0, 200)).slice(0, 3)).filter((row) => row.length > 0);
  const paired = rows.filter(([, ...pairs]) => pairs.length > 0);
  const valid = paired.filter(
    ([label, ...pairs]) => NUMBER.test(label) && pairs.every((pair) => /^(\d+|qid):[^:,;]*$/.test(pair)),
  );
  return valid.length > 0.8 * paired.length && NUMBER.test(rows[0][0]);
}

/** Rows of `label index:value …`. Indices that a row leaves out hold zeros. */
export async function readLibsvm(name: string, source: Lines, options: ReadOptions): Promise<Reading> {
  const missingWords = new Set(options.na?.map((token) => token.trim().toLowerCase()));
  const lines: number[] = [];
  const labels: number[] = [];
  const cells = new NonZeros(name);
  /** By index, the last line that had it. */
  const seenIn = new Uint32Array(LIMITS.sparseColumns + 1);
  let [lowest, highest] = [1, 0];

  const readLine = (text: string, line: number): void => {
    const [label, ...pairs] = tokensOf(text);
    if (label === undefined) return;
    const refuse = (token: string, what: string): never => {
      const where = `${name}, line ${line}`;
      throw new InputError(
        `${where}: "${token.slice(0, 40)}" ${what}. Mend the line.`,
        `${where}: an entry ${what}.`,
      );
    };
    const valueOf = (token: string): number => {
      const value = NUMBER.test(token) ? Number(token) : NaN;
      if (Number.isFinite(value)) return value;
      return isMissing(token) || missingWords.has(token.toLowerCase())
        ? NaN
        : refuse(token, 'is not a number');
    };
    const response = valueOf(label);
    const [indices, values]: number[][] = [[], []];
    for (const pair of pairs) {
      const isPlain = PLAIN_PAIR.test(pair);
      if (!isPlain && pair.startsWith('qid:')) continue;
      if (!isPlain && !/^\d+:./.test(pair)) refuse(pair, "is not LIBSVM's index:value");
      const [index, cell] = [parseInt(pair, 10), pair.slice(pair.indexOf(':') + 1)];
      if (index > LIMITS.sparseColumns) throw tooLarge(name, LIMITS.sparseColumns, 'columns');
      if (seenIn[index] === line) refuse(pair, 'repeats an index');
      seenIn[index] = line;
      indices.push(index);
      values.push(isPlain ? parseFloat(cell) : valueOf(cell));
    }
    lines.push(line);
    labels.push(response);
    cells.addRow(indices, values);
    for (const index of indices) [lowest, highest] = [Math.min(lowest, index), Math.max(highest, index)];
  };
  const unread: number[] = [];
  await source.forEach((text, line) => {
    try {
      readLine(text, line);
    } catch (error) {
      if (!options.rowByRow || !(error instanceof InputError)) throw error;
      unread.push(line);
    }
    if (cells.count > LIMITS.nonZeroCells) throw tooLarge(name, LIMITS.nonZeroCells, 'cells that are not 0');
  });
  // One line that looks like LIBSVM must not turn a table into that one row.
  if (unread.length > lines.length && !options.format)
    throw InputError.remedied(`${name} starts like LIBSVM, but most of its lines are not.`, {
      reading: 'format',
    });
  if (lines.length === 0) throw new InputError(`${name} is empty. Export it again.`);

  const [sheet, columnAt] = [sheetOf(lines.length), cells.byColumn(highest + 1)];
  const hasCodes = Boolean(options.na?.length || options.naIn?.length);
  const recoded = (column: NumericColumn): NumericColumn => {
    for (const code of hasCodes ? new MissingCodes(options, column.name).values : []) {
      const all = code === 0 ? column.values : storedValues(column);
      for (let at = 0; at < all.length; at++) if (all[at] === code) all[at] = NaN;
    }
    return column;
  };
  const columns = [
    recoded({ name: 'label', type: 'numeric', values: Float64Array.from(labels), strays: new Map() }),
  ];
  const isSparse = cells.count < SPARSE_SHARE * lines.length * highest;
  withMemory(isSparse ? 0 : 8 * lines.length * highest, name, () => {
    for (let index = lowest; index <= highest; index++) {
      const own = columnAt(index);
      const column = withSparse(
        { name: String(index), type: 'numeric' as const, strays: NO_STRAYS },
        own,
        isSparse ? sheet : sheetOf(lines.length),
      );
      columns.push(recoded(isSparse ? column : { ...column, strays: new Map() }));
    }
  });
  return {
    table: { name, rows: lines.length, columns, lines: Uint32Array.from(lines), sparse: true },
    detected: { format: 'libsvm' },
    remarks: leftOut(unread, 'that cannot be read as LIBSVM'),
    ambiguities: [],
  };
}
