// The lines that start with # above a table. One of them may be its header.
import { isMissing } from '#shared/data/cells/missing.ts';
import { parseNumber } from '#shared/data/cells/numbers.ts';
import { commonest, Row } from '#shared/data/cells/row.ts';
import type { Delimiter, ReadOptions } from '#shared/data/options.ts';
import { findLayout } from './layout.ts';
import { isUnitsRow, withoutFootnotes } from './notes.ts';

const SIGN = /^#+ ?((columns?|fields?|names?) ?: ?)?/i;

export const isComment = (row: Row): boolean => row.cell(0).startsWith('#') && !isMissing(row.cell(0));

/** A header without its sign. `#` alone, and `# of visits`, are names. */
export function uncommented(row: Row, delimiter?: Delimiter): Row {
  const [first, ...rest] = row.cells();
  if (!isComment(row) || /^# of /i.test(first)) return row;
  const name = first.replace(SIGN, '').replace(/^"(.*)"$/, '$1');
  if (name !== '') return Row.of(row.line, [name, ...rest]);
  if (delimiter !== 'spaces' && delimiter !== 'fixed') return row;
  return Row.of(row.line, /^(columns?|fields?):$/i.test(rest[0]) ? rest.slice(1) : rest);
}

/** The first rows without the comments above them, but with a header that is written as one. */
export function withoutComments(sample: Row[], options: ReadOptions, delimiter?: Delimiter): Row[] {
  const lead = sample.findIndex((row) => !isComment(row));
  const rest = sample.slice(lead);
  if (lead <= 0 || rest.filter(isComment).length > rest.length / 2) return sample;
  if (options.header === false) return options.skip === undefined ? rest : sample;

  const body = withoutFootnotes(rest);
  const width = commonest(body.map((row) => row.width));
  const headers = sample.slice(0, options.skip === undefined ? lead : 1).flatMap((row) => {
    const bare = uncommented(row, delimiter);
    // Above aligned columns, # may name the first.
    const header =
      bare.width === width - 1 && row.width === width && lead === 1 && countsUp(body) ? row : bare;
    const names = header.cells().filter((cell) => /\p{L}/u.test(cell) && !parseNumber(cell));
    const fits = header.width === width || (header.width > width && header.firstFilled(width) < 0);
    const isProse = /^[^:]+: |[.!]$/.test(header.cell(0)) && row.cell(0) !== header.cell(0) && lead > 1;
    return fits && !isProse && names.length >= Math.min(2, width - 1, header.width) && names.length > 0
      ? header
      : [];
  });
  const header = headers.findLast((row) => !isUnitsRow(row)) ?? headers[0];
  if (options.skip !== undefined) return header ? [header, ...rest] : sample;
  if (!header)
    return sample[0].width === width && !/^# /.test(sample[0].cell(0)) && lead === 1 ? sample : rest;

  const { start, numeric, ...layout } = findLayout(body, {}, delimiter);
  const first = body[start];
  const hasFigures = numeric.some((at) => parseNumber(first.cell(at)) && !/^\d{4}$/.test(first.cell(at)));
  // Among words alone nothing tells names from a row, so a lone comment of the right length is the header.
  const hasOwn =
    layout.header &&
    !layout.doubtful &&
    !hasFigures &&
    !isUnitsRow(first) &&
    (numeric.length > 0 || lead > 1);
  return hasOwn ? rest : [header, ...rest];
}

const countsUp = (rows: Row[]): boolean => rows.every((row, at) => +row.cell(0) === +rows[0].cell(0) + at);
