// Which counts a table may print. A small one is hidden with enough others that the rest do not give it away.
import type { Description } from '#shared/model/description.ts';
import { total } from '#shared/optim/vectors.ts';
import { isSmall } from '#shared/privacy/demands.ts';

const ascending = (sizes: readonly number[]): number[] =>
  [...sizes.keys()].sort((a, b) => sizes[a] - sizes[b]);

/**
 * Hides whole levels, from the rarest up, until they hold every small cell and the minimum in each group. The order
 * follows from the overall counts, so it does not point at the small cell. Those counts go too if one is small.
 * @param counts for each level, its rows in each group
 * @returns for each level, its rows overall and then in each group
 */
export function suppressLevels(counts: readonly number[][], minimum: number): (number | null)[][] {
  const sizes = counts.map(total);
  const order = ascending(sizes);
  const hidesSizes = sizes.some((size) => isSmall(size, minimum));
  const isEnough = (some: number[][]): boolean =>
    some.length > 1 &&
    some[0].every((_, group) => total(some.map((cells) => cells[group])) >= minimum) &&
    // A level that is listed has a row, so that much of a hidden total is known.
    (!hidesSizes || total(some.flat()) >= some.length + minimum);

  const ordered = order.map((level) => counts[level]);
  let depth = 1 + ordered.findLastIndex((cells) => cells.some((count) => isSmall(count, minimum)));
  while (depth > 0 && depth < order.length && !isEnough(ordered.slice(0, depth))) depth++;
  const hidden = new Set(order.slice(0, depth));
  return counts.map((cells, level) =>
    hidden.has(level)
      ? [hidesSizes ? null : sizes[level], ...cells.map(() => null)]
      : [sizes[level], ...cells],
  );
}

export interface Flow {
  read: number;
  used: number;
  heldOut?: number;
  /** For each column, its missing cells, and whether such a cell drops its row. */
  gaps: { cells: number; drops: boolean }[];
}

/** The rows read are the sum of the other three, and each dropped row has a missing cell in some column. */
export function suppressFlow(
  { read, used, heldOut, gaps }: Flow,
  minimum: number,
): { rows: Description['rows']; missing: (number | null)[] } {
  const guarded = (count: number): number | null => (isSmall(count, minimum) ? null : count);
  const dropped = read - used - (heldOut ?? 0);
  const missing = gaps.map(({ cells }) => guarded(cells));
  const dropping = ascending(gaps.map(({ cells }) => cells)).filter((column) => gaps[column].drops);
  const isForced = (): boolean => {
    const hidden = dropping.filter((column) => missing[column] === null).length;
    const unexplained = dropped - total(dropping.map((column) => missing[column] ?? 0));
    return hidden > 0 && unexplained >= hidden * (minimum - 1);
  };
  for (const column of dropping) if (isForced()) missing[column] = null;
  return {
    rows: {
      read: [dropped, heldOut ?? 0].some((count) => isSmall(count, minimum)) ? null : read,
      dropped: guarded(dropped),
      ...(heldOut !== undefined && { heldOut: guarded(heldOut) }),
      used,
    },
    missing,
  };
}
