// The lines that start with # above a table. One of them may be its header.
import { isMissing } from '#shared/data/cells/missing.ts';
import { parseNumber } from '#shared/data/cells/numbers.ts';
import { commonest, Row } from '#shared/data/cells/row.ts';
import type { Delimiter, ReadOptions } from '#shared/data/options.ts';
import { findLayout } from './layout.ts';
import { isUnitsRow, withoutFootnotes } from './notes.ts';

const SIGN = /^#+ ?((columns?|fields?|names?) ?: ?)?/i;
/** Cells that show a sentence to have been cut up. */
const PROSE = /^(by|of|the|for|with|and|is|are)$|^[^:]+: |\S \S.*[.!]$/i;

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

const countsUp = (rows: Row[]): boolean => rows.every((row, at) => +row.cell(0) === +rows[0].cell(0) + at);

/** The header that a comment would make for the rows below it, if any. */
function asHeader(comment: Row, body: Row[], delimiter?: Delimiter): Row | undefined {
  const width = commonest(body.map((row) => row.width));
  const bare = uncommented(comment, delimiter);
  // Between spaces, # may be the name of a column of row numbers.
  const header = bare.width < width && countsUp(body) ? comment : bare;
  const names = header.cells().filter((cell) => /\p{L}/u.test(cell) && !parseNumber(cell));
  const fits = header.width >= width && header.firstFilled(width) < 0;
  const isNamed = names.length >= (width > 2 ? 2 : 1) && !names.some((name) => PROSE.test(name));
  return fits && isNamed ? header : undefined;
}

function hasOwnHeader(body: Row[], rival: Row, delimiter?: Delimiter): boolean {
  const { start, numeric, header, doubtful } = findLayout(body, {}, delimiter);
  const first = body[start];
  if (!header || doubtful || isUnitsRow(first)) return false;
  // Among words alone little tells names from a row, so a comment of single words is the header.
  if (numeric.length === 0) return rival.text.includes(' ');
  return numeric.every((at) => !parseNumber(first.cell(at)) || /^\d{4}$/.test(first.cell(at)));
}

/** The first rows without the comments above them, but with a header that is written as one. */
export function withoutComments(sample: Row[], options: ReadOptions, delimiter?: Delimiter): Row[] {
  const lead = sample.findIndex((row) => !isComment(row));
  const rest = sample.slice(lead);
  if (lead <= 0 || rest.filter(isComment).length > rest.length / 2) return sample;
  const isStated = options.skip !== undefined;
  const [body, last] = [withoutFootnotes(rest), sample[lead - 1]];
  const headers = sample
    .slice(0, isStated ? 1 : lead)
    .flatMap((comment) => (options.header !== false && asHeader(comment, body, delimiter)) || []);
  const header = headers.findLast((row) => !isUnitsRow(row)) ?? headers[0];
  // A lone line such as #A1,55,120 is a row.
  const isRow = lead === 1 && last.width === body[0].width && !last.cell(0).startsWith('# ');
  if (!header) return isStated || isRow ? sample : rest;
  const isSure = isStated || (header === last && lead === 1);
  return isSure || !hasOwnHeader(body, header, delimiter) ? [header, ...rest] : rest;
}
