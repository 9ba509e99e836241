import { isFree, violation, type Penalty } from '#shared/optim/penalties/penalty.ts';
import { clamp, difference } from '#shared/optim/vectors.ts';
import { productWith, type Metric, type Product } from './metric.ts';

const SWEEPS = 4;

export interface Quadratic {
  metric: Metric;
  penalty: Penalty;
  centre: Float64Array;
  z: Float64Array;
  /** For each coordinate, a violation of the optimality conditions that counts as rounding. */
  rounding: Float64Array;
}

/**
 * The prox in the H-norm: moves w to the minimiser of ½ ΔᵀHΔ − zᵀΔ + R(w), where Δ = w − centre.
 * Coordinate descent finds which coordinates are free, and a linear solve on those finishes exactly,
 * however ill-conditioned H is.
 */
export function proxInMetric(quadratic: Quadratic, w: Float64Array): void {
  const search = new Search(quadratic, w);
  let solves = 0;
  while (solves < quadratic.metric.effort) {
    for (let sweep = 0; sweep < SWEEPS && search.hasViolator(); sweep++) search.sweep();
    do solves++;
    while (!search.solveFace() && solves < quadratic.metric.effort);
    if (!search.hasViolator()) return;
  }
}

class Search {
  private product: Product;

  constructor(
    private readonly quadratic: Quadratic,
    private readonly w: Float64Array,
  ) {
    this.product = productWith(quadratic.metric, difference(w, quadratic.centre));
  }

  /** Whether a coordinate that sits on a kink should leave it. */
  hasViolator(): boolean {
    const { penalty, rounding } = this.quadratic;
    return this.w.some(
      (value, j) => !isFree(penalty, j, value) && violation(penalty, j, value, this.slope(j)) > rounding[j],
    );
  }

  sweep(): void {
    const { metric, penalty } = this.quadratic;
    for (let j = 0; j < metric.size; j++) {
      const step = 1 / metric.diagonal(j);
      this.set(j, penalty.prox(j, this.w[j] - step * this.slope(j), step));
    }
  }

  /** Heads for the minimiser over the free coordinates. False if a kink was in the way. */
  solveFace(): boolean {
    const { w } = this;
    const { metric, penalty } = this.quadratic;
    const free = [...w.keys()].filter((j) => isFree(penalty, j, w[j]));
    const descent = new Float64Array(w.length);
    for (const j of free) descent[j] = -this.slope(j) - penalty.slope(j, w[j], 1);
    const direction = metric.solveOn(free, descent);
    const kinks = w.map((value, j) => penalty.kink(j, value, direction[j] < 0 ? -1 : 1));
    const reach = (j: number): number => (direction[j] === 0 ? Infinity : (kinks[j] - w[j]) / direction[j]);
    const at = (length: number): Float64Array =>
      w.map((value, j) => (reach(j) <= length ? kinks[j] : value + length * direction[j]));

    const clear = clamp(
      free.reduce((least, j) => Math.min(least, reach(j)), 1),
      0,
      1,
    );
    // Stopping each coordinate at its own kink passes many at once, if the objective falls that way.
    const lengths = [1, 1 / 4].filter((length) => length > clear);
    const target = lengths.map(at).find((point) => this.improves(point, descent)) ?? at(clear);
    for (const j of free) this.set(j, target[j]);
    return clear === 1;
  }

  private improves(point: Float64Array, descent: Float64Array): boolean {
    const step = difference(point, this.w);
    const curved = productWith(this.quadratic.metric, step);
    return step.reduce((sum, by, j) => (by === 0 ? sum : sum + by * (curved.at(j) / 2 - descent[j])), 0) < 0;
  }

  private slope(j: number): number {
    return this.product.at(j) - this.quadratic.z[j];
  }

  private set(j: number, value: number): void {
    if (value === this.w[j]) return;
    this.product.move(j, value - this.w[j]);
    this.w[j] = value;
  }
}
