import type { Loss } from '#shared/optim/loss.ts';
import type { Rows } from './rows.ts';

/** The loops as one would first write them: the fallback without WebAssembly SIMD, and its test oracle. */
export class PlainRows implements Rows {
  readonly values: Float64Array;
  readonly stride: number;
  readonly response: Float64Array;
  readonly offset: Float64Array;

  constructor(
    readonly count: number,
    readonly width: number,
  ) {
    this.stride = width;
    this.values = new Float64Array(count * width);
    this.response = new Float64Array(count);
    this.offset = new Float64Array(count);
  }

  multiply(v: Float64Array, out: Float64Array): void {
    for (let i = 0; i < this.count; i++) out[i] = this.dotRow(i, v);
  }

  multiplyTransposed(u: Float64Array, out: Float64Array): void {
    out.fill(0);
    for (let i = 0; i < this.count; i++) this.addRow(i, u[i], out);
  }

  gradient(loss: Loss, w: Float64Array, out: Float64Array, weights?: Float64Array): void {
    out.fill(0);
    for (let i = 0; i < this.count; i++) {
      const weight = weights ? weights[i] : 1;
      if (weight === 0) continue;
      this.addRow(i, weight * (loss.mean(this.offset[i] + this.dotRow(i, w)) - this.response[i]), out);
    }
  }

  gram(c: Float64Array, columns: Int32Array): Float64Array {
    const size = columns.length;
    const triangle = new Float64Array((size * (size + 1)) / 2);
    const row = new Float64Array(size);
    for (let i = 0; i < this.count; i++) {
      if (c[i] === 0) continue;
      for (let a = 0; a < size; a++) row[a] = this.values[i * this.stride + columns[a]];
      for (let a = 0, at = 0; a < size; a++) {
        const scaled = c[i] * row[a];
        for (let b = 0; b <= a; b++) triangle[at++] += scaled * row[b];
      }
    }
    return triangle;
  }

  private dotRow(i: number, v: Float64Array): number {
    const { values, width } = this;
    let sum = 0;
    for (let j = 0, at = i * width; j < width; j++) sum += values[at + j] * v[j];
    return sum;
  }

  private addRow(i: number, factor: number, out: Float64Array): void {
    const { values, width } = this;
    for (let j = 0, at = i * width; j < width; j++) out[j] += factor * values[at + j];
  }
}
