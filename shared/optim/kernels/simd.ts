import { slopeOf, type Loss } from '#shared/optim/loss.ts';
import { clamp } from '#shared/optim/vectors.ts';
import { arenaFor, WORKSPACE, type Arena } from './arena.ts';
import { PlainRows } from './plain.ts';
import type { Rows } from './rows.ts';

/** As assembly/means.ts numbers them. */
export const MEAN_CODES = { identity: 0, sigmoid: 1, exp: 2 };
/** The rows of one call into WebAssembly. Vectors with an entry a row pass through the workspace in such chunks. */
const CHUNK = 8_192;
/** The rows of X in a panel of the Hessian. Not a power of two, whose multiples would collide in the cache. */
const PANEL_ROWS = 120;
/** The rows whose predictors for all classes are held at once. */
const CLASS_BLOCK = 32;

const roundUp = (value: number, unit: number): number => Math.ceil(value / unit) * unit;
const roundDown = (value: number, unit: number): number => Math.floor(value / unit) * unit;

/** Rows in WebAssembly memory, with loops in 128-bit SIMD. */
export class SimdRows implements Rows {
  readonly values: Float64Array;
  readonly response: Float64Array;
  readonly offset: Float64Array;
  /** The kernels' argument and result with an entry a column. */
  private readonly input: Float64Array;
  private readonly output: Float64Array;

  /** Nothing where the engine lacks SIMD, or the memory for these rows. */
  static allocate(count: number, width: number): SimdRows | undefined {
    const [padded, stride] = [roundUp(count, 4), roundUp(Math.max(width, 1), 2)];
    const lengths = [padded * stride, padded, padded, stride, stride];
    const arena = arenaFor(lengths);
    return arena && new SimdRows(count, width, stride, arena, lengths);
  }

  private constructor(
    readonly count: number,
    readonly width: number,
    readonly stride: number,
    private readonly arena: Arena,
    lengths: number[],
  ) {
    const [values, response, offset, input, output] = lengths.map((length) => arena.take(length));
    this.values = values.subarray(0, count * stride);
    this.response = response.subarray(0, count);
    this.offset = offset.subarray(0, count);
    this.input = input.subarray(0, width);
    this.output = output.subarray(0, width);
  }

  multiply(v: Float64Array, out: Float64Array): void {
    const { kernels, workspace } = this.arena;
    this.input.set(v);
    for (let from = 0; from < this.count; from += CHUNK) {
      const rows = Math.min(CHUNK, this.count - from);
      kernels.multiply(this.rowAt(from), roundUp(rows, 4), this.stride * 8, this.input.byteOffset, 0);
      out.set(workspace.subarray(0, rows), from);
    }
  }

  multiplyTransposed(u: Float64Array, out: Float64Array): void {
    const { output } = this;
    output.fill(0);
    for (let from = 0; from < this.count; from += CHUNK) {
      const rows = this.stage(u, from, CHUNK);
      this.arena.kernels.multiplyTransposed(this.rowAt(from), rows, this.stride * 8, 0, output.byteOffset);
    }
    out.set(output);
  }

  gradient(loss: Loss, w: Float64Array, out: Float64Array, weights?: Float64Array): void {
    if (!loss.kernel) return this.gradientInTwoPasses(loss, w, out, weights);
    const { input, output, offset, response } = this;
    input.set(w);
    output.fill(0);
    for (let from = 0; from < this.count; from += CHUNK) {
      this.arena.kernels.gradient(
        MEAN_CODES[loss.kernel],
        this.rowAt(from),
        this.stage(weights, from, CHUNK),
        this.stride * 8,
        offset.byteOffset + from * 8,
        response.byteOffset + from * 8,
        0,
        input.byteOffset,
        output.byteOffset,
        CHUNK * 8,
      );
    }
    out.set(output);
  }

  multiplyMany(w: Float64Array, classes: number, out: Float64Array): void {
    const { kernels, workspace } = this.arena;
    const at = this.stageClasses(w, classes);
    if (!at) return this.plain().multiplyMany(w, classes, out);
    for (let from = 0; from < this.count; from += CLASS_BLOCK) {
      const rows = Math.min(CLASS_BLOCK, this.count - from);
      const line = roundUp(rows, 4);
      kernels.multiplyMany(this.rowAt(from), line, this.stride * 8, at.w * 8, classes, at.t * 8);
      for (let i = 0; i < rows; i++)
        for (let k = 0; k < classes; k++) out[(from + i) * classes + k] = workspace[at.t + k * line + i];
    }
  }

  softmaxGradient(w: Float64Array, classes: number, out: Float64Array, weights?: Float64Array): void {
    const { kernels, workspace } = this.arena;
    const { stride, width } = this;
    const at = this.stageClasses(w, classes);
    if (!at) return this.plain().softmaxGradient(w, classes, out, weights);
    for (let from = 0; from < this.count; from += CHUNK) {
      kernels.softmaxGradient(
        this.rowAt(from),
        this.stage(weights, from, CHUNK),
        stride * 8,
        this.response.byteOffset + from * 8,
        0,
        at.w * 8,
        classes,
        at.out * 8,
        at.t * 8,
        CLASS_BLOCK,
      );
    }
    for (let k = 0, start = at.out; k < classes; k++, start += stride)
      out.set(workspace.subarray(start, start + width), k * width);
  }

  gram(c: Float64Array, columns: Int32Array): Float64Array {
    const { kernels, workspace } = this.arena;
    const triangle = new Float64Array((columns.length * (columns.length + 1)) / 2);
    // The workspace holds a panel's c, the list of columns, the panel, and as many rows of the result as fit.
    const size = roundUp(columns.length, 4);
    const depth = clamp(roundDown(WORKSPACE / 4 / size, 4), 4, PANEL_ROWS);
    const [listAt, panelAt] = [PANEL_ROWS, PANEL_ROWS + size];
    const stripAt = panelAt + size * depth;
    const height = Math.min(size, roundDown((WORKSPACE - stripAt) / size, 4));
    new Int32Array(workspace.buffer, listAt * 8, size).fill(0).set(columns);

    for (let first = 0; first < size; first += height) {
      const last = Math.min(first + height, size);
      workspace.fill(0, stripAt, stripAt + (last - first) * size);
      for (let from = 0; from < this.count; from += depth) {
        const rows = this.stage(c, from, depth);
        kernels.packPanel(
          this.rowAt(from),
          rows,
          this.stride * 8,
          0,
          listAt * 8,
          last,
          panelAt * 8,
          depth * 8,
        );
        kernels.addPanel(panelAt * 8, rows, depth * 8, first, last, stripAt * 8, size * 8);
      }
      for (let a = first; a < Math.min(last, columns.length); a++) {
        const start = stripAt + (a - first) * size;
        triangle.set(workspace.subarray(start, start + a + 1), (a * (a + 1)) / 2);
      }
    }
    return triangle;
  }

  private gradientInTwoPasses(loss: Loss, w: Float64Array, out: Float64Array, weights?: Float64Array): void {
    const t = new Float64Array(this.count);
    this.multiply(w, t);
    for (let i = 0; i < this.count; i++) {
      const weight = weights ? weights[i] : 1;
      t[i] = weight === 0 ? 0 : weight * slopeOf(loss, this.response[i], this.offset[i] + t[i]);
    }
    this.multiplyTransposed(t, out);
  }

  /** Lays out the classes' coefficients, zeroed sums and predictors after a chunk's weights, if they fit. */
  private stageClasses(w: Float64Array, classes: number): Record<'w' | 'out' | 't', number> | undefined {
    const { workspace } = this.arena;
    const { stride, width } = this;
    const at = { w: CHUNK, out: CHUNK + classes * stride, t: CHUNK + 2 * classes * stride };
    if (at.t + classes * CLASS_BLOCK > WORKSPACE) return undefined;
    workspace.fill(0, at.w, at.t);
    for (let k = 0; k < classes; k++)
      workspace.set(w.subarray(k * width, (k + 1) * width), at.w + k * stride);
    return at;
  }

  private plain(): Rows {
    return new PlainRows(this.count, this.width, this.stride, this.values, this.response, this.offset);
  }

  private rowAt(i: number): number {
    return this.values.byteOffset + i * this.stride * 8;
  }

  /** Puts up to `most` rows' factors (1 by default) at address 0, padded with zeros. Returns the padded count. */
  private stage(factors: Float64Array | undefined, from: number, most: number): number {
    const { workspace } = this.arena;
    const rows = Math.min(most, this.count - from);
    if (factors) workspace.set(factors.subarray(from, from + rows));
    else workspace.fill(1, 0, rows);
    workspace.fill(0, rows, roundUp(rows, 4));
    return roundUp(rows, 4);
  }
}
