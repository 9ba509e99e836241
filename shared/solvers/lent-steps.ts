// Many like problems, solved at once in one Hessian that is none of theirs. Only their gradients travel.
import { rangeOf, ROUND } from '#shared/masking/fixed-point.ts';
import { shareOf } from '#shared/network/shares.ts';
import { violation } from '#shared/optim/penalties/penalty.ts';
import { isWithin } from '#shared/optim/vectors.ts';
import { GRADIENTS } from '#shared/release/declared/fit.ts';
import type { Gate } from '#shared/release/gate.ts';
import type { Problem } from './problem.ts';
import { Stepper, type LentCurvature } from './stepper.ts';
import { scaleOf } from './stopping.ts';
import { checkFingerprints, fingerprint } from './survey.ts';
import { SMALL } from './working-set.ts';

/** Steps go on while each leaves at most this share of the error: with few columns, … */
const QUICK = 0.2;
/** … and with so many that a Hessian costs dozens of gradients. */
const STEADY = 0.6;
const SLACK = 3;

export interface Attempt {
  problem: Problem;
  /** The start, and then the best model so far. */
  w: Float64Array;
  isSolved?: boolean;
}

interface Walker {
  attempt: Attempt;
  stepper: Stepper;
  next: Float64Array;
  /** At the best model. */
  error: number;
  /** The most that the error may be by now. It starts with some slack, for the steps that find the free set. */
  allowed?: number;
}

/** Solves those that the metric suits, and brings the others nearer. A step is judged by the next, so no cost is summed. */
export async function takeLentSteps(
  gate: Gate,
  attempts: readonly Attempt[],
  lent: LentCurvature,
  tolerance: number,
): Promise<void> {
  const isSmall = lent.columns.length <= SMALL;
  // A large factor is updated from step to step, so each problem needs its own.
  const shared = new Stepper(attempts[0].problem, lent);
  let walkers = attempts.map((attempt): Walker => ({
    attempt,
    stepper: isSmall ? shared : new Stepper(attempt.problem, lent),
    next: attempt.w,
    error: Infinity,
  }));
  const gradient = new Float64Array(attempts[0].w.length);
  while (walkers.length > 0) {
    await gate.turn();
    const read = await pooledGradients(gate, walkers);
    walkers = walkers.filter(
      (walker, at) => read(at, gradient) && advance(walker, gradient, isSmall ? QUICK : STEADY, tolerance),
    );
  }
}

/** One sum for all. Its result writes out a walker's gradient, or is false if its step has diverged. */
async function pooledGradients(
  gate: Gate,
  walkers: readonly Walker[],
): Promise<(at: number, gradient: Float64Array) => boolean> {
  const agents = gate.seat.graph.size;
  const [size, range] = [walkers[0].next.length, rangeOf(ROUND, agents)];
  // After each gradient, the number of agents whose share of it was out of range.
  const values = new Float64Array(walkers.length * (size + 1));
  const own = new Float64Array(size);
  let print = 0;
  walkers.forEach(({ attempt: { problem }, next }, at) => {
    const { cost, units, residualUnit } = problem;
    cost.gradient(next, own);
    for (let j = 0; j < size; j++) own[j] /= agents * residualUnit * units[j];
    if (isWithin(own, range)) values.set(own, at * (size + 1));
    else values[at * (size + 1) + size] = 1;
    print = fingerprint(next, print);
  });
  const [totals, [prints]] = await gate.sum(GRADIENTS, [
    shareOf(gate, values, ROUND),
    shareOf(gate, [print]),
  ]);
  checkFingerprints(gate, print, prints);
  return (at, gradient) => {
    const { units, residualUnit } = walkers[at].attempt.problem;
    for (let j = 0; j < size; j++) gradient[j] = totals[at * (size + 1) + j] * residualUnit * units[j];
    return totals[at * (size + 1) + size] === 0;
  };
}

/** Whether another step is due. The stopping rule is that of `judge`, less sure of the distance as the steps are slower. */
function advance(walker: Walker, gradient: Float64Array, pace: number, tolerance: number): boolean {
  const { attempt, stepper, next: w } = walker;
  const { problem } = attempt;
  const { live, penalty, units, residualUnit } = problem;
  let residual = 0;
  for (let a = 0; a < live.length; a++) {
    const j = live[a];
    residual = Math.max(residual, violation(penalty, j, w[j], gradient[j]) / (units[j] * residualUnit));
  }
  const target = stepper.target(problem, w, gradient);
  const distance = stepper.distance(problem, w, target);
  const error = Math.max(residual, distance);
  const rate = error / walker.error;
  if (!(rate < 1)) return false;
  if (residual <= tolerance && distance <= tolerance * (1 - rate) * scaleOf(problem, w)) {
    [attempt.w, attempt.isSolved] = [target, true];
    return false;
  }
  walker.allowed = walker.allowed === undefined ? SLACK * error : pace * walker.allowed;
  [attempt.w, walker.next, walker.error] = [w, target, error];
  return error <= walker.allowed;
}
