import { DenseMetric } from '#shared/optim/metric/dense.ts';
import { multiply } from '#shared/optim/metric/metric.ts';
import { proxInMetric } from '#shared/optim/metric/prox.ts';
import { restrict, type Penalty } from '#shared/optim/penalties/penalty.ts';
import { dot, pick, place } from '#shared/optim/vectors.ts';

/** A violation that the prox lets pass, relative to the root of its coordinate's curvature. */
const ROUNDING = 1e-14;

/** The matrix M, common to all agents, in which steps are measured. Coordinates outside it never move. */
export interface Geometry {
  /** vᵀ M v */
  squaredLength(v: Float64Array): number;
  /** out = M⁻¹ slopes, or the same for the part of M on the coordinates that move. */
  solve(slopes: Float64Array, out: Float64Array, moves?: (j: number) => boolean): void;
  /** Moves w to the minimiser of μ R(w) + ½ (w − z)ᵀ M (w − z). */
  prox(z: Float64Array, mu: number, w: Float64Array): void;
  /** One that has done nothing yet, and so rounds alike at every agent. */
  fresh(): Geometry;
}

export class DiagonalGeometry implements Geometry {
  /** @param inverse the diagonal of M⁻¹, with 0 for a coordinate outside it */
  constructor(
    private readonly inverse: Float64Array,
    private readonly penalty: Penalty,
  ) {}

  squaredLength(v: Float64Array): number {
    const { inverse } = this;
    let sum = 0;
    for (let j = 0; j < v.length; j++) if (inverse[j] > 0) sum += (v[j] * v[j]) / inverse[j];
    return sum;
  }

  solve(slopes: Float64Array, out: Float64Array, moves?: (j: number) => boolean): void {
    for (let j = 0; j < out.length; j++) out[j] = !moves || moves(j) ? slopes[j] * this.inverse[j] : 0;
  }

  prox(z: Float64Array, mu: number, w: Float64Array): void {
    for (let j = 0; j < z.length; j++) w[j] = this.penalty.prox(j, z[j], mu * this.inverse[j]);
  }

  fresh(): Geometry {
    return this;
  }
}

export class DenseGeometry implements Geometry {
  /** Each keeps its factor from round to round: of all of M, and of its part on the coordinates in motion. */
  private readonly whole: DenseMetric;
  private readonly face: DenseMetric;
  private readonly all: number[];
  private readonly restricted: Penalty;
  private readonly isSmooth: boolean;

  /**
   * @param rows of M on `columns`, which must be positive definite
   * @param unit a typical length of a step in M
   */
  constructor(
    private readonly rows: readonly Float64Array[],
    private readonly columns: Int32Array,
    private readonly penalty: Penalty,
    private readonly unit: number,
  ) {
    [this.whole, this.face] = [0, 1].map(() => new DenseMetric(rows, new Float64Array(rows.length)));
    this.all = [...columns.keys()];
    this.restricted = restrict(penalty, columns);
    this.isSmooth = columns.every(
      (j) => penalty.kink(j, -Infinity, 1) === Infinity && penalty.kink(j, Infinity, -1) === -Infinity,
    );
  }

  squaredLength(v: Float64Array): number {
    const part = pick(v, this.columns);
    return dot(part, multiply(this.whole, part));
  }

  solve(slopes: Float64Array, out: Float64Array, moves?: (j: number) => boolean): void {
    const { columns, all } = this;
    const [metric, free] = moves ? [this.face, all.filter((a) => moves(columns[a]))] : [this.whole, all];
    place(metric.solveOn(free, pick(slopes, columns)), columns, out.fill(0));
  }

  prox(z: Float64Array, mu: number, w: Float64Array): void {
    if (this.isSmooth) return w.set(z);
    const { columns, restricted, face: metric } = this;
    const penalty: Penalty = {
      ...restricted,
      prox: (j, value, step) => restricted.prox(j, value, mu * step),
      slope: (j, value, side) => mu * restricted.slope(j, value, side),
    };
    const centre = pick(z, columns);
    const rounding = centre.map((_, a) => ROUNDING * this.unit * Math.sqrt(metric.diagonal(a)));
    const part = pick(w, columns);
    proxInMetric({ metric, penalty, centre, z: new Float64Array(centre.length), rounding }, part);
    place(part, columns, w);
  }

  fresh(): Geometry {
    return new DenseGeometry(this.rows, this.columns, this.penalty, this.unit);
  }
}
