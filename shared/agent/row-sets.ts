// Two analyses whose rows differ by one give that row away, though each passes its own counts.
import { linesOf } from '#shared/analyses/use.ts';
import type { Site } from '#shared/analyses/site.ts';
import { matchKey } from '#shared/data/table.ts';
import { InputError, type Remedy } from '#shared/errors.ts';

/** A bit for each line of the file. */
type Bits = Uint32Array;

/** What is kept of an analysis's use of the table, while the table itself is let go. */
export interface RowSet {
  name: string;
  where: string | null;
  lines: Uint32Array;
  /** The keys of its columns. */
  columns: Set<string>;
  cells: number;
  conditions: { text: string; columns: string[]; met: Bits }[];
}

/** Two things in a plan that must differ by no rows or by enough. */
export interface Pair {
  /** Completes "Over all sites, fewer than 3 rows …". */
  words: string;
  /** The places of their analyses in the plan. */
  analyses: [number, number];
  /** This site's rows by which they differ, counted up to a limit. */
  rows(most: number): number;
  remedy?: Remedy;
}

function bitsOf(lines: Uint32Array, words: number): Bits {
  const bits = new Uint32Array(words);
  for (const line of lines) bits[line >> 5] |= 1 << (line & 31);
  return bits;
}

const wordsFor = ({ cohort }: Site): number =>
  1 + (cohort.lines.reduce((most, line) => Math.max(most, line), 0) >> 5);

export function rowSetsOf(site: Site): RowSet[] {
  const words = wordsFor(site);
  return Array.from(site.uses(), ({ name, where, analysis, spec, table, use }) => {
    const [lines, ...met] = linesOf(table, { ...use, groups: [] });
    const columns = analysis.columns(spec);
    return {
      name,
      where,
      lines,
      columns: new Set(columns.map(matchKey)),
      cells: lines.length * (use.width ?? columns.length),
      conditions: use.steps
        .filter(({ isCondition }) => isCondition)
        .map(({ text, columns: read }, at) => ({ text, columns: read, met: bitsOf(met[at], words) })),
    };
  });
}

function countBits(words: number, wordAt: (at: number) => number, most: number): number {
  let count = 0;
  for (let at = 0; at < words && count < most; at++)
    for (let word = wordAt(at); word !== 0; word &= word - 1) count += 1;
  return Math.min(count, most);
}

/** Each two analyses, and each two of their conditions that read one column. The same list at every site. */
export function pairsOf(site: Site, sets: readonly RowSet[]): Pair[] {
  const words = wordsFor(site);
  const bits = sets.map(({ lines }) => bitsOf(lines, words));
  return sets.flatMap((second, b) =>
    sets.slice(0, b).flatMap((first, a): Pair[] => {
      const differing = (wordAt: (at: number) => number): Pick<Pair, 'analyses' | 'rows'> => ({
        analyses: [a, b],
        rows: (most) => countBits(words, wordAt, most),
      });
      const isByGaps = first.where === second.where && !site.plan.sameRows;
      const rows: Pair = {
        words: `are in one of the analyses "${first.name}" and "${second.name}" and not in the other`,
        ...differing((at) => bits[a][at] ^ bits[b][at]),
        ...(isByGaps && { remedy: { setting: 'sameRows', value: true } }),
      };
      const conditions = first.conditions.flatMap((one) =>
        second.conditions
          .filter(
            ({ text, columns }) =>
              text !== one.text && columns.some((column) => one.columns.includes(column)),
          )
          // One may be written as the other's opposite.
          .flatMap((other) =>
            [0, ~0].map((flip) => ({
              words: `lie between ${one.text} in the analysis "${first.name}" and ${other.text} in "${second.name}"`,
              ...differing((at) => bits[a][at] & bits[b][at] & (one.met[at] ^ other.met[at] ^ flip)),
            })),
          ),
      );
      return [rows, ...conditions];
    }),
  );
}

const MOST_NAMED = 3;

export function nearnessWords(near: readonly Pair[], minimum: number): string {
  const clauses = near.slice(0, MOST_NAMED).map(({ words }) => `fewer than ${minimum} rows ${words}`);
  if (near.length > MOST_NAMED) clauses.push(`and so for ${near.length - MOST_NAMED} more pairs`);
  return `Over all sites, ${clauses.join('; ')}. The difference between their totals can show those rows’ values.`;
}

export function refusalOver(near: readonly Pair[], minimum: number): InputError {
  const remedy = near.find((pair) => pair.remedy)?.remedy;
  const advice = remedy ? 'Put all analyses on the same rows.' : 'Have them differ by more rows, or by none.';
  return InputError.remedied(
    `${nearnessWords(near, minimum)} The minimum count is ${minimum}, and only counts were sent. ${advice}`,
    ...(remedy ? [remedy] : []),
  );
}
