import type { Clipping } from '#shared/families/family.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';

/** The most that one row may add to the gradient's length, and to the Hessian's Frobenius norm. */
export interface Limits {
  gradient: number;
  curvature: number;
}

const UNLIMITED: Limits = { gradient: Infinity, curvature: Infinity };

const sumOfSquares = (values: Float64Array): number =>
  values.reduce((sum, value) => sum + (value * value < 1 ? value * value : 1), 0);

/**
 * Sums over rows, each weighted down until it is within the limits. The gradient and the Hessian take the same
 * weights, so that one is the other's slope.
 */
export class ClippedRows {
  private readonly values: Float64Array;

  /** @param lengths of each row, in the basis in which the sums will be released */
  constructor(
    private readonly rows: Rows,
    private readonly clipping: Clipping,
    private readonly lengths: Float64Array,
    private readonly usualCurvature: number,
  ) {
    this.values = new Float64Array(rows.count);
  }

  gradient(w: Float64Array, limits: Limits): Float64Array {
    const out = new Float64Array(this.rows.width);
    this.rows.multiplyTransposed(
      this.byRow(w, limits, (weight, slope) => weight * slope),
      out,
    );
    return out;
  }

  /** The lower triangle, row by row. */
  hessian(w: Float64Array, limits: Limits, columns: Int32Array): Float64Array {
    return this.rows.gram(
      this.byRow(w, limits, (weight, _, curvature) => weight * curvature),
      columns,
    );
  }

  /** The sum of the squares of what a limit is held against, each as a share of `most` and at most 1. */
  squaredSizes(w: Float64Array, limit: keyof Limits, most: number): number {
    if (limit === 'gradient')
      return sumOfSquares(this.byRow(w, UNLIMITED, (_, __, ___, size) => size / most));
    const shares = this.byRow(w, UNLIMITED, (_, __, curvature) => curvature / most);
    return sumOfSquares(shares.map((share, i) => share * this.lengths[i] * this.lengths[i]));
  }

  /** Likewise of the lengths that the weights take off the rows' gradients, as shares of their limit. */
  squaredLosses(w: Float64Array, limits: Limits): number {
    const lost = this.byRow(w, limits, (weight, slope) => ((1 - weight) * slope) / limits.gradient);
    return sumOfSquares(lost.map((value, i) => value * this.lengths[i]));
  }

  private byRow(
    w: Float64Array,
    limits: Limits,
    valueOf: (weight: number, slope: number, curvature: number, size: number) => number,
  ): Float64Array {
    const { rows, values, lengths, usualCurvature } = this;
    const { loss, reach } = this.clipping;
    rows.multiply(w, values);
    for (let i = 0; i < rows.count; i++) {
      const t = values[i] + rows.offset[i];
      const mean = loss.mean(t);
      const curvature = loss.curvature(t, mean);
      const size = reach(rows.response[i], mean, curvature / usualCurvature) * lengths[i];
      const weight = Math.min(
        1,
        limits.gradient / size,
        limits.curvature / (curvature * lengths[i] * lengths[i]),
      );
      const value = valueOf(weight, mean - rows.response[i], curvature, size);
      // A row that overflows adds nothing.
      values[i] = Number.isFinite(value) ? value : 0;
    }
    return values;
  }
}
