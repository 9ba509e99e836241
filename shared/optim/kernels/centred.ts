import type { Loss } from '#shared/optim/loss.ts';
import { addScaled, dot } from '#shared/optim/vectors.ts';
import type { Rows } from './rows.ts';
import { writtenOut, type SparseRows } from './sparse.ts';

/** Sparse rows less a centre in each column, so that their zeros stay zeros. Their last column, of ones, takes up the shift. */
export class CentredRows implements Rows {
  readonly count: number;
  readonly width: number;
  readonly stride: number;
  readonly response: Float64Array;
  readonly offset: Float64Array;
  readonly weights: Rows['weights'];
  readonly clusters: Rows['clusters'];
  private full?: Float64Array;

  /** @param centres one for each column but the last */
  constructor(
    private readonly raw: SparseRows & Rows,
    private readonly centres: Float64Array,
  ) {
    ({
      count: this.count,
      width: this.width,
      stride: this.stride,
      response: this.response,
      offset: this.offset,
    } = raw);
    ({ weights: this.weights, clusters: this.clusters } = raw);
  }

  get values(): Float64Array {
    return (this.full ??= writtenOut(this));
  }

  cellsOf(j: number): ReturnType<SparseRows['cellsOf']> {
    return { ...this.raw.cellsOf(j), centre: this.centres[j] ?? 0 };
  }

  multiply(v: Float64Array, out: Float64Array): void {
    this.raw.multiply(this.uncentred(v), out);
  }

  multiplyTransposed(u: Float64Array, out: Float64Array): void {
    this.raw.multiplyTransposed(u, out);
    this.centreSums(out);
  }

  gradient(loss: Loss, w: Float64Array, out: Float64Array, weights?: Float64Array): void {
    this.raw.gradient(loss, this.uncentred(w), out, weights);
    this.centreSums(out);
  }

  multiplyMany(w: Float64Array, classes: number, out: Float64Array): void {
    this.raw.multiplyMany(this.uncentred(w), classes, out);
  }

  softmaxGradient(w: Float64Array, classes: number, out: Float64Array, weights?: Float64Array): void {
    this.raw.softmaxGradient(this.uncentred(w), classes, out, weights);
    this.centreSums(out);
  }

  gram(c: Float64Array, columns: Int32Array): Float64Array {
    const size = columns.length;
    const all = this.raw.gram(c, Int32Array.from([...columns, this.width - 1]));
    const sums = all.subarray((size * (size + 1)) / 2);
    const centres = Float64Array.from(columns, (j) => this.centres[j] ?? 0);
    for (let a = 0, at = 0; a < size; a++) {
      const left = sums[a] - centres[a] * sums[size];
      for (let b = 0; b <= a; b++) all[at++] -= centres[a] * sums[b] + centres[b] * left;
    }
    return all.subarray(0, all.length - sums.length);
  }

  /** The coefficients that give the same predictors on the raw rows, block by block. */
  private uncentred(w: Float64Array): Float64Array {
    const raw = w.slice();
    for (let at = 0; at < w.length; at += this.width)
      raw[at + this.width - 1] -= dot(this.centres, w.subarray(at));
    return raw;
  }

  private centreSums(sums: Float64Array): void {
    for (let at = 0; at < sums.length; at += this.width)
      addScaled(sums.subarray(at), -sums[at + this.width - 1], this.centres);
  }
}
