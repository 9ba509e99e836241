import { P2d2 } from '../../optim/methods/p2d2.ts';
import { multiply } from '../../optim/metric/metric.ts';
import { proxInMetric } from '../../optim/metric/prox.ts';
import { restrict } from '../../optim/penalties/penalty.ts';
import { difference, pick, place } from '../../optim/vectors.ts';
import { shareOf, type Network } from '../network.ts';
import type { Curvature } from './curvature.ts';
import type { Problem } from './problem.ts';
import type { Survey } from './survey.ts';

const ROUNDING = 1e-13;
/** In the metric of the pooled Hessian the pooled cost has curvature 1. */
const STEPS = { mu: 1, alpha: 1 };

/**
 * P2D2 from an agreed model w₀ in the shared metric H, on a working set, with a balanced start: each agent's
 * gradient is ∇J_k(w) − ∇J_k(w₀) + ḡ. The shifts sum to zero, so the minimiser is the same, and they cancel
 * the labels. z is kept as H z, so H is never inverted.
 */
export class Stage {
  /** Where the first round takes every agent alike: the proximal Newton step, and the best guess of the solution. */
  readonly first: Float64Array;
  private readonly columns: Int32Array;
  private readonly centre: Float64Array;
  private readonly rounding: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly from: Survey,
    private readonly curvature: Curvature,
  ) {
    const columns = (this.columns = curvature.columns);
    this.centre = pick(from.w, columns);
    this.rounding = pick(problem.units, columns).map((unit) => ROUNDING * unit * problem.residualUnit);
    const w = this.centre.slice();
    this.prox(
      pick(from.gradient, columns).map((slope) => -STEPS.mu * slope),
      w,
    );
    this.first = this.widen(w);
  }

  /** Runs the rounds, and returns the next model that all agents hold. */
  async run(network: Network, rounds: number, onRound: (w: Float64Array) => void): Promise<Float64Array> {
    const { problem, from, columns, centre } = this;
    const full = new Float64Array(from.w.length);
    let round = 0;
    const stepper = new P2d2(
      {
        gradient: (w, out) => {
          if (round === 0) return void pick(from.gradient, columns, out);
          problem.cost.gradient(this.widen(w), full);
          columns.forEach((j, i) => (out[i] = full[j] - from.localGradient[j] + from.gradient[j]));
        },
        prox: (z, _, w) => (round === 0 ? void pick(this.first, columns, w) : this.prox(z, w)),
      },
      centre,
      network.seat.weights,
      STEPS,
      (w, out) => multiply(this.curvature.metric, difference(w, centre), out),
    );

    let isSound = true;
    for (; round < rounds; round++) {
      const received = await network.exchange(isSound ? stepper.message() : new Float64Array(columns.length));
      if (isSound) stepper.advance(received);
      isSound &&= this.inUnits(stepper.z).every((value) => Math.abs(value) < 1e9);
      if (isSound) onRound(this.widen(stepper.w));
    }
    if (rounds === 1) return this.first;

    // The mean of z follows the pooled recursion more closely than any agent's w, and its prox has exact zeros.
    const [total, [unsound]] = await network.sum('the mean of the agents’ models', [
      shareOf(network, isSound ? this.inUnits(stepper.z) : new Float64Array(columns.length)),
      shareOf(network, [Number(!isSound)]),
    ]);
    if (unsound > 0) return this.first;
    const w = pick(this.first, columns);
    const agents = network.seat.graph.size;
    this.prox(
      total.map((sum, i) => (sum / agents) * problem.units[columns[i]] * problem.residualUnit),
      w,
    );
    return this.widen(w);
  }

  private prox(z: Float64Array, w: Float64Array): void {
    const penalty = restrict(this.problem.penalty, this.columns, STEPS.mu);
    proxInMetric(
      { metric: this.curvature.metric, penalty, centre: this.centre, z, rounding: this.rounding },
      w,
    );
  }

  private inUnits(z: Float64Array): Float64Array {
    return z.map((value, i) => value / (this.problem.units[this.columns[i]] * this.problem.residualUnit));
  }

  private widen(w: Float64Array): Float64Array {
    return place(w, this.columns, this.from.w.slice());
  }
}
