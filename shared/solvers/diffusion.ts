import type { Gate, RoundGate } from '#shared/release/gate.ts';
import type { Geometry } from '#shared/optim/methods/geometry.ts';
import { requestGeometry } from './common-metric.ts';
import { Diffuser, type Measurement } from './diffuser.ts';
import type { Task } from './background.ts';
import { Forecast } from './forecast.ts';
import { solveByNewton } from './newton.ts';
import type { Problem } from './problem.ts';
import type { Controls, Handover, Solution } from './solver.ts';
import { finalCheck } from './stopping.ts';
import { objectiveAt, roundingOf, survey, violations, worst, type Survey } from './survey.ts';
import { SMALL } from './working-set.ts';

const MOST_ROUNDS = 3_000;
const MOST_RETREATS = 6;
/** A pull this many times the least so far means that the steps are too long. */
const BLOW_UP = 300;
/** The exchanges that failed tries of the stopping test may add for each round. */
const CHECK_SHARE = 0.2;
/** A residual this many times below the tolerance is worth a try, whatever the steps say. */
const SURE = 30;
/** A model that seemed done, yet is this many times too far, lies along a direction too flat for any rounds. */
const HOPELESS = 1e4;
const LEAST_INTERVAL = 25;
/** The rate is poor while the steps are being found, so it must look too slow for this share of the rounds allowed. */
const PATIENCE = 0.15;

/** The default method: P2D2 that tunes itself, and leaves to Newton steps what it would not finish in time. */
export async function solveByDiffusion(
  gate: RoundGate,
  problem: Problem,
  start: Float64Array,
  controls: Controls,
  isBalanced = true,
): Promise<Solution> {
  const { carrier, geometry } = requestGeometry(gate, problem);
  let at = await survey(carrier, problem, start);
  if (at.cost === Infinity) at = await survey(gate, problem, problem.origin);
  const run = new Run(gate, problem, geometry(), controls, at);
  const ending = await run.play(isBalanced);
  if (ending === 'converged') return { at: run.best, converged: true, ...run.found };
  controls.onHandover(ending);
  return solveByNewton(gate, problem, run.best, { ...controls, maxRounds: Infinity });
}

/** All that it decides, it decides from pooled numbers, so every agent does the same in the same round. */
class Run {
  /** By the last final check. */
  found: Pick<Solution, 'tied' | 'basis'> = {};
  private rounds = 0;
  /** The exchanges that checks have taken. */
  private spent = 0;
  private bestResidual = Infinity;
  /** The estimate of the distance at which the stopping test is worth trying. */
  private goal: number;
  /** The same for a routine check's residual, since a drift among equally good models keeps that estimate high. */
  private residualGoal: number;
  private readonly budget: number;

  /** @param best the best model that the agents have agreed on */
  constructor(
    private readonly gate: RoundGate,
    private readonly problem: Problem,
    private readonly geometry: Geometry,
    private readonly controls: Controls,
    public best: Survey,
  ) {
    this.budget = Math.min(MOST_ROUNDS, controls.maxRounds);
    this.residualGoal = controls.tolerance / SURE;
    this.goal = 2 * controls.tolerance;
  }

  async play(isBalanced: boolean): Promise<'converged' | Handover> {
    if (this.best.cost === Infinity) return 'unstable';
    if ((await this.judge(this.best, true)) <= 1) return 'converged';
    for (let retreats = 0, caution = 1; retreats <= MOST_RETREATS; retreats++) {
      const diffuser = await Diffuser.start(
        this.gate,
        this.problem,
        this.geometry,
        this.best,
        caution,
        isBalanced,
      );
      const ending = await this.follow(diffuser);
      if (ending !== 'unstable') return ending;
      caution = diffuser.tuner.caution / 2;
      this.spent += this.gate.span;
    }
    return 'unstable';
  }

  /** Runs rounds until there is a reason to stop. After `unstable`, they are taken back. */
  private async follow(diffuser: Diffuser): Promise<'converged' | Handover> {
    const { gate, controls } = this;
    const forecast = new Forecast();
    let [checkedAt, onTimeAt] = [this.rounds, this.rounds];
    // A routine check leaves a model to resume from, and costs no exchange.
    let routine: Task<Survey | undefined> | undefined;
    while (this.rounds < this.budget) {
      const reading = await diffuser.round(controls.isHurried());
      this.rounds += 1;
      if (diffuser.isSound) controls.onRound(diffuser.stepper.w);
      if (!reading) continue;
      if (hasBlownUp(reading, forecast)) return 'unstable';

      forecast.note(this.rounds, reading.pull);
      const { distance } = reading;
      const left = forecast.roundsToFall(distance / this.goal);
      controls.onSteering(
        diffuser.tuner.steps,
        left && Math.min(left, this.budget - this.rounds),
        reading.pull,
      );
      if (this.rounds + (left ?? 0) <= this.budget) onTimeAt = this.rounds;
      if (reading.isHurried) return this.leave(diffuser, 'asked');
      if (this.rounds - onTimeAt > PATIENCE * this.budget) break;

      // A reading is as old as a sum takes.
      const isNear = left === undefined ? distance <= this.goal : left <= gate.span;
      const mayTry = this.spent <= CHECK_SHARE * this.rounds + 2 * gate.span;
      if (mayTry && (isNear || this.bestResidual <= this.residualGoal)) {
        routine = undefined;
        diffuser.background.drop();
        const shortfall = await this.check(diffuser, true);
        if (shortfall <= 1) return 'converged';
        if (shortfall === Infinity) return 'unstable';
        if (shortfall === HOPELESS) return 'slow';
        this.goal = Math.min(this.goal, distance / (1.5 * shortfall));
        this.residualGoal = Math.min(this.residualGoal, this.bestResidual / (1.5 * shortfall));
      } else if (routine?.isDone) {
        if ((await this.judge(routine.result, false)) === Infinity) return 'unstable';
        routine = undefined;
        diffuser.tuner.caution = Math.sqrt(diffuser.tuner.caution);
      } else if (!routine && this.rounds - checkedAt >= Math.max(LEAST_INTERVAL, checkedAt / 4)) {
        checkedAt = this.rounds;
        routine = diffuser.background.start((along) => this.surveyMean(along, diffuser));
      }
    }
    return this.leave(diffuser, 'slow');
  }

  /** Keeps what the last rounds have gained. */
  private async leave(diffuser: Diffuser, reason: Handover): Promise<Handover> {
    await this.check(diffuser, false);
    return reason;
  }

  /** Tests the agents' mean: how many times too far from the solution it is, and infinite if it is a step back. */
  private async check(diffuser: Diffuser, mayStop: boolean): Promise<number> {
    const { gate, problem } = this;
    this.spent += 2 * gate.span;
    // A small Hessian comes along, which saves a sum.
    const columns = mayStop && problem.live.length <= SMALL ? problem.live : undefined;
    return this.judge(await this.surveyMean(gate, diffuser, columns), mayStop);
  }

  private async surveyMean(
    gate: Gate,
    diffuser: Diffuser,
    columns?: Int32Array,
  ): Promise<Survey | undefined> {
    const w = await diffuser.agreedModel(gate);
    return w && survey(gate, this.problem, w, { columns });
  }

  private async judge(at: Survey | undefined, mayStop: boolean): Promise<number> {
    if (!at) return Infinity;
    const { gate, problem, controls } = this;
    const residual = worst(violations(problem, at), problem.live);
    const [objective, before] = [objectiveAt(problem, at), objectiveAt(problem, this.best)];
    const rounding = roundingOf(problem, before);
    const hasRisen = !(objective <= before + rounding);
    if (at.cost === Infinity || (hasRisen && residual > 2 * this.bestResidual)) return Infinity;
    if (hasRisen) return Math.max(2, residual / controls.tolerance);

    [this.best, this.bestResidual] = [at, residual];
    controls.onCheck(at, residual);
    if (!mayStop || residual > controls.tolerance) return Math.max(2, residual / controls.tolerance);
    if (!at.curvature) this.spent += gate.span;
    const { shortfall, tied, basis } = await finalCheck(gate, problem, at, controls.tolerance);
    this.found = { tied, basis };
    return Math.min(shortfall, HOPELESS);
  }
}

/** Below 1e-11 a pull is rounding, which comes and goes. */
const hasBlownUp = ({ pull }: Measurement, { least }: Forecast): boolean =>
  pull === Infinity || pull > BLOW_UP * Math.max(least, 1e-11);
