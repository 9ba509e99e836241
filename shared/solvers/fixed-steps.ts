import { RunError } from '#shared/errors.ts';
import { neighboursOf } from '#shared/graph/graph.ts';
import type { LocalProblem, Method, Stepper, StepSizes } from '#shared/optim/methods/method.ts';
import { clamp } from '#shared/optim/vectors.ts';
import type { Study } from '#shared/study/study.ts';
import type { RoundGate } from '#shared/release/gate.ts';
import { networkMax } from '#shared/release/network-max.ts';
import type { Problem } from './problem.ts';
import type { Controls, Solution } from './solver.ts';
import { finalCheck, isTame, meanOf } from './stopping.ts';
import { objectiveAt, survey, violations, worst, type Survey } from './survey.ts';
import { ruleOutSeparation, stallWatch } from './stalls.ts';
import { CURVATURE_BOUND, ROUND_VECTOR } from '#shared/release/declared/fit.ts';

const MAX_HALVINGS = 30;
/** A run that stalls below this residual has met rounding, not too long a step. */
const ROUNDING = 1e-11;
/** On separable data a fixed step would creep on for ever. */
const SUSPICIOUS_ROUNDS = 2_000;

export function localProblem({ cost, penalty, origin, live }: Problem): LocalProblem {
  const moving = new Set(live);
  const held = [...origin.keys()].filter((j) => !moving.has(j));
  return {
    gradient(w, out) {
      cost.gradient(w, out);
      for (const j of held) out[j] = 0;
    },
    prox(z, step, out) {
      for (let j = 0; j < z.length; j++) out[j] = penalty.prox(j, z[j], step);
    },
  };
}

/** A method as published: the same steps in every round, with a pooled test now and then. */
export async function solveWithFixedSteps(
  gate: RoundGate,
  problem: Problem,
  start: Float64Array,
  controls: Controls,
  method: Method,
  chosen: Pick<Study, 'mu' | 'alpha'>,
): Promise<Solution> {
  const { weights } = gate.seat;
  // With no bound on the curvature, a step that was safe at the start may prove too long.
  const mayRetreat = chosen.mu === null && problem.cost.curvature === 'unbounded';
  let steps = await stepSizes(gate, problem, start, method, chosen);
  let stepper = method.start(localProblem(problem), start, weights, steps);
  let best: Survey | undefined;
  let bar = controls.tolerance;
  let isStuck = stallWatch(problem);
  let maySeparate = problem.canRunAway;

  for (let rounds = 0, halvings = 0; ;) {
    // Tests cost sums, so they thin out: a run overshoots by a tenth at most.
    const interval = Math.ceil(clamp(rounds / 10, Math.max(20, 8 * gate.span), 1_000));
    const length = Math.min(interval, controls.maxRounds - rounds);
    const w = await runRounds(gate, problem, stepper, length, controls);
    const at = w && (await survey(gate, problem, w));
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
      const { shortfall, tied, basis } = await finalCheck(gate, problem, at, controls.tolerance);
      if (shortfall <= 1) return { at, converged: true, tied, basis };
      bar = Math.max(residual / 2, 1e-14);
    }
    if (rounds >= controls.maxRounds) return { at, converged: false };
    if (isStuck(rounds, at, residual)) {
      if (residual <= ROUNDING) return { at, converged: false, limit: 'precision' };
      throw diverged(method, steps, rounds);
    }
    if (maySeparate && rounds >= SUSPICIOUS_ROUNDS) {
      await ruleOutSeparation(gate, problem, at);
      maySeparate = false;
    }
  }
}

async function stepSizes(
  gate: RoundGate,
  problem: Problem,
  start: Float64Array,
  method: Method,
  { mu, alpha }: Pick<Study, 'mu' | 'alpha'>,
): Promise<StepSizes> {
  const { graph, spectrum } = gate.seat;
  const delta = mu === null ? await networkMax(gate, CURVATURE_BOUND, problem.cost.curvatureBound(start)) : 1;
  const maxDegree = Math.max(...neighboursOf(graph).map(({ length }) => length));
  const safe = method.safeSteps({ delta, sigmaMax: spectrum.sigmaMax, maxDegree });
  return { mu: mu ?? safe.mu, alpha: alpha ?? safe.alpha };
}

/** Runs some rounds, and returns the mean of the agents' models unless one of them diverged. */
async function runRounds(
  gate: RoundGate,
  problem: Problem,
  stepper: Stepper,
  rounds: number,
  controls: Controls,
): Promise<Float64Array | undefined> {
  const { penalty, origin, sizes } = problem;
  // An agent that has diverged keeps the lock step until all can be told.
  let isSound = true;
  for (let round = 0; round < rounds; round++) {
    stepper.advance(
      await gate.exchange(ROUND_VECTOR, { vector: stepper.message(), weights: stepper.weights, sizes }),
    );
    isSound &&= isTame(problem, stepper.w);
    if (isSound) controls.onRound(stepper.w);
  }
  const values = await meanOf(gate, problem, isSound ? stepper.w : undefined);
  if (!values) return undefined;
  const mean = origin.slice();
  for (const j of problem.live) {
    const value = values[j];
    // The mean of models that all sit on a bound may miss it by rounding, to either side.
    const kinks = [penalty.kink(j, value, -1), penalty.kink(j, value, 1)];
    mean[j] = kinks.find((kink) => Math.abs(kink - value) <= 1e-12 * Math.abs(value)) ?? value;
  }
  return mean;
}

function diverged({ title, hasAlpha }: Method, { mu, alpha }: StepSizes, rounds: number): RunError {
  const dual = hasAlpha ? ` and α = ${Number(alpha.toPrecision(3))}` : '';
  return new RunError(
    `${title} diverged within ${rounds} rounds, with μ = ${Number(mu.toPrecision(3))}${dual}. Use smaller steps, or leave them to be chosen automatically.`,
  );
}
