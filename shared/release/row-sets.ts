// The sets of rows that a site has summed over. Two that differ by one row show that row, in whatever run or room.
import { base64 } from '@scure/base';
import * as v from 'valibot';
import { cellText, type Table } from '#shared/data/table.ts';
import { upTo } from '#shared/schemas.ts';
import { hashOfLevel } from '#shared/study/same-rows.ts';

/** A file is known again by so many first cells of so many columns. Sorted anew, it passes for another. */
const [MARKED_ROWS, MARKED_COLUMNS] = [32, 16];
/** Of one file. Each is a column in the check for lone rows. */
export const MOST_SETS = 128;
/** Over all files. A set takes a character for every six lines. */
const MOST_CHARACTERS = 32 * 2 ** 20;

export const releasedRowsSchema = v.object({
  mark: upTo(MARKED_COLUMNS, v.number()),
  /** Each has a bit for every line of the file. */
  sets: upTo(MOST_SETS, v.pipe(v.string(), v.base64())),
});

/** What one run released. It stays at its site. */
export type ReleasedRows = v.InferOutput<typeof releasedRowsSchema>;

/** A hash of the first cells of each column. Most outlast a new name, a recoding, an edit, and rows added below. */
function markOf(table: Table): number[] {
  const { columns, rows } = table.origin ?? table;
  const mark: number[] = [];
  for (const column of columns) {
    const cells = Array.from({ length: Math.min(rows, MARKED_ROWS) }, (_, row) => cellText(column, row));
    if (new Set(cells).size > 1 && mark.push(hashOfLevel(cells.join('|'))) === MARKED_COLUMNS) break;
  }
  return mark;
}

function isSameFile(a: readonly number[], b: readonly number[]): boolean {
  const shared = a.filter((hash) => b.includes(hash)).length;
  return 2 * shared > Math.min(a.length, b.length) || a.length + b.length === 0;
}

function bitsOf(lines: Uint32Array): string {
  const bits = new Uint8Array(1 + (lines.reduce((most, line) => Math.max(most, line), 0) >> 3));
  for (const line of lines) bits[line >> 3] |= 1 << (line & 7);
  return base64.encode(bits);
}

function linesIn(set: string): Uint32Array {
  const bits = base64.decode(set);
  return new Uint32Array(8 * bits.length)
    .map((_, line) => line)
    .filter((line) => (bits[line >> 3] >> (line & 7)) & 1);
}

export const releasedRowsOf = (table: Table, sets: readonly Uint32Array[]): ReleasedRows => ({
  mark: markOf(table),
  sets: [...new Set(sets.filter(({ length }) => length > 0).map(bitsOf))].slice(0, MOST_SETS),
});

/** The lines of each set that was released from this file. */
export function earlierSets(table: Table, released: readonly ReleasedRows[]): Uint32Array[] {
  const own = released.length > 0 ? markOf(table) : [];
  const sets = released.flatMap(({ mark, sets }) => (isSameFile(mark, own) ? sets : []));
  return [...new Set(sets.toReversed())].slice(0, MOST_SETS).map(linesIn);
}

/** A stored list with one more run. A set is kept once, and past the limits the oldest go. */
export function withReleased(list: readonly ReleasedRows[], latest: ReleasedRows): ReleasedRows[] {
  const seen = new Set<string>();
  let characters = 0;
  return [...list, latest]
    .toReversed()
    .map(({ mark, sets }) => {
      const isOwn = isSameFile(mark, latest.mark);
      const isKept = (set: string): boolean => {
        if (isOwn && (seen.has(set) || seen.add(set).size > MOST_SETS)) return false;
        return (characters += set.length) <= MOST_CHARACTERS;
      };
      return { mark, sets: sets.filter(isKept) };
    })
    .filter(({ sets }) => sets.length > 0)
    .toReversed();
}
