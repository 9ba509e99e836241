import { addScaled, dot, pick, place } from '#shared/optim/vectors.ts';
import { Factor } from './factor.ts';
import { multiply, type Metric, type Product } from './metric.ts';

/** H = D + Σ ± u uᵀ with D diagonal: storage and work in proportion to the size, not its square. */
export class LowRankMetric implements Metric {
  readonly size: number;
  readonly effort = 3;
  /** Row j holds entry j of each vector u. */
  private readonly rows: Float64Array[];
  private readonly signs: Float64Array;
  private readonly diagonals: Float64Array;
  private rank = 0;
  /** The Woodbury system of the last free set, with D^-½ u on that set for each u so far. */
  private face = { key: '', factor: new Factor(), scaled: [] as Float64Array[] };

  constructor(
    private readonly base: Float64Array,
    private readonly capacity: number,
  ) {
    this.size = base.length;
    this.rows = Array.from(base, () => new Float64Array(capacity));
    this.signs = new Float64Array(capacity);
    this.diagonals = base.slice();
  }

  get isFull(): boolean {
    return this.rank + 2 > this.capacity;
  }

  add(u: Float64Array, sign: 1 | -1): void {
    for (let j = 0; j < this.size; j++) {
      this.rows[j][this.rank] = u[j];
      this.diagonals[j] += sign * u[j] * u[j];
    }
    this.signs[this.rank++] = sign;
  }

  /** The BFGS update: afterwards H × step = the change of the gradient over that step. */
  learn(step: Float64Array, change: Float64Array): void {
    const expected = multiply(this, step);
    const [seen, assumed] = [dot(step, change), dot(step, expected)];
    if (this.isFull || !(assumed > 0 && seen > 1e-8 * assumed)) return;
    this.add(
      change.map((value) => value / Math.sqrt(seen)),
      1,
    );
    this.add(
      expected.map((value) => value / Math.sqrt(assumed)),
      -1,
    );
  }

  diagonal(j: number): number {
    return this.diagonals[j];
  }

  product(): Product {
    const { rows, rank, signs, base } = this;
    const moved = new Float64Array(this.size);
    const projections = new Float64Array(rank);
    return {
      at: (j) => base[j] * moved[j] + dot(projections, rows[j]),
      move(j, by) {
        const row = rows[j];
        moved[j] += by;
        for (let r = 0; r < rank; r++) projections[r] += by * signs[r] * row[r];
      },
    };
  }

  solveOn(free: readonly number[], rhs: Float64Array): Float64Array {
    const key = free.join();
    if (key !== this.face.key) this.face = { key, factor: new Factor(), scaled: [] };
    const { factor, scaled } = this.face;
    const roots = pick(this.base, free).map(Math.sqrt);
    for (let r = scaled.length; r < this.rank; r++) {
      const u = roots.map((root, i) => this.rows[free[i]][r] / root);
      scaled.push(u);
      const entries = Float64Array.from(scaled, (other) => dot(u, other));
      entries[r] += this.signs[r];
      factor.append(entries);
    }
    const x = roots.map((root, i) => rhs[free[i]] / root);
    const amounts = factor.solve(Float64Array.from(scaled, (u) => dot(u, x)));
    scaled.forEach((u, r) => addScaled(x, -amounts[r], u));
    return place(
      x.map((value, i) => value / roots[i]),
      free,
      new Float64Array(this.size),
    );
  }
}
