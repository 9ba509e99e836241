// What one site brings to Table 1: its groups of rows, and each column's cells in them.
/** Its cells go by the table's own rows. A category's are places among `levels`. A missing cell is NaN. */
export interface DescribedColumn {
  name: string;
  cells: Float64Array;
  levels?: string[];
  /** Among the rows read. */
  missing: number;
  /** Whether a missing cell drops its row. */
  drops: boolean;
  /** The groups are made of it, so it needs no lines of its own. */
  isGrouping?: boolean;
  /** For each other analysis that sums this column: 1 for each row here that it takes too, and its rows that are not here. */
  elsewhere?: { takes: Uint8Array; beyond: number }[];
}

export interface Subject {
  groups: { label: string; rows: Int32Array }[];
  /** The group whose rows are events, if there is such a one. */
  eventGroup?: number;
  columns: DescribedColumn[];
  read: number;
  used: number;
  heldOut?: number;
  /** The rows have weights, which the table passes over. */
  hasWeights?: boolean;
  /** Those that it applies. */
  weights?: Float64Array;
  /** The first column counts events. */
  countsEvents?: boolean;
}

/** @param lines of the table's own rows */
export function elsewhereOf(
  lines: Uint32Array,
  others: readonly Uint32Array[],
): DescribedColumn['elsewhere'] {
  return others.map((other) => {
    const taken = new Set(other);
    const takes = Uint8Array.from(lines, (line) => Number(taken.has(line)));
    return { takes, beyond: other.length - takes.reduce((sum, one) => sum + one, 0) };
  });
}
