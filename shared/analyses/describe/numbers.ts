// Means, deviations and quartiles of numeric columns. Counts decide first which of them may be summed.
import { findRare } from '#shared/design/counts/usual.ts';
import { poolMoments, type Moments } from '#shared/design/moments.ts';
import { pooledQuartiles } from '#shared/design/quartiles.ts';
import type { Summary } from '#shared/model/description.ts';
import { countsShare } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import { together } from '#shared/release/together.ts';
import { pick } from '#shared/optim/vectors.ts';
import { isSmall } from '#shared/privacy/demands.ts';
import { QUARTILE_BINS, TABLE_ONE_COUNTS, TABLE_ONE_MOMENTS } from './releases.ts';
import type { DescribedColumn } from './subject.ts';

/** A count, a mean and a deviation can be solved for the rows of this many values. */
const FEW_VALUES = 3;

/** The rows of each value, unless there are more than a few values. */
export function fewValuesIn(cells: Float64Array): Map<number, number> | undefined {
  const rows = new Map<number, number>();
  for (const cell of cells) {
    if (Number.isNaN(cell)) continue;
    if (rows.set(cell, (rows.get(cell) ?? 0) + 1).size > FEW_VALUES) return undefined;
  }
  return rows;
}

export interface Numbers extends Pick<DescribedColumn, 'cells' | 'elsewhere'> {
  /** No site has more than a few values. */
  hasFewValues: boolean;
}

/** The rows, up to the minimum, by which a sum of the column over these differs from each other analysis's. */
function rowsApart({ cells, elsewhere = [] }: Numbers, rows: Int32Array, minimum: number): number[] {
  if (elsewhere.length === 0) return [];
  const isIn = new Uint8Array(cells.length);
  for (const row of rows) isIn[row] = 1;
  return elsewhere.map(({ takes, beyond }) => {
    let apart = beyond;
    for (let row = 0; row < cells.length && apart < minimum; row++)
      if (!Number.isNaN(cells[row])) apart += isIn[row] ^ takes[row];
    return Math.min(apart, minimum);
  });
}

/** For each set of rows and each column: whether its moments would show a few rows, or how few they are. */
function findExposed(
  gate: Gate,
  columns: readonly Numbers[],
  sets: readonly Int32Array[],
  minimum: number,
): Promise<boolean[][]> {
  const series = columns.map(({ cells }) => ({ at: (row: number) => cells[row] }));
  const tasks = sets.flatMap((rows) => [
    (lane: Gate) => findRare(lane, TABLE_ONE_COUNTS, series, rows, minimum),
    async (lane: Gate) => {
      // The values are not shared, so each site must vouch for its own rows of them.
      const doubts = columns.map(({ cells, hasFewValues }) => {
        const counts = hasFewValues ? [...(fewValuesIn(pick(cells, rows))?.values() ?? [])] : [];
        return Number(counts.some((count) => isSmall(count, minimum)));
      });
      const apart = columns.map((column) => countsShare(rowsApart(column, rows, minimum)));
      const [sites, ...pooled] = await lane.sum(TABLE_ONE_COUNTS, [countsShare(doubts), ...apart]);
      return columns.map((_, j) => sites[j] > 0 || pooled[j].some((count) => isSmall(count, minimum)));
    },
  ]);
  return together(gate, TABLE_ONE_COUNTS, tasks).then((found) =>
    sets.map((_, set) => columns.map((_, j) => found[2 * set][j] || found[2 * set + 1][j])),
  );
}

function momentsOf(values: Float64Array, weights?: Float64Array): Moments {
  let [mean, mass] = [0, 0];
  // A running mean is exact for a constant column.
  values.forEach((value, i) => {
    const weight = weights?.[i] ?? 1;
    mean += (value - mean) / ((mass += weight) / weight);
  });
  const squares = values.reduce(
    (sum, value, i) => sum + (weights?.[i] ?? 1) * (value - mean) * (value - mean),
    0,
  );
  const spreads = Float64Array.of(Math.sqrt(squares / (mass || 1)));
  return { count: values.length, ...(weights && { weight: mass }), means: Float64Array.of(mean), spreads };
}

/**
 * @param sets all the rows, and then those of each group
 * @returns for each column, a summary of each set. If one group's is withheld, so is every group's: with the overall
 * one, the others would give it away.
 */
export async function summarise(
  gate: Gate,
  columns: readonly Numbers[],
  sets: readonly Int32Array[],
  minimum: number,
  weights?: Float64Array,
): Promise<(Summary | null)[][]> {
  const summaries = columns.map(() => sets.map((): Summary | null => null));
  const exposed = minimum > 0 && columns.length > 0 ? await findExposed(gate, columns, sets, minimum) : [];
  gate.pass(TABLE_ONE_MOMENTS.guard);
  const wanted = columns.flatMap(({ cells }, column) => {
    const allowed = exposed[0]?.[column] ? 0 : exposed.some((each) => each[column]) ? 1 : sets.length;
    return sets
      .slice(0, allowed)
      .map((rows) => rows.filter((row) => !Number.isNaN(cells[row])))
      .map((rows, set) => ({
        column,
        set,
        values: pick(cells, rows),
        masses: weights && pick(weights, rows),
      }));
  });
  const moments = await together(
    gate,
    TABLE_ONE_MOMENTS,
    wanted.map(
      ({ values, masses }) =>
        (lane) =>
          poolMoments(lane, TABLE_ONE_MOMENTS, momentsOf(values, masses)),
    ),
  );
  const quartiles = await pooledQuartiles(
    gate,
    QUARTILE_BINS,
    // A bin's weight could be one row's, so a weighted table has none.
    (weights ? [] : wanted).map(({ values }, i) => ({ values, count: moments[i].count })),
    minimum,
  );
  wanted.forEach(({ column, set }, i) => {
    const { count, means, spreads } = moments[i];
    const deviation = count > 1 ? spreads[0] * Math.sqrt(count / (count - 1)) : null;
    if (count > 0) summaries[column][set] = { mean: means[0], deviation, quartiles: quartiles[i] ?? null };
  });
  return summaries;
}
