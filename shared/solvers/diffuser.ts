import { WIDE } from '#shared/masking/fixed-point.ts';
import { shareOf } from '#shared/network/shares.ts';
import type { RoundGate } from '#shared/release/gate.ts';
import { Gauge } from '#shared/optim/methods/gauge.ts';
import type { LocalProblem } from '#shared/optim/methods/method.ts';
import { P2d2 } from '#shared/optim/methods/p2d2.ts';
import { Tuner } from '#shared/optim/methods/tuning.ts';
import { isFree } from '#shared/optim/penalties/penalty.ts';
import { clamp } from '#shared/optim/vectors.ts';
import type { Problem } from './problem.ts';
import { isTame, meanOf } from './stopping.ts';
import { violations, type Survey } from './survey.ts';
import { PROGRESS, ROUND_VECTOR, STEEPEST_CURVATURE } from '#shared/release/declared/fit.ts';

const FIRST_PROBES = 5;
/** The rounds from one pooled reading to the next, where the graph is small enough. */
const LEAST_PERIOD = 6;

// (Σ L_k⁸)^⅛ is a little above the largest L_k, and is a sum, so it can be masked.
const eighthPower = (x: number): number => clamp(x, 1e-6, 1e6) ** 8;
const eighthRoot = (x: number): number => Math.sqrt(Math.sqrt(Math.sqrt(x)));

/** The last digits of a reading are rounding, which hangs on each site's labels and must not steer the messages. */
const coarse = (x: number): number => Number(x.toPrecision(2));

/** What the agents' pooled readings say of a run. */
export interface Measurement {
  /** The root mean square of (w − y) / μ, which is 0 at the solution only. Infinite if an agent has diverged. */
  pull: number;
  /** An estimate of the distance to the solution. */
  distance: number;
  isHurried: boolean;
}

/** Each coordinate's step is μ over its typical curvature, so that no column's units hold up the others. */
function stepFactors({ live, sizes, residualUnit, predictorUnit }: Problem): Float64Array {
  const factors = new Float64Array(sizes.length);
  for (const j of live) factors[j] = (sizes[j] / residualUnit) * (sizes[j] / predictorUnit);
  return factors;
}

function inCommonUnits(problem: Problem): LocalProblem {
  const { cost, penalty } = problem;
  const factors = stepFactors(problem);
  return {
    gradient(w, out) {
      cost.gradient(w, out);
      for (let j = 0; j < out.length; j++) out[j] *= factors[j];
    },
    prox(z, step, out) {
      for (let j = 0; j < z.length; j++) out[j] = penalty.prox(j, z[j], step * factors[j]);
    },
  };
}

/** One agent's side of P2D2 that tunes itself, from a model that all agents hold. */
export class Diffuser {
  readonly stepper: P2d2;
  private rounds = 0;
  private readonly period: number;
  /** The pooled readings that are on their way, and the μ that they were taken at. */
  private awaited?: { totals: () => Float64Array[] | undefined; mu: number };

  static async start(
    gate: RoundGate,
    problem: Problem,
    from: Survey,
    caution = 1,
    isBalanced = true,
  ): Promise<Diffuser> {
    const local = inCommonUnits(problem);
    const gauge = new Gauge(local, problem.sizes, from.w);
    const violated = violations(problem, from);
    const moves = (j: number): boolean => violated[j] > 0 || isFree(problem.penalty, j, from.w[j]);
    const probes = Array.from({ length: FIRST_PROBES }, () => gauge.steepest(moves));
    const own = eighthPower(Math.max(...probes) || 0);
    const [[pooled]] = await gate.sum(STEEPEST_CURVATURE, [shareOf(gate, [own], WIDE)]);
    const tuner = new Tuner(gate.seat.spectrum, coarse(eighthRoot(pooled)), caution);
    const diffuser = new Diffuser(gate, problem, local, gauge, tuner, from.w);
    if (isBalanced) diffuser.balance(from);
    else diffuser.stayTogether(1);
    return diffuser;
  }

  private constructor(
    private readonly gate: RoundGate,
    private readonly problem: Problem,
    private readonly local: LocalProblem,
    private readonly gauge: Gauge,
    readonly tuner: Tuner,
    w: Float64Array,
  ) {
    this.period = Math.max(LEAST_PERIOD, gate.span);
    this.stepper = new P2d2(local, w, gate.seat.weights, tuner.steps);
  }

  get isSound(): boolean {
    return isTame(this.problem, this.stepper.z);
  }

  /** One round. Every few rounds it brings a pooled reading, by which all agents have retuned their steps. */
  async round(isHurried: boolean): Promise<Measurement | undefined> {
    const { gate, stepper, problem } = this;
    if (this.rounds++ % this.period === 0) this.sendReadings(isHurried);
    this.advance(
      await gate.exchange(ROUND_VECTOR, {
        vector: stepper.message(),
        weights: stepper.weights,
        sizes: problem.sizes,
      }),
    );
    return this.takeReadings();
  }

  /** The prox of the network's mean z, which is nearer the solution than any agent's w and has exact zeros. */
  async agreedModel(): Promise<Float64Array | undefined> {
    const { gate, problem, stepper } = this;
    const z = await meanOf(gate, problem, this.isSound ? stepper.z : undefined);
    if (!z) return undefined;
    this.local.prox(z, stepper.muOfZ, z);
    const w = problem.origin.slice();
    for (const j of problem.live) w[j] = z[j];
    return w;
  }

  /** The balanced start: d cancels all in which this agent's gradient differs from the pooled one, its labels too. */
  private balance({ gradient, localGradient }: Survey): void {
    const { mu } = this.tuner.steps;
    this.stepper.d.set(stepFactors(this.problem).map((by, j) => mu * by * (gradient[j] - localGradient[j])));
    this.stayTogether(2);
  }

  /** The steps for which the agents are at one point, and so have nothing to tell each other. */
  private stayTogether(steps: number): void {
    for (let step = 0; step < steps; step++) this.advance(this.stepper.message().fill(0));
  }

  private advance(mixed: Float64Array): void {
    this.stepper.advance(mixed);
    this.gauge.follow(this.stepper.y, this.stepper.gradient);
  }

  private sendReadings(isHurried: boolean): void {
    const { gate, gauge, stepper } = this;
    const { w, y } = stepper;
    const { penalty, sizes } = this.problem;
    const steepest = eighthPower(gauge.steepest((j) => w[j] !== y[j] || isFree(penalty, j, w[j])));
    const squaredStep = w.reduce((sum, value, j) => sum + ((value - y[j]) / sizes[j]) ** 2, 0);
    const own = [steepest, gauge.bend, gauge.stride, squaredStep];
    const isSound = this.isSound && own.every((value) => Math.abs(value) < 1e50);
    const totals = gate.sumAlong(PROGRESS, [
      shareOf(gate, isSound ? own : own.fill(0), WIDE),
      shareOf(gate, [Number(!isSound), Number(isHurried)]),
    ]);
    this.awaited = { totals, mu: stepper.muOfZ };
  }

  private takeReadings(): Measurement | undefined {
    const { awaited, tuner } = this;
    const totals = awaited?.totals();
    if (!awaited || !totals) return undefined;
    this.awaited = undefined;
    const [[steepest, bend, stride, squaredStep], [unsound, hurried]] = totals;
    if (unsound > 0) return { pull: Infinity, distance: Infinity, isHurried: hurried > 0 };
    tuner.learn({ steepest: coarse(eighthRoot(steepest)), alongPath: coarse(bend / stride) });
    this.stepper.steps = tuner.steps;
    const step = Math.sqrt(squaredStep / this.gate.seat.graph.size);
    return { pull: step / awaited.mu, distance: step / tuner.pace, isHurried: hurried > 0 };
  }
}
