import { WIDE } from '#shared/masking/fixed-point.ts';
import { shareOf } from '#shared/network/shares.ts';
import type { Gate, RoundGate } from '#shared/release/gate.ts';
import { Gauge } from '#shared/optim/methods/gauge.ts';
import type { Geometry } from '#shared/optim/methods/geometry.ts';
import { InertialP2d2, stretched } from '#shared/optim/methods/inertial.ts';
import { Tuner, type Steepness } from '#shared/optim/methods/tuning.ts';
import { isFree } from '#shared/optim/penalties/penalty.ts';
import { clamp, difference } from '#shared/optim/vectors.ts';
import { Background } from './background.ts';
import type { Problem } from './problem.ts';
import { isTame, meanOf, scaleOf } from './stopping.ts';
import { violations, type Survey } from './survey.ts';
import { PROGRESS, ROUND_VECTOR, STEEPEST_CURVATURE } from '#shared/release/declared/fit.ts';

const FIRST_PROBES = 5;
/** The rounds from one pooled reading to the next, where the graph is small enough. */
const LEAST_PERIOD = 4;

/** The last digits of a reading are rounding, which hangs on each site's labels and must not steer the messages. */
const coarse = (x: number): number => Number(x.toPrecision(2));

/** L_k and its eighth power. (Σ L_k⁸)^⅛ is a little above the largest L_k, and is a sum, so it can be masked. */
function powersOf(steepest: number): number[] {
  const bounded = clamp(steepest, 1e-6, 1e6);
  return [bounded, bounded ** 8];
}

const steepnessOf = ([sum, eighthPowers]: Float64Array, agents: number): Steepness => ({
  most: coarse(Math.sqrt(Math.sqrt(Math.sqrt(eighthPowers)))),
  mean: coarse(sum / agents),
});

/** What the agents' pooled readings say of a run. */
export interface Measurement {
  /** The root mean square of (w − y) / μ, which is 0 at the solution only. Infinite if an agent has diverged. */
  pull: number;
  /** An estimate of the distance to the solution, relative to the size of the model. */
  distance: number;
  isHurried: boolean;
}

/** One agent's side of P2D2 that tunes itself, from a model that all agents hold. */
export class Diffuser {
  readonly stepper: InertialP2d2;
  /** Their sums ride with the readings. */
  readonly background: Background;
  private taken = 0;
  private readonly period: number;
  /** The pooled readings that are on their way, and the μ that they were taken at. */
  private awaited?: { totals: () => Float64Array[] | undefined; mu: number };

  static async start(
    gate: RoundGate,
    problem: Problem,
    geometry: Geometry,
    from: Survey,
    caution = 1,
    isBalanced = true,
  ): Promise<Diffuser> {
    const { cost, sizes, residualUnit, predictorUnit } = problem;
    const gauge = new Gauge(cost, geometry, sizes, residualUnit * predictorUnit, from.w);
    const violated = violations(problem, from);
    const moves = (j: number): boolean => violated[j] > 0 || isFree(problem.penalty, j, from.w[j]);
    const probes = Array.from({ length: FIRST_PROBES }, () => gauge.steepest(moves));
    const own = powersOf(Math.max(...probes) || 0);
    const [pooled] = await gate.sum(STEEPEST_CURVATURE, [shareOf(gate, own, WIDE)]);
    const { graph, spectrum } = gate.seat;
    const gap = graph.size > 1 ? spectrum.sigmaMin / spectrum.sigmaMax : 1;
    const tuner = new Tuner(gap, steepnessOf(pooled, graph.size), caution);
    const diffuser = new Diffuser(gate, problem, geometry, gauge, tuner, from.w);
    if (isBalanced) diffuser.balance(from);
    return diffuser;
  }

  private constructor(
    private readonly gate: RoundGate,
    private readonly problem: Problem,
    private readonly geometry: Geometry,
    private readonly gauge: Gauge,
    readonly tuner: Tuner,
    w: Float64Array,
  ) {
    const { weights, spectrum } = gate.seat;
    this.period = Math.max(LEAST_PERIOD, gate.span);
    this.background = new Background(gate);
    this.stepper = new InertialP2d2(
      problem.cost,
      geometry,
      w,
      stretched(weights, spectrum.sigmaMax),
      tuner.steps,
    );
  }

  get isSound(): boolean {
    return isTame(this.problem, this.stepper.z);
  }

  /** One round. Every few rounds it brings a pooled reading, by which all agents have retuned their steps. */
  async round(isHurried: boolean): Promise<Measurement | undefined> {
    const { gate, stepper, problem } = this;
    // There is nothing to read before the first step.
    if (this.taken % this.period === 1) this.sendReadings(isHurried);
    this.advance(
      await gate.exchange(ROUND_VECTOR, {
        vector: stepper.message(),
        weights: stepper.weights,
        sizes: problem.sizes,
      }),
    );
    const { awaited } = this;
    const totals = awaited?.totals();
    if (!awaited || !totals) return undefined;
    this.awaited = undefined;
    await this.background.deliver(totals.slice(0, -2));
    return this.takeReadings(totals.slice(-2), awaited.mu);
  }

  /** The prox of the network's mean z, which is nearer the solution than any agent's w and has exact zeros. */
  async agreedModel(gate: Gate): Promise<Float64Array | undefined> {
    const { problem, stepper } = this;
    const mu = stepper.muOfZ;
    const z = await meanOf(gate, problem, this.isSound ? stepper.z : undefined);
    if (!z) return undefined;
    const found = problem.origin.slice();
    this.geometry.fresh().prox(z, mu, found);
    const w = problem.origin.slice();
    for (const j of problem.live) w[j] = found[j];
    return w;
  }

  /**
   * The balanced start: d cancels all in which this agent's gradient differs from the pooled one, its labels too.
   * All then take the same first step, and so have nothing to tell each other.
   */
  private balance({ gradient, localGradient }: Survey): void {
    const { d } = this.stepper;
    this.geometry.solve(difference(gradient, localGradient), d);
    for (let j = 0; j < d.length; j++) d[j] *= this.tuner.steps.mu;
    this.advance(this.stepper.message().fill(0));
  }

  private advance(mixed: Float64Array): void {
    this.stepper.advance(mixed);
    this.taken += 1;
    this.gauge.follow(this.stepper.y, this.stepper.gradient);
  }

  private sendReadings(isHurried: boolean): void {
    const { gate, gauge, stepper } = this;
    const { w, y } = stepper;
    const { penalty, sizes } = this.problem;
    const steepest = gauge.steepest((j) => w[j] !== y[j] || isFree(penalty, j, w[j]));
    const squaredStep = w.reduce((sum, value, j) => sum + ((value - y[j]) / sizes[j]) ** 2, 0);
    const own = [...powersOf(steepest), gauge.bend, gauge.stride, squaredStep, scaleOf(this.problem, w)];
    const isSound = this.isSound && own.every((value) => Math.abs(value) < 1e50);
    const { releases, shares } = this.background.collect();
    const totals = gate.sumAlong(
      [...releases, PROGRESS],
      [
        ...shares,
        shareOf(gate, isSound ? own : own.fill(0), WIDE),
        shareOf(gate, [Number(!isSound), Number(isHurried)]),
      ],
    );
    this.awaited = { totals, mu: stepper.muOfZ };
  }

  private takeReadings([readings, [unsound, hurried]]: Float64Array[], mu: number): Measurement {
    const { tuner } = this;
    const agents = this.gate.seat.graph.size;
    const [bend, stride, squaredStep, scale] = readings.subarray(2);
    if (unsound > 0) return { pull: Infinity, distance: Infinity, isHurried: hurried > 0 };
    tuner.learn(steepnessOf(readings, agents), coarse(bend / stride), this.taken);
    this.stepper.steps = tuner.steps;
    const step = Math.sqrt(squaredStep / agents);
    return { pull: step / mu, distance: step / tuner.pace / (scale / agents), isHurried: hurried > 0 };
  }
}
