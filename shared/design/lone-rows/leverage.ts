// Row i has leverage h = x_iᵀ (XᵀX)⁻¹ x_i. Near 1, some combination of the columns is that row and no other.
import { allocateRows } from '#shared/optim/kernels/index.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import { Factor } from '#shared/optim/metric/factor.ts';
import { dot } from '#shared/optim/vectors.ts';

export const LONE = 0.9;
/** Up to so many columns are taken together. The time grows with the square of this. */
export const MOST_TOGETHER = 256;
/** Of a wider table: the neighbouring columns that are taken together. */
export const BLOCK = 64;
/** The rows that are copied at a time, so that the check takes no memory to speak of. */
const CHUNK = 256;
/** The share of a column's square below which the earlier columns explain it, but for rounding. */
const DEPENDENT = 1e-10;

/** Keeps a sum of the largest numbers finite. */
const SHRINK = 2 ** -32;

/** Entry i is `values[first + i × stride]`. NaN is a cell that awaits the pooled mean. */
export interface Column {
  values: Float64Array;
  first?: number;
  stride?: number;
  /** Present if `values` are of these rows alone, and the rest are 0. */
  rows?: Int32Array;
}

/** A column with the shift and scale that keep its digits in a Gram matrix. It is 0 from row `count` on. */
interface Scaled extends Required<Omit<Column, 'values' | 'rows'>> {
  values: Float64Array | Uint8Array;
  index: number;
  count: number;
  centre: number;
  factor: number;
  /** What stands for NaN, once scaled. */
  fill: number;
  weights?: Float64Array;
}

export interface LoneRow {
  row: number;
  /** The column that does most to set it apart, counting the sets first. Absent where there are too few rows. */
  column?: number;
  /** Whether it takes other columns too. */
  isJoint?: boolean;
}

export interface Matrix {
  rows: number;
  /** 0 or 1 for every row. The first set is rows 0 to `fitted`. */
  sets: readonly Uint8Array[];
  fitted: number;
  /** Of the fitted rows alone, and summed with `weights`. */
  values: readonly Column[];
  weights?: Float64Array;
}

class Extent {
  least = Infinity;
  most = -Infinity;
  sum = 0;
  missing = 0;

  add({ values, first = 0, stride = 1 }: Column, from: number, to: number): void {
    let { least, most, sum } = this;
    for (let at = first + from * stride, end = first + to * stride; at < end; at += stride) {
      const value = values[at];
      if (value < least) least = value;
      if (value > most) most = value;
      if (!Number.isNaN(value)) sum += value * SHRINK;
      else this.missing += 1;
    }
    this.least = least;
    this.most = most;
    this.sum = sum;
  }
}

/** Without the constant columns, which the first set or the weights already span. */
function scaledOf(columns: readonly Column[], count: number): Omit<Scaled, 'count' | 'weights'>[] {
  const extents = columns.map(() => new Extent());
  // Terms lie by rows, so a few rows at a time stay in the cache.
  for (let from = 0; from < count; from += CHUNK)
    extents.forEach((extent, j) => extent.add(columns[j], from, Math.min(count, from + CHUNK)));
  return extents.flatMap(({ least, most, sum, missing }, index) => {
    const { values, first = 0, stride = 1 } = columns[index];
    const placed = { values, first, stride, index };
    if (most > least) {
      const factor = Math.min(Number.MAX_VALUE, 1 / (most / 2 - least / 2));
      return { ...placed, centre: sum / (count - missing) / SHRINK, factor, fill: 0 };
    }
    // The pooled mean is unknown, and unlikely to be the one value of a constant column.
    return missing > 0 && missing < count ? { ...placed, centre: least, factor: 1, fill: 1 } : [];
  });
}

/** Neighbouring columns that lie in one array, as the terms do, and so are best read a row at a time. */
class Panel {
  private readonly firsts: Int32Array;
  private readonly scales: Float64Array[];

  /** @param place that of its first column in a chunk */
  constructor(
    private readonly columns: readonly Scaled[],
    private readonly place: number,
  ) {
    this.firsts = Int32Array.from(columns, ({ first }) => first);
    this.scales = (['centre', 'factor', 'fill'] as const).map((key) =>
      Float64Array.from(columns, (column) => column[key]),
    );
  }

  /** Also adds each entry's square to its row's in `squares`. */
  copy({ values: cells, stride: width }: Rows, from: number, squares: Float64Array): void {
    const { firsts, place } = this;
    const [[centres, factors, fills], [{ values, stride, count, weights }]] = [this.scales, this.columns];
    const size = Math.max(0, Math.min(CHUNK, count - from));
    const part = values.subarray(from * stride, (from + size) * stride);
    // One kind of array keeps the loop fast.
    const source = part instanceof Float64Array ? part : new Float64Array(part);
    for (let i = 0; i < size; i++) {
      const weight = weights ? weights[from + i] : 1;
      let square = 0;
      for (let j = 0; j < firsts.length; j++) {
        const scaled = (source[i * stride + firsts[j]] - centres[j]) * factors[j];
        const value = weight * (Number.isNaN(scaled) ? fills[j] : scaled);
        cells[i * width + place + j] = value;
        square += value * value;
      }
      squares[i] += square;
    }
    for (let i = size; i < CHUNK; i++) cells.fill(0, i * width + place, i * width + place + firsts.length);
  }
}

function panelsOf(columns: readonly Scaled[]): Panel[] {
  const starts = [...columns.keys()].filter(
    (j) => columns[j].values !== columns[j - 1]?.values || columns[j].weights !== columns[j - 1].weights,
  );
  return starts.map((start, k) => new Panel(columns.slice(start, starts[k + 1]), start));
}

/** The Gram matrix's factor on the columns that do not depend on earlier ones, and its whole diagonal. */
function factorOf(gram: Float64Array, width: number): { factor: Factor; kept: number[]; squares: number[] } {
  const [factor, kept, squares] = [new Factor(), new Array<number>(), new Array<number>()];
  for (let j = 0, start = 0; j < width; start += ++j) {
    squares.push(gram[start + j]);
    factor.append(Float64Array.from([...kept, j], (k) => gram[start + k]));
    if (factor.pivots[kept.length] > DEPENDENT * squares[j]) kept.push(j);
    else factor.remove(kept.length);
  }
  return { factor, kept, squares };
}

function loneAmong(chunk: Rows, columns: readonly Scaled[], rows: number): LoneRow[] {
  const [{ values, stride }, width] = [chunk, columns.length];
  const [ones, all] = [new Float64Array(CHUNK).fill(1), Int32Array.from(columns.keys())];
  const gram = new Float64Array((width * (width + 1)) / 2);
  const [largest, lengths] = [new Float64Array(width), new Float64Array(rows + CHUNK)];
  const panels = panelsOf(columns);
  const copyChunk = (from: number, squares: Float64Array): void =>
    panels.forEach((panel) => panel.copy(chunk, from, squares));
  for (let from = 0; from < rows; from += CHUNK) {
    copyChunk(from, lengths.subarray(from));
    chunk.gram(ones, all).forEach((product, at) => (gram[at] += product));
  }
  const { factor, kept, squares } = factorOf(gram, width);
  kept.forEach(
    (j, at) => (largest[j] = Math.sqrt(factor.solve(new Float64Array(kept.length).fill(1, at, at + 1))[at])),
  );

  const [found, x] = [new Array<LoneRow>(), new Float64Array(kept.length)];
  const trace = dot(largest, largest);
  for (let row = 0, copied = -1; row < rows; row++) {
    // h ≤ ‖x‖² trace (XᵀX)⁻¹ clears most rows unread, and √h ≤ Σ |x_j| √(XᵀX)⁻¹_jj most others with no solve.
    if (lengths[row] * trace <= LONE) continue;
    const from = row - (row % CHUNK);
    if (copied !== from) copyChunk((copied = from), new Float64Array(CHUNK));
    const start = (row % CHUNK) * stride;
    let bound = 0;
    for (let j = 0; j < width; j++) bound += Math.abs(values[start + j]) * largest[j];
    if (bound * bound <= LONE) continue;
    for (let at = 0; at < kept.length; at++) x[at] = values[start + kept[at]];
    factor.forward(x);
    let leverage = 0;
    for (let at = 0; at < kept.length; at++) leverage += (x[at] * x[at]) / factor.pivots[at];
    if (leverage <= LONE) continue;

    const alone = squares.findIndex((square, j) => values[start + j] ** 2 > LONE * LONE * square);
    const parts = factor.solve(x.map((_, at) => values[start + kept[at]]));
    const sizes = kept.map((j, at) => Math.abs(parts[at]) * Math.sqrt(squares[j]));
    found.push({
      row,
      column: columns[alone < 0 ? kept[sizes.indexOf(Math.max(...sizes))] : alone].index,
      isJoint: alone < 0,
    });
  }
  return found;
}

function writtenOut({ values, rows }: Column, count: number, placeOf = (row: number): number => row): Column {
  const full = new Float64Array(count);
  rows!.forEach((row, at) => (full[placeOf(row)] = values[at]));
  return { values: full };
}

/** The rows that are 0 in all of a block's sparse columns are alike there, so one heavy row stands for them. */
function loneAmongSparse(
  chunk: Rows,
  block: readonly (Column & { index: number })[],
  fitted: number,
  mass: number,
  weights?: Float64Array,
): LoneRow[] {
  const places = new Map<number, number>();
  for (const { rows } of block) for (const row of rows!) if (!places.has(row)) places.set(row, places.size);
  const [own, count] = [[...places.keys()], places.size + 1];
  const compact = Float64Array.from([...own, 0], (row) => weights?.[row] ?? 1);
  compact[own.length] =
    own.length < fitted ? Math.sqrt(Math.max(0, mass - dot(compact, compact, own.length))) : 0;
  const columns = [
    { index: -1, values: new Float64Array(count).fill(1) },
    ...block.map((column) => ({
      ...writtenOut(column, count, (row) => places.get(row)!),
      index: column.index,
    })),
  ];
  const scaled = columns.map((column): Scaled => {
    const largest = column.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    return {
      ...column,
      first: 0,
      stride: 1,
      centre: 0,
      factor: 1 / largest,
      fill: 0,
      count,
      weights: compact,
    };
  });
  return loneAmong(chunk, scaled, count).flatMap((lone) =>
    lone.row < own.length ? { ...lone, row: own[lone.row] } : [],
  );
}

/**
 * The rows with a leverage over `LONE`. Past `MOST_TOGETHER` columns that vary, the sets are taken by themselves and the
 * rest in blocks, which finds no row wrongly, but misses one that it takes columns of several blocks to set apart.
 */
export function loneRowsOf({ rows, sets, fitted, values, weights }: Matrix): LoneRow[] {
  const asItIs = { first: 0, stride: 1, centre: 0, factor: 1, fill: 0 };
  const members = sets.map((set, index): Scaled => ({ ...asItIs, values: set, index, count: rows }));
  const heaviest = weights?.reduce((most, weight) => Math.max(most, weight), 0) ?? 1;
  const relative = weights?.map((weight) => weight / heaviest);
  const base = [
    members[0],
    ...(relative ? [{ ...members[0], index: -1, count: fitted, weights: relative }] : []),
  ];
  const all = values
    .map((column, at) => ({ ...column, index: sets.length + at }))
    .filter(({ rows }) => rows?.length !== 0);
  const isWide = all.filter(({ rows }) => rows).length > MOST_TOGETHER;
  const sparse = isWide ? all.filter(({ rows }) => rows) : [];
  const dense = all.flatMap((column) =>
    !column.rows ? column : isWide ? [] : { ...writtenOut(column, fitted), index: column.index },
  );
  const varying = scaledOf(dense, fitted).map((column): Scaled => ({
    ...column,
    index: dense[column.index].index,
    count: fitted,
    weights: relative,
  }));

  const blocks = [[...base, ...members.slice(1)]];
  const fitsTogether = blocks[0].length + varying.length <= MOST_TOGETHER;
  if ((isWide || !fitsTogether) && varying.length + sparse.length >= fitted)
    return Array.from({ length: fitted }, (_, row) => ({ row }));
  if (fitsTogether) blocks[0].push(...varying);
  else
    for (let from = 0; from < varying.length; from += BLOCK)
      blocks.push([...base, ...varying.slice(from, from + BLOCK)]);

  const chunk = allocateRows(CHUNK, Math.max(isWide ? BLOCK + 1 : 0, ...blocks.map(({ length }) => length)));
  const found = blocks.toReversed().flatMap((block) => loneAmong(chunk, block, rows));
  const mass = relative ? dot(relative, relative) : fitted;
  for (let from = 0; from < sparse.length; from += BLOCK)
    for (const lone of loneAmongSparse(chunk, sparse.slice(from, from + BLOCK), fitted, mass, relative))
      found.push(lone);
  return [...new Map(found.map((lone) => [lone.row, lone])).values()].sort((a, b) => a.row - b.row);
}
