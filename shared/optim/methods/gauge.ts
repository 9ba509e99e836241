import { norm } from '#shared/optim/vectors.ts';
import type { LocalProblem } from './method.ts';

/** The length of a probe: short enough to stay in place, and long enough for rounding not to matter. */
const PROBE = 0.01;
/** Over a step whose squared length is below this, the change of the gradient is mostly rounding. */
const ROUNDING = 1e-20;

/** Measures the curvature that one agent meets, on coordinates divided by their `sizes`. */
export class Gauge {
  /** ⟨Δg, Δy⟩ and ‖Δy‖² of the last step. */
  bend = 0;
  stride = 0;
  private steepestStep = 0;
  private readonly y: Float64Array;
  private readonly gradient: Float64Array;
  /** The steepest direction found so far. */
  private readonly direction: Float64Array;

  constructor(
    private readonly problem: LocalProblem,
    private readonly sizes: Float64Array,
    w0: Float64Array,
  ) {
    this.y = w0.slice();
    [this.gradient, this.direction] = [new Float64Array(w0.length), new Float64Array(w0.length)];
    problem.gradient(w0, this.gradient);
  }

  /** Notes a step to y. A coordinate that the penalty holds still does not count, however steep it is. */
  follow(y: Float64Array, gradient: Float64Array): void {
    let [turn, bend, stride] = [0, 0, 0];
    for (let j = 0; j < y.length; j++) {
      if (y[j] === this.y[j]) continue;
      const [dy, dg] = [(y[j] - this.y[j]) / this.sizes[j], (gradient[j] - this.gradient[j]) / this.sizes[j]];
      turn += dg * dg;
      bend += dg * dy;
      stride += dy * dy;
    }
    if (bend > 0 && stride > ROUNDING) this.steepestStep = Math.max(this.steepestStep, turn / bend);
    [this.bend, this.stride] = [bend, stride];
    this.y.set(y);
    this.gradient.set(gradient);
  }

  /**
   * L_k: the steepest step since the last call, or what a probe from here finds. The path alone would not do, as
   * it leaves the steepest directions first. Probes are a power iteration, at one gradient each.
   */
  steepest(moves: (j: number) => boolean): number {
    const { y, sizes, direction } = this;
    // An irregular nudge, so that no symmetry of the data hides a direction.
    const nudge = 0.01 / Math.sqrt(y.length);
    const probe = direction.map((value, j) => (moves(j) ? value + nudge * (((j * 0.618) % 1) - 0.3) : 0));
    const factor = PROBE / (norm(probe) || 1);
    this.problem.gradient(
      y.map((value, j) => value + factor * probe[j] * sizes[j]),
      direction,
    );
    for (let j = 0; j < y.length; j++)
      direction[j] = moves(j) ? (direction[j] - this.gradient[j]) / sizes[j] : 0;
    const change = norm(direction);
    for (let j = 0; j < y.length; j++) direction[j] /= change || 1;
    const steepest = Math.max(this.steepestStep, change / PROBE);
    this.steepestStep = 0;
    return steepest;
  }
}
