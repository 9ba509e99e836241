import { slopeOf, type Loss } from '#shared/optim/loss.ts';
import type { Rows } from './rows.ts';
import { softmax } from './softmax.ts';

/** The loops as one would first write them: the fallback without WebAssembly SIMD, and its test oracle. */
export class PlainRows implements Rows {
  constructor(
    readonly count: number,
    readonly width: number,
    readonly stride: number = width,
    readonly values: Float64Array = new Float64Array(count * stride),
    readonly response: Float64Array = new Float64Array(count),
    readonly offset: Float64Array = new Float64Array(count),
  ) {}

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
      this.addRow(i, weight * slopeOf(loss, this.response[i], this.offset[i] + this.dotRow(i, w)), out);
    }
  }

  multiplyMany(w: Float64Array, classes: number, out: Float64Array): void {
    for (let i = 0; i < this.count; i++)
      for (let k = 0; k < classes; k++) out[i * classes + k] = this.dotRow(i, w, k * this.width);
  }

  softmaxGradient(w: Float64Array, classes: number, out: Float64Array, weights?: Float64Array): void {
    const t = new Float64Array(classes);
    out.fill(0);
    for (let i = 0; i < this.count; i++) {
      const weight = weights ? weights[i] : 1;
      if (weight === 0) continue;
      for (let k = 0; k < classes; k++) t[k] = this.dotRow(i, w, k * this.width);
      softmax(t);
      t[this.response[i]] -= 1;
      for (let k = 0; k < classes; k++) this.addRow(i, weight * t[k], out, k * this.width);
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

  private dotRow(i: number, v: Float64Array, from = 0): number {
    const { values, stride, width } = this;
    let sum = 0;
    for (let j = 0, at = i * stride; j < width; j++) sum += values[at + j] * v[from + j];
    return sum;
  }

  private addRow(i: number, factor: number, out: Float64Array, from = 0): void {
    const { values, stride, width } = this;
    for (let j = 0, at = i * stride; j < width; j++) out[from + j] += factor * values[at + j];
  }
}
