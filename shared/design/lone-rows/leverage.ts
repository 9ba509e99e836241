// Row i has leverage h = x_iᵀ (XᵀX)⁻¹ x_i. Near 1, some combination of the columns is that row and no other.
import { allocateRows } from '#shared/optim/kernels/index.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import { Factor } from '#shared/optim/metric/factor.ts';

export const LONE = 0.9;
/** Up to so many columns are taken together. The time grows with the square of this. */
export const MOST_TOGETHER = 256;
/** Of a wider table: the neighbouring columns that are taken together. */
export const BLOCK = 64;
/** The rows that are copied at a time, so that the check takes no memory to speak of. */
const CHUNK = 512;
/** The share of a column's square below which the earlier columns explain it, but for rounding. */
const DEPENDENT = 1e-10;

/** Entry i is `values[first + i × stride]`. NaN is a cell that awaits the pooled mean. */
export interface Column {
  values: Float64Array | Uint8Array;
  first?: number;
  stride?: number;
}

/** A column with the shift and scale that keep its digits in a Gram matrix. It is 0 from row `count` on. */
interface Scaled extends Required<Column> {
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

/** Nothing for a constant column, which the first set or the weights already span. */
function scaledOf(column: Column, index: number, count: number, weights?: Float64Array): Scaled | undefined {
  const { values, first = 0, stride = 1 } = column;
  let [least, most, sum, present] = [Infinity, -Infinity, 0, 0];
  for (let i = 0, at = first; i < count; i++, at += stride) {
    const value = values[at];
    if (value < least) least = value;
    if (value > most) most = value;
    if (!Number.isNaN(value)) {
      sum += value / count;
      present += 1;
    }
  }
  const varies = most > least;
  if (!varies && (present === 0 || present === count)) return undefined;
  // The pooled mean is unknown, and unlikely to be the one value of a constant column.
  const scale = varies
    ? {
        centre: (sum / present) * count,
        factor: Math.min(Number.MAX_VALUE, 1 / (most / 2 - least / 2)),
        fill: 0,
      }
    : { centre: least, factor: 1, fill: 1 };
  return { values, first, stride, index, count, weights, ...scale };
}

function copyChunk({ values: out, stride: width }: Rows, columns: readonly Scaled[], from: number): void {
  columns.forEach(({ values, first, stride, count, centre, factor, fill, weights }, j) => {
    const size = Math.max(0, Math.min(CHUNK, count - from));
    for (let i = 0, at = first + from * stride; i < size; i++, at += stride) {
      const value = (values[at] - centre) * factor;
      out[i * width + j] = Number.isNaN(value) ? fill : value;
    }
    for (let i = 0; weights && i < size; i++) out[i * width + j] *= weights[from + i];
    for (let i = size; i < CHUNK; i++) out[i * width + j] = 0;
  });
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
  const largest = new Float64Array(width);
  for (let from = 0; from < rows; from += CHUNK) {
    copyChunk(chunk, columns, from);
    chunk.gram(ones, all).forEach((product, at) => (gram[at] += product));
  }
  const { factor, kept, squares } = factorOf(gram, width);
  // √h ≤ Σ |x_j| √(XᵀX)⁻¹_jj, which clears most rows with no solve.
  kept.forEach(
    (j, at) => (largest[j] = Math.sqrt(factor.solve(new Float64Array(kept.length).fill(1, at, at + 1))[at])),
  );

  const [found, x] = [new Array<LoneRow>(), new Float64Array(kept.length)];
  for (let row = 0; row < rows; row++) {
    if (row % CHUNK === 0) copyChunk(chunk, columns, row);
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
    found.push({ row, column: columns[alone < 0 ? kept[sizes.indexOf(Math.max(...sizes))] : alone].index });
  }
  return found;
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
  const varying = values.flatMap((column, j) => scaledOf(column, sets.length + j, fitted, relative) ?? []);

  const blocks = [[...base, ...members.slice(1)]];
  if (blocks[0].length + varying.length <= MOST_TOGETHER) blocks[0].push(...varying);
  else if (varying.length >= fitted) return Array.from({ length: fitted }, (_, row) => ({ row }));
  else
    for (let from = 0; from < varying.length; from += BLOCK)
      blocks.push([...base, ...varying.slice(from, from + BLOCK)]);

  const chunk = allocateRows(CHUNK, Math.max(...blocks.map(({ length }) => length)));
  const found = blocks.toReversed().flatMap((block) => loneAmong(chunk, block, rows));
  return [...new Map(found.map((lone) => [lone.row, lone])).values()].sort((a, b) => a.row - b.row);
}
