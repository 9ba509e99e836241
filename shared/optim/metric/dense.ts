import { addScaled, pick, place } from '#shared/optim/vectors.ts';
import { Factor } from './factor.ts';
import type { Metric, Product } from './metric.ts';

/** A column is a combination of earlier ones if they leave less than this share of its diagonal. */
const DEPENDENT = 1e-12;
/** The share that such a column is given instead, so that a step along the flat direction is long but finite. */
const STAND_IN = 1e-8;

/** The rows of a symmetric matrix, from its lower triangle. */
export function unpackTriangle(triangle: Float64Array, size: number): Float64Array[] {
  const entries = new Float64Array(size * size);
  for (let a = 0, at = 0; a < size; a++) {
    for (let b = 0; b <= a; b++, at++) entries[a * size + b] = entries[b * size + a] = triangle[at];
  }
  return Array.from({ length: size }, (_, a) => entries.subarray(a * size, (a + 1) * size));
}

/** H in full. Its factor follows the free set from call to call. */
export class DenseMetric implements Metric {
  readonly size: number;
  readonly effort: number;
  private readonly factor = new Factor();
  private readonly order: number[] = [];
  /** Of the last free set, the coordinates that the earlier ones determine. */
  readonly dependent = new Set<number>();

  /** @param negligible for each coordinate, a slope too small to follow along a flat direction */
  constructor(
    readonly rows: readonly Float64Array[],
    private readonly negligible: Float64Array,
  ) {
    this.size = rows.length;
    this.effort = 50 + 4 * this.size;
  }

  /** Of the last free set, the least share of its diagonal that a pivot has kept. */
  get leastPivot(): number {
    const { order, factor } = this;
    return order.reduce((least, j, i) => Math.min(least, factor.pivots[i] / this.diagonal(j)), 1);
  }

  diagonal(j: number): number {
    return this.rows[j][j];
  }

  product(): Product {
    const values = new Float64Array(this.size);
    return { at: (j) => values[j], move: (j, by) => addScaled(values, by, this.rows[j]) };
  }

  solveOn(free: readonly number[], rhs: Float64Array): Float64Array {
    this.follow(free);
    const { factor, order } = this;
    const x = pick(rhs, order);
    factor.forward(x);
    order.forEach((j, i) => {
      const flat = this.dependent.has(j) && Math.abs(x[i]) <= this.negligible[j];
      x[i] = flat ? 0 : x[i] / factor.pivots[i];
    });
    factor.backward(x);
    return place(x, order, new Float64Array(this.size));
  }

  private follow(free: readonly number[]): void {
    const wanted = new Set(free);
    if (this.order.some((j) => !wanted.has(j))) {
      // A dependent column may not be so once another has left: it is factored anew.
      for (let i = this.order.length - 1; i >= 0; i--) {
        const j = this.order[i];
        if (wanted.has(j) && !this.dependent.has(j)) continue;
        this.factor.remove(i);
        this.order.splice(i, 1);
      }
      this.dependent.clear();
    }
    const held = new Set(this.order);
    for (const j of free) {
      if (held.has(j)) continue;
      this.order.push(j);
      this.factor.append(pick(this.rows[j], this.order), (pivot) => {
        if (pivot > DEPENDENT * this.diagonal(j)) return pivot;
        this.dependent.add(j);
        return STAND_IN * this.diagonal(j);
      });
    }
  }
}
