import { addScaled, difference, dot } from '#shared/optim/vectors.ts';
import type { Geometry } from './geometry.ts';
import type { LocalProblem } from './method.ts';

/** The length of a probe: short enough to stay in place, and long enough for rounding not to matter. */
const PROBE = 0.01;
/** Over a step whose squared length is below this, the change of the gradient is mostly rounding. */
const ROUNDING = 1e-20;

/** Measures the curvature that one agent meets, relative to the geometry. */
export class Gauge {
  /** ⟨Δg, Δy⟩ and the squared length of Δy, for the last step. */
  bend = 0;
  stride = 0;
  private readonly y: Float64Array;
  private readonly gradient: Float64Array;
  /** Δy and Δg */
  private readonly step: Float64Array;
  private readonly turn: Float64Array;
  /** The steepest direction found so far. */
  private readonly direction: Float64Array;

  /**
   * @param sizes the typical size of each coordinate
   * @param unit the squared length of a step of that size
   */
  constructor(
    private readonly cost: Pick<LocalProblem, 'gradient'>,
    private readonly geometry: Geometry,
    private readonly sizes: Float64Array,
    private readonly unit: number,
    w0: Float64Array,
  ) {
    const zeros = (): Float64Array => new Float64Array(w0.length);
    this.y = w0.slice();
    [this.gradient, this.step, this.turn, this.direction] = [zeros(), zeros(), zeros(), zeros()];
    cost.gradient(w0, this.gradient);
  }

  /** Notes a step to y. */
  follow(y: Float64Array, gradient: Float64Array): void {
    for (let j = 0; j < y.length; j++) {
      this.step[j] = y[j] - this.y[j];
      this.turn[j] = gradient[j] - this.gradient[j];
    }
    this.y.set(y);
    this.gradient.set(gradient);
  }

  /**
   * L_k: the steepness of the last step, or what a probe from here finds. The path alone would not do, as it leaves
   * the steepest directions first. Probes are a power iteration, at one gradient each.
   * @param moves a coordinate that the penalty holds still does not count, however steep it is
   */
  steepest(moves: (j: number) => boolean): number {
    const { y, sizes, direction, geometry, step, turn } = this;
    this.bend = dot(step, turn) / this.unit;
    this.stride = geometry.squaredLength(step) / this.unit;
    const probe = new Float64Array(y.length);
    geometry.solve(turn, probe, moves);
    const onPath = this.bend > 0 && this.stride > ROUNDING ? dot(probe, turn) / this.unit / this.bend : 0;

    // An irregular nudge, so that no symmetry of the data hides a direction.
    const nudge = 0.01 / Math.sqrt(y.length);
    for (let j = 0; j < y.length; j++)
      probe[j] = moves(j) ? direction[j] + nudge * sizes[j] * (((j * 0.618) % 1) - 0.3) : 0;
    const probed = y.slice();
    addScaled(probed, PROBE / (this.lengthOf(probe) || 1), probe);
    this.cost.gradient(probed, probe);
    geometry.solve(difference(probe, this.gradient), direction, moves);
    const change = this.lengthOf(direction);
    for (let j = 0; j < y.length; j++) direction[j] /= change || 1;
    return Math.max(onPath, change / PROBE);
  }

  private lengthOf(v: Float64Array): number {
    return Math.sqrt(this.geometry.squaredLength(v) / this.unit);
  }
}
