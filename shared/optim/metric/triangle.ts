import { addScaled, dot, norm } from '#shared/optim/vectors.ts';
import type { Factor } from './factor.ts';

/** The upper triangular R of X = Q R, by columns. Its columns have the same inner products as those of X. */
export class Triangle {
  constructor(private readonly columns: readonly Float64Array[]) {}

  static identity(size: number): Triangle {
    return new Triangle(Array.from({ length: size }, (_, j) => new Float64Array(j + 1).fill(1, j)));
  }

  get leastDiagonal(): number {
    return this.columns.reduce((least, column, j) => Math.min(least, column[j]), 1);
  }

  /** The R of X, where X R⁻¹ has a Gram matrix with this factor. */
  after(factor: Factor): Triangle {
    const upper = factor.upper();
    return new Triangle(
      this.columns.map((column) => {
        const product = new Float64Array(column.length);
        column.forEach((by, i) => addScaled(product, by, upper[i]));
        return product;
      }),
    );
  }

  /** The columns of R⁻¹, in full. */
  inverse(): Float64Array[] {
    const size = this.columns.length;
    return this.columns.map((_, j) => this.solve(new Float64Array(size).fill(1, j, j + 1), j + 1));
  }

  /**
   * Gram-Schmidt in order, passing over each column of which the earlier ones leave less than `least`. Gives the
   * columns kept, their own R, and all that take part in a dependence.
   */
  independent(least: Float64Array): { kept: number[]; reduced: Triangle; involved: number[] } {
    const [kept, axes, columns]: [number[], Float64Array[], Float64Array[]] = [[], [], []];
    const involved = new Set<number>();
    this.columns.forEach((column, j) => {
      const [rest, along] = [column.slice(), new Float64Array(kept.length + 1)];
      // Twice, since once leaves rounding in proportion to what was taken away.
      for (const [i, axis] of [...axes.entries(), ...axes.entries()]) {
        const amount = dot(axis, rest);
        along[i] += amount;
        addScaled(rest, -amount, axis);
      }
      const length = (along[kept.length] = norm(rest));
      if (length > least[j]) {
        kept.push(j);
        axes.push(rest.map((value) => value / length));
        columns.push(along);
        return;
      }
      involved.add(j);
      const amounts = new Triangle(columns).solve(along, kept.length);
      kept.forEach((other, i) => Math.abs(amounts[i]) > 1e-6 && involved.add(other));
    });
    return { kept, reduced: new Triangle(columns), involved: [...involved].sort((a, b) => a - b) };
  }

  /** x = R⁻¹ x, on its first entries. */
  private solve(x: Float64Array, length: number): Float64Array {
    for (let j = length - 1; j >= 0; j--) addScaled(x, -(x[j] /= this.columns[j][j]), this.columns[j], j);
    return x;
  }
}
