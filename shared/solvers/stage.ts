import type { LocalProblem } from '#shared/optim/methods/method.ts';
import { P2d2, type Lift } from '#shared/optim/methods/p2d2.ts';
import { DenseMetric } from '#shared/optim/metric/dense.ts';
import { multiply, type Metric } from '#shared/optim/metric/metric.ts';
import { proxInMetric } from '#shared/optim/metric/prox.ts';
import { restrict } from '#shared/optim/penalties/penalty.ts';
import { difference, dot, pick, place } from '#shared/optim/vectors.ts';
import { shareOf, type Network } from '#shared/network/network.ts';
import type { Curvature } from './curvature.ts';
import type { Problem } from './problem.ts';
import type { Survey } from './survey.ts';

const ROUNDING = 1e-13;
/** In the metric of the pooled Hessian the pooled cost has curvature 1. */
const STEPS = { mu: 1, alpha: 1 };
/** An agent that gets this many times as far as the first round went has curvature too high for those steps. */
const LEASH = 4;
const WILD = 1e9;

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
      curvature.metric,
      pick(from.gradient, columns).map((slope) => -STEPS.mu * slope),
      w,
    );
    this.first = this.widen(w);
  }

  /** Runs the rounds, and returns a model that all agents hold. */
  async run(network: Network, rounds: number, onRound: (w: Float64Array) => void): Promise<Float64Array> {
    const stepper = this.stepper(network, rounds);
    const leash = LEASH * LEASH * this.squaredDistance(pick(this.first, this.columns));
    const zeros = new Float64Array(this.columns.length);
    let second: Float64Array | undefined;
    // An agent that has strayed keeps the lock step with zeros until all can be told.
    let isNear = true;
    for (let round = 1; round <= rounds; round++) {
      const received = await network.exchange(isNear ? stepper.message() : zeros);
      if (!isNear) continue;
      stepper.advance(received);
      const isTame = this.inUnits(stepper.z).every((value) => Math.abs(value) < WILD);
      if (round === 2 && isTame) second = stepper.z.slice();
      isNear = round === 1 || (isTame && this.squaredDistance(stepper.w) <= leash);
      if (isNear) onRound(this.widen(stepper.w));
    }
    // Up to the second round all agents are at one point, so its mean is sound however unlike the shards are.
    return rounds === 1 ? this.first : this.settle(network, [isNear ? stepper.z : undefined, second]);
  }

  private stepper(network: Network, rounds: number): P2d2 {
    const { problem, from, columns, centre } = this;
    const { metric } = this.curvature;
    const own = rounds > 1 && metric instanceof DenseMetric ? metric.fork() : metric;
    const full = new Float64Array(from.w.length);
    let isFirst = true;
    const local: LocalProblem = {
      gradient: (w, out) => {
        if (isFirst) return void pick(from.gradient, columns, out);
        problem.cost.gradient(this.widen(w), full);
        columns.forEach((j, i) => (out[i] = full[j] - from.localGradient[j] + from.gradient[j]));
      },
      prox: (z, _, w) => {
        if (isFirst) pick(this.first, columns, w);
        else this.prox(own, z, w);
        isFirst = false;
      },
    };
    const lift: Lift = (w, out) => multiply(metric, difference(w, centre), out);
    return new P2d2(local, centre, network.seat.weights, STEPS, lift);
  }

  /**
   * The prox of the network's mean z, for the first candidate that every agent has. The mean of z follows the
   * pooled recursion more closely than any agent's w, and its prox has exact zeros.
   */
  private async settle(network: Network, candidates: (Float64Array | undefined)[]): Promise<Float64Array> {
    const { problem, columns } = this;
    const [lacking, ...totals] = await network.sum('the mean of the agents’ models', [
      shareOf(
        network,
        candidates.map((z) => Number(!z)),
      ),
      ...candidates.map((z) => shareOf(network, z ? this.inUnits(z) : new Float64Array(columns.length))),
    ]);
    const total = totals.find((_, i) => lacking[i] === 0);
    if (!total) return this.first;
    const unit = problem.residualUnit / network.seat.graph.size;
    const w = pick(this.first, columns);
    this.prox(
      this.curvature.metric,
      total.map((sum, i) => sum * unit * problem.units[columns[i]]),
      w,
    );
    return this.widen(w);
  }

  private squaredDistance(w: Float64Array): number {
    const step = difference(w, this.centre);
    return dot(step, multiply(this.curvature.metric, step));
  }

  private prox(metric: Metric, z: Float64Array, w: Float64Array): void {
    const penalty = restrict(this.problem.penalty, this.columns, STEPS.mu);
    proxInMetric({ metric, penalty, centre: this.centre, z, rounding: this.rounding }, w);
  }

  private inUnits(z: Float64Array): Float64Array {
    return z.map((value, i) => value / (this.problem.units[this.columns[i]] * this.problem.residualUnit));
  }

  private widen(w: Float64Array): Float64Array {
    return place(w, this.columns, this.from.w.slice());
  }
}
