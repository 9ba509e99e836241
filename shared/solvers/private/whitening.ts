import { CholeskyDecomposition, EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import { unpackTriangle } from '#shared/optim/metric/dense.ts';
import { addScaled, dot, norm, place } from '#shared/optim/vectors.ts';
import type { Releases } from '#shared/release/noisy-sums.ts';
import { NOISY_CURVATURE, NOISY_GRADIENTS } from '#shared/release/declared/noisy.ts';

/** Keeps a matrix positive definite in floating point when columns are dependent. */
const JITTER = 1e-10;

/** At this blur, a noisy curvature counts for as much as what was believed before. */
const HALF_TRUSTED = 0.5;
/** Too low a curvature makes the steps diverge, so a fall is believed only beyond this many blurs. */
const CAUTION = 3.5;

const symmetric = (m: Matrix): Matrix => m.transpose().add(m).mul(0.5);
/** a m aᵀ */
const congruent = (a: Matrix, m: Matrix): Matrix => symmetric(a.mmul(m).mmul(a.transpose()));
const jittered = (m: Matrix): Matrix => Matrix.diag(m.diag()).mul(JITTER).add(m);
export const rowsOf = (m: Matrix): Float64Array[] => m.to2DArray().map((row) => Float64Array.from(row));

/** A basis in which a matrix, L Lᵀ, is the identity. Noise that is round there is least where the curvature is. */
export class Whitening {
  private readonly lower: Matrix;
  private readonly inverse: Matrix;
  private readonly lowerRows: Float64Array[];
  private readonly inverseRows: Float64Array[];

  constructor(matrix: Matrix) {
    this.lower = new CholeskyDecomposition(jittered(matrix)).lowerTriangularMatrix;
    this.inverse = inverse(this.lower);
    [this.lowerRows, this.inverseRows] = [rowsOf(this.lower), rowsOf(this.inverse)];
  }

  /** The length in this basis of each row's part in `columns`. */
  lengthsOf(rows: Rows, columns: Int32Array): Float64Array {
    const [squares, entries] = [new Float64Array(rows.count), new Float64Array(rows.count)];
    for (const direction of this.inverseRows) {
      rows.multiply(place(direction, columns, new Float64Array(rows.width)), entries);
      for (let i = 0; i < rows.count; i++) squares[i] += entries[i] * entries[i];
    }
    return squares.map(Math.sqrt);
  }

  /** The length in this basis of a change of the model. */
  lengthOfStep(step: Float64Array): number {
    const whitened = new Float64Array(step.length);
    this.lowerRows.forEach((row, at) => addScaled(whitened, step[at], row));
    return norm(whitened);
  }

  /** The pooled gradient, with noise that was added in this basis. */
  async sumGradient(releases: Releases, own: Float64Array, limit: number): Promise<Float64Array> {
    const whitened = Float64Array.from(this.inverseRows, (row) => dot(row, own));
    const total = await releases.sum(NOISY_GRADIENTS, whitened, limit);
    return Float64Array.from(this.lowerRows, (row) => dot(row, total));
  }

  /** The pooled Hessian as it is in this basis, with its noise. */
  async sumHessian(releases: Releases, triangle: Float64Array, limit: number): Promise<Matrix> {
    const size = this.lower.rows;
    const whitened = congruent(this.inverse, new Matrix(unpackTriangle(triangle, size)));
    // With the entries off the diagonal times √2, the triangle's length is the Frobenius norm.
    const weight = (a: number, b: number): number => (a === b ? 1 : Math.SQRT2);
    const packed = new Float64Array(triangle.length);
    for (let a = 0, at = 0; a < size; a++)
      for (let b = 0; b <= a; b++) packed[at++] = weight(a, b) * whitened.get(a, b);
    const total = unpackTriangle(await releases.sum(NOISY_CURVATURE, packed, limit), size);
    return new Matrix(total.map((row, a) => row.map((value, b) => value / weight(a, b))));
  }

  /**
   * The curvature in the columns' basis, from a noisy one in this basis and a known diagonal. What noise could
   * explain is drawn toward the identity, which is what was believed before.
   * @param blur half the most that the noise moves an eigenvalue
   * @returns `metric`, high enough to step by, and `least`, low enough to judge the noise in the model by
   */
  denoised(noisy: Matrix, diagonal: Float64Array, blur: number): { metric: Matrix; least: () => Matrix } {
    const whole = congruent(this.inverse, Matrix.diag([...diagonal])).add(noisy);
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(whole, {
      assumeSymmetric: true,
    });
    const trust = 1 / (1 + (blur * blur) / (HALF_TRUSTED * HALF_TRUSTED));
    // An eigenvalue that stands far above the noise is true, however little the rest are trusted.
    const values = realEigenvalues.map((value) => Math.max(1 + trust * (value - 1), value - 1.5 * blur, 0));
    const axes = this.lower.mmul(eigenvectorMatrix);
    const along = (values: number[]): Matrix => jittered(congruent(axes, Matrix.diag(values)));
    const floored = values.map((value) => Math.max(value, Math.min(blur, 1) / 2));
    const doubt = Math.min(blur, 1);
    return {
      metric: along(values.map((value) => Math.max(value, Math.min(value + CAUTION * blur, 1)))),
      least: () => along(floored.map((value) => value / (1 + doubt / value))),
    };
  }
}
