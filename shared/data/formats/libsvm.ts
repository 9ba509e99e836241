import { InputError } from '#shared/errors.ts';
import { leftOut } from '#shared/data/row-by-row/builder.ts';
import { checkShape, LIMITS } from '#shared/data/limits.ts';
import type { Lines } from './lines.ts';
import { isMissing, MissingCodes } from '#shared/data/cells/missing.ts';
import type { ReadOptions, Reading } from '#shared/data/options.ts';
import type { NumericColumn } from '#shared/data/table.ts';

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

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
  /** For each index, the rows that mention it and their values, in turn. */
  const entries = new Map<number, number[]>();
  let highest = 0;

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
    const values = new Map<number, number>();
    for (const pair of pairs) {
      if (pair.startsWith('qid:')) continue;
      if (!/^\d+:./.test(pair)) refuse(pair, "is not LIBSVM's index:value");
      const index = parseInt(pair, 10);
      if (values.has(index)) refuse(pair, 'repeats an index');
      if (index >= LIMITS.columns) checkShape(name, 1, index + 1);
      values.set(index, valueOf(pair.slice(pair.indexOf(':') + 1)));
    }
    const row = lines.push(line) - 1;
    labels.push(response);
    for (const [index, value] of values) {
      const column = entries.get(index) ?? [];
      column.push(row, value);
      entries.set(index, column);
      highest = Math.max(highest, index);
    }
  };
  const unread: number[] = [];
  await source.forEach((text, line) => {
    try {
      readLine(text, line);
    } catch (error) {
      if (!options.rowByRow || !(error instanceof InputError)) throw error;
      unread.push(line);
    }
    checkShape(name, lines.length, highest + 1);
  });
  // One line that looks like LIBSVM must not turn a table into that one row.
  if (unread.length > lines.length && !options.format)
    throw InputError.remedied(`${name} starts like LIBSVM, but most of its lines are not.`, {
      reading: 'format',
    });
  if (lines.length === 0) throw new InputError(`${name} is empty. Export it again.`);

  const numeric = (name: string, values: Float64Array): NumericColumn => {
    for (const code of new MissingCodes(options, name).values) {
      for (let row = 0; row < values.length; row++) if (values[row] === code) values[row] = NaN;
    }
    return { name, type: 'numeric', values, strays: new Map() };
  };
  const columns = [numeric('label', Float64Array.from(labels))];
  for (let index = entries.has(0) ? 0 : 1; index <= highest; index++) {
    const values = new Float64Array(lines.length);
    const column = entries.get(index) ?? [];
    for (let at = 0; at < column.length; at += 2) values[column[at]] = column[at + 1];
    entries.delete(index);
    columns.push(numeric(String(index), values));
  }
  return {
    table: { name, rows: lines.length, columns, lines: Uint32Array.from(lines), sparse: true },
    detected: { format: 'libsvm' },
    remarks: leftOut(unread, 'that cannot be read as LIBSVM'),
    ambiguities: [],
  };
}
