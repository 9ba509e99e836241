import { RunError } from '#shared/errors.ts';
import { neighboursOf } from '#shared/graph/graph.ts';
import type { LocalProblem, Method, Stepper, StepSizes } from '#shared/optim/methods/method.ts';
import { clamp } from '#shared/optim/vectors.ts';
import type { Study } from '#shared/study/study.ts';
import { shareOf, type Network } from '#shared/network/network.ts';
import { networkMax } from '#shared/network/network-max.ts';
import type { Problem } from './problem.ts';
import { isOptimal, type Controls, type Solution } from './solver.ts';
import { Stage } from './stage.ts';
import { objectiveAt, survey, violations, worst, type Survey } from './survey.ts';
import { ruleOutSeparation, stallWatch } from './stalls.ts';
import { workingSet } from './working-set.ts';

/** A model this many times its usual size has diverged. */
const DIVERGED = 1e9;
const MAX_HALVINGS = 30;
/** A run that stalls below this residual has met rounding, not too long a step. */
const ROUNDING = 1e-11;
/** On separable data a fixed step would creep on for ever. */
const SUSPICIOUS_ROUNDS = 2_000;

export function localProblem({ cost, penalty }: Problem): LocalProblem {
  return {
    gradient: (w, out) => cost.gradient(w, out),
    prox(z, step, out) {
      for (let j = 0; j < z.length; j++) out[j] = penalty.prox(j, z[j], step);
    },
  };
}

/** A method as published: the same steps in every round, with a pooled test now and then. */
export async function solveWithFixedSteps(
  network: Network,
  problem: Problem,
  start: Float64Array,
  controls: Controls,
  method: Method,
  chosen: Pick<Study, 'mu' | 'alpha'>,
): Promise<Solution> {
  const { weights } = network.seat;
  // With no bound on the curvature, a step that was safe at the start may prove too long.
  const mayRetreat = chosen.mu === null && problem.cost.curvature === 'unbounded';
  let steps = await stepSizes(network, problem, start, method, chosen);
  let stepper = method.start(localProblem(problem), start, weights, steps);
  let best: Survey | undefined;
  let bar = controls.tolerance;
  let isStuck = stallWatch(problem);
  let maySeparate = problem.canRunAway;

  for (let rounds = 0, halvings = 0; ;) {
    // Tests cost sums, so they thin out: a run overshoots by a tenth at most.
    const interval = Math.ceil(clamp(rounds / 10, Math.max(20, 8 * network.span), 1_000));
    const length = Math.min(interval, controls.maxRounds - rounds);
    const w = await runRounds(network, problem, stepper, length, controls);
    const at = w && (await survey(network, problem, w));
    rounds += length;

    const hasRisen =
      at && best && objectiveAt(problem, at) > objectiveAt(problem, best) + 1e-3 * problem.residualUnit;
    if (!at || at.cost === Infinity || (mayRetreat && hasRisen)) {
      if (!mayRetreat || ++halvings > MAX_HALVINGS || rounds >= controls.maxRounds)
        throw diverged(method, steps, rounds);
      steps = { ...steps, mu: steps.mu / 2 };
      stepper = method.start(localProblem(problem), best?.w ?? start, weights, steps);
      [best, isStuck] = [undefined, stallWatch(problem)];
      continue;
    }
    if (!best || objectiveAt(problem, at) < objectiveAt(problem, best)) best = at;

    const violated = violations(problem, at);
    const residual = worst(violated, problem.live);
    controls.onCheck(at, residual);
    if (residual <= bar) {
      const { curvature } = await survey(network, problem, at.w, {
        columns: workingSet(problem, at.w, violated),
      });
      const newton = curvature && new Stage(problem, at, curvature).first;
      if (newton && isOptimal(problem, at, residual, newton, controls.tolerance))
        return { at, converged: true };
      bar = Math.max(residual / 2, 1e-14);
    }
    if (rounds >= controls.maxRounds) return { at, converged: false };
    if (isStuck(rounds, at, residual)) {
      if (residual <= ROUNDING) return { at, converged: false };
      throw diverged(method, steps, rounds);
    }
    if (maySeparate && rounds >= SUSPICIOUS_ROUNDS) {
      await ruleOutSeparation(network, problem, at);
      maySeparate = false;
    }
  }
}

async function stepSizes(
  network: Network,
  problem: Problem,
  start: Float64Array,
  method: Method,
  { mu, alpha }: Pick<Study, 'mu' | 'alpha'>,
): Promise<StepSizes> {
  const { graph, spectrum } = network.seat;
  const delta =
    mu === null ? await networkMax(network, 'the curvature bound', problem.cost.curvatureBound(start)) : 1;
  const maxDegree = Math.max(...neighboursOf(graph).map(({ length }) => length));
  const safe = method.safeSteps({ delta, sigmaMax: spectrum.sigmaMax, maxDegree });
  return { mu: mu ?? safe.mu, alpha: alpha ?? safe.alpha };
}

/** Runs some rounds, and returns the mean of the agents' models unless one of them diverged. */
async function runRounds(
  network: Network,
  problem: Problem,
  stepper: Stepper,
  rounds: number,
  controls: Controls,
): Promise<Float64Array | undefined> {
  const { penalty, predictorUnit, origin } = problem;
  const sizes = problem.units.map((unit) => predictorUnit / unit);
  const isTame = (v: Float64Array): boolean => {
    for (let j = 0; j < v.length; j++) if (!(Math.abs(v[j]) < DIVERGED * sizes[j])) return false;
    return true;
  };
  // An agent that has diverged keeps the lock step with zeros until all can be told.
  const zeros = new Float64Array(sizes.length);
  let isSound = true;
  for (let round = 0; round < rounds; round++) {
    const message = stepper.message();
    isSound &&= isTame(message);
    const received = await network.exchange(isSound ? message : zeros);
    if (isSound) stepper.advance(received);
    isSound &&= isTame(stepper.w);
    if (isSound) controls.onRound(stepper.w);
  }

  const [total, [unsound]] = await network.sum('the mean of the agents’ models', [
    shareOf(network, isSound ? stepper.w.map((value, j) => value / sizes[j]) : zeros),
    shareOf(network, [Number(!isSound)]),
  ]);
  if (unsound > 0) return undefined;
  const mean = origin.slice();
  for (const j of problem.live) {
    const value = (total[j] / network.seat.graph.size) * sizes[j];
    // The mean of models that all sit on a bound may miss it by rounding, to either side.
    const kinks = [penalty.kink(j, value, -1), penalty.kink(j, value, 1)];
    mean[j] = kinks.find((kink) => Math.abs(kink - value) <= 1e-12 * Math.abs(value)) ?? value;
  }
  return mean;
}

function diverged({ title }: Method, { mu, alpha }: StepSizes, rounds: number): RunError {
  return new RunError(
    `${title} diverged within ${rounds} rounds, with μ = ${Number(mu.toPrecision(3))} and α = ${Number(alpha.toPrecision(3))}. Use smaller steps, or leave them to be chosen automatically.`,
  );
}
