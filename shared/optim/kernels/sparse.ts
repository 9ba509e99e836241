import { withMemory } from '#shared/memory.ts';
import { slopeOf, type Loss } from '#shared/optim/loss.ts';
import { arenaFor, type Arena } from './arena.ts';
import { columnOf, type Rows } from './rows.ts';
import { MEAN_CODES } from './simd.ts';
import { softmax } from './softmax.ts';

/** Line k has the entries from starts[k] to starts[k + 1]. */
interface Lines {
  starts: Int32Array;
  indices: Int32Array;
  values: Float64Array;
}

/** The plain twin of the kernel. */
function gather({ starts, indices, values }: Lines, v: Float64Array, out: Float64Array): void {
  for (let line = 0; line + 1 < starts.length; line++) {
    let sum = 0;
    for (let at = starts[line]; at < starts[line + 1]; at++) sum += values[at] * v[indices[at]];
    out[line] = sum;
  }
}

/** For the few steps that read every cell. */
export function writtenOut(rows: Rows): Float64Array {
  const { count, width } = rows;
  const what = `This step reads every cell. ${count.toLocaleString('en')} rows of ${width.toLocaleString('en')} terms`;
  const values = withMemory(8 * count * width, what, () => new Float64Array(count * width));
  for (let j = 0; j < width; j++) columnOf(rows, j).forEach((value, i) => (values[i * width + j] = value));
  return values;
}

/** Rows held by column and by row, so that both products only gather. Fill `byColumn`, and then call `index`. */
export class SparseRows implements Rows {
  readonly stride: number;
  readonly response: Float64Array;
  readonly offset: Float64Array;
  readonly byColumn: Lines;
  private readonly byRow: Lines;
  /** The kernels' vectors: an entry a column, an entry a row, and the rows' weights. */
  private readonly across: Float64Array;
  private readonly down: Float64Array;
  private readonly factors: Float64Array;
  private readonly kernels?: Arena['kernels'];
  private full?: Float64Array;

  static allocate(count: number, starts: Int32Array, isPlain = false): SparseRows {
    const what = `${starts.at(-1)!.toLocaleString('en')} cells that are not 0`;
    return withMemory(
      24 * starts.at(-1)!,
      what,
      () => new SparseRows(count, starts.length - 1, starts, isPlain),
    );
  }

  private constructor(
    readonly count: number,
    readonly width: number,
    starts: Int32Array,
    isPlain: boolean,
  ) {
    const [cells, padded] = [starts[width], count + (count % 2)];
    const [doubles, words] = [
      [cells, cells, width, padded, padded, padded, padded],
      [cells, cells, width + 1, count + 1],
    ];
    const arena = isPlain
      ? undefined
      : arenaFor([...doubles, ...words.map((length) => Math.ceil(length / 2))]);
    const take = (length: number): Float64Array => arena?.take(length) ?? new Float64Array(length);
    const [ofColumns, ofRows, across, down, factors, response, offset] = doubles.map(take);
    const [rows, columns, columnStarts, rowStarts] = words.map((length) => {
      const { buffer, byteOffset } = take(Math.ceil(length / 2));
      return new Int32Array(buffer, byteOffset, length);
    });
    columnStarts.set(starts);
    this.byColumn = { starts: columnStarts, indices: rows, values: ofColumns };
    this.byRow = { starts: rowStarts, indices: columns, values: ofRows };
    [this.down, this.factors, this.response, this.offset] = [down, factors, response, offset].map((all) =>
      all.subarray(0, count),
    );
    [this.across, this.stride, this.kernels] = [across, width, arena?.kernels];
  }

  get values(): Float64Array {
    return (this.full ??= writtenOut(this));
  }

  /** After any change of `byColumn`. */
  index(): this {
    const { byColumn, byRow, count, width } = this;
    const { starts, indices, values } = byRow;
    starts.fill(0);
    for (let at = 0; at < indices.length; at++) starts[byColumn.indices[at] + 1] += 1;
    for (let i = 0; i < count; i++) starts[i + 1] += starts[i];
    const next = starts.slice();
    for (let j = 0, at = 0; j < width; j++)
      for (; at < byColumn.starts[j + 1]; at++) {
        const to = next[byColumn.indices[at]]++;
        indices[to] = j;
        values[to] = byColumn.values[at];
      }
    this.full = undefined;
    return this;
  }

  cellsOf(j: number): { rows: Int32Array; values: Float64Array; centre: number } {
    const { starts, indices, values } = this.byColumn;
    return {
      rows: indices.subarray(starts[j], starts[j + 1]),
      values: values.subarray(starts[j], starts[j + 1]),
      centre: 0,
    };
  }

  multiply(v: Float64Array, out: Float64Array): void {
    this.across.set(v);
    out.set(this.product(this.byRow, this.across, this.down));
  }

  multiplyTransposed(u: Float64Array, out: Float64Array): void {
    this.down.set(u);
    out.set(this.product(this.byColumn, this.down, this.across));
  }

  gradient(loss: Loss, w: Float64Array, out: Float64Array, weights?: Float64Array): void {
    const { across, down, factors, offset, response, kernels, count } = this;
    across.set(w);
    this.product(this.byRow, across, down);
    if (weights) factors.set(weights);
    else factors.fill(1);
    if (kernels && loss.kernel) {
      const [t, ...others] = [down, offset, response, factors].map(({ byteOffset }) => byteOffset);
      kernels.residuals(MEAN_CODES[loss.kernel], t, 8 * count, ...others);
    } else
      for (let i = 0; i < count; i++)
        down[i] = factors[i] && factors[i] * slopeOf(loss, response[i], offset[i] + down[i]);
    out.set(this.product(this.byColumn, down, across));
  }

  multiplyMany(w: Float64Array, classes: number, out: Float64Array): void {
    const { width, down } = this;
    for (let k = 0; k < classes; k++) {
      this.multiply(w.subarray(k * width, (k + 1) * width), down);
      for (let i = 0; i < down.length; i++) out[i * classes + k] = down[i];
    }
  }

  softmaxGradient(w: Float64Array, classes: number, out: Float64Array, weights?: Float64Array): void {
    const { count, width, down, response } = this;
    const chances = new Float64Array(count * classes);
    this.multiplyMany(w, classes, chances);
    for (let i = 0; i < count; i++) softmax(chances.subarray(i * classes, (i + 1) * classes));
    for (let k = 0; k < classes; k++) {
      for (let i = 0; i < count; i++)
        down[i] =
          weights?.[i] === 0
            ? 0
            : (weights?.[i] ?? 1) * (chances[i * classes + k] - Number(response[i] === k));
      this.multiplyTransposed(down, out.subarray(k * width, (k + 1) * width));
    }
  }

  /** It reads the chosen columns alone, so a working set costs its own cells. */
  gram(c: Float64Array, columns: Int32Array): Float64Array {
    const { starts, indices, values } = this.byColumn;
    const firsts = new Int32Array(this.count + 1);
    for (const j of columns) for (let at = starts[j]; at < starts[j + 1]; at++) firsts[indices[at] + 1] += 1;
    for (let i = 0; i < this.count; i++) firsts[i + 1] += firsts[i];
    // Each row's cells in the columns so far, by their place among the chosen.
    const [next, places, cells] = [
      firsts.slice(),
      new Int32Array(firsts[this.count]),
      new Float64Array(firsts[this.count]),
    ];
    const triangle = new Float64Array((columns.length * (columns.length + 1)) / 2);
    for (let a = 0, line = 0; a < columns.length; line += ++a)
      for (let at = starts[columns[a]]; at < starts[columns[a] + 1]; at++) {
        const i = indices[at];
        if (c[i] === 0) continue;
        const last = next[i]++;
        places[last] = a;
        cells[last] = values[at];
        const factor = c[i] * values[at];
        for (let other = firsts[i]; other <= last; other++)
          triangle[line + places[other]] += factor * cells[other];
      }
    return triangle;
  }

  private product(lines: Lines, v: Float64Array, out: Float64Array): Float64Array {
    const { starts, indices, values } = lines;
    if (this.kernels)
      this.kernels.gather(
        starts.byteOffset,
        indices.byteOffset,
        values.byteOffset,
        out.length,
        v.byteOffset,
        out.byteOffset,
      );
    else gather(lines, v, out);
    return out;
  }
}
