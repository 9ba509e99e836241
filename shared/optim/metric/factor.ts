import { addScaled, dot } from '#shared/optim/vectors.ts';

/**
 * L D Lᵀ of a symmetric matrix that gains and loses rows, each in O(n²): what an active-set method needs,
 * and matrix libraries for JavaScript do not offer.
 */
export class Factor {
  /** D */
  readonly pivots: number[] = [];
  /** Row i of L, without its 1. */
  private readonly lower: Float64Array[] = [];

  /** Adds a last row, given by its entries up to the diagonal. `mend` may replace a pivot that is too small. */
  append(entries: Float64Array, mend: (pivot: number) => number = (pivot) => pivot): void {
    const size = this.pivots.length;
    const row = entries.slice(0, size);
    this.forward(row);
    let pivot = entries[size];
    for (let i = 0; i < size; i++) {
      const entry = row[i] / this.pivots[i];
      pivot -= entry * row[i];
      row[i] = entry;
    }
    this.lower.push(row);
    this.pivots.push(mend(pivot));
  }

  /** Removes a row and its column, by a rank-one update of the rows after it. */
  remove(gone: number): void {
    const { lower, pivots } = this;
    let [weight] = pivots.splice(gone, 1);
    lower.splice(gone, 1);
    const carried = new Float64Array(pivots.length);
    const gains = new Float64Array(pivots.length);
    for (let i = gone; i < pivots.length; i++) {
      const row = lower[i];
      let entry = row[gone];
      for (let j = gone; j < i; j++) {
        entry -= carried[j] * row[j + 1];
        row[j] = row[j + 1] + gains[j] * entry;
      }
      const pivot = pivots[i] + weight * entry * entry;
      carried[i] = entry;
      gains[i] = (weight * entry) / pivot;
      weight *= pivots[i] / pivot;
      pivots[i] = pivot;
    }
  }

  /** The columns of D^½ Lᵀ, each down to the diagonal. */
  upper(): Float64Array[] {
    const roots = Float64Array.from(this.pivots, Math.sqrt);
    return this.lower.map((row, j) => roots.slice(0, j + 1).map((root, i) => (i < j ? root * row[i] : root)));
  }

  /** x = L⁻¹ x */
  forward(x: Float64Array): void {
    for (let i = 1; i < x.length; i++) x[i] -= dot(this.lower[i], x, i);
  }

  /** x = L⁻ᵀ x */
  backward(x: Float64Array): void {
    for (let i = x.length - 1; i > 0; i--) addScaled(x, -x[i], this.lower[i], i);
  }

  /** x = (L D Lᵀ)⁻¹ x */
  solve(x: Float64Array): Float64Array {
    this.forward(x);
    for (let i = 0; i < x.length; i++) x[i] /= this.pivots[i];
    this.backward(x);
    return x;
  }
}
