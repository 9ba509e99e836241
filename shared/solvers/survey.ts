import { RunError } from '#shared/errors.ts';
import type { Format } from '#shared/masking/fixed-point.ts';
import { penaltyValue, violation } from '#shared/optim/penalties/penalty.ts';
import { isWithin } from '#shared/optim/vectors.ts';
import { shareOf } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import { curvatureRequest, type Curvature } from './curvature.ts';
import type { Problem } from './problem.ts';
import { CURVATURE, GRADIENTS } from '#shared/release/declared/fit.ts';

/** A cost this many times its usual size marks a step that has diverged. Its sums might not fit, so they are not sent. */
const DIVERGED = 1e10;

/** What the network knows of the smooth cost at a model that all agents hold. */
export interface Survey {
  w: Float64Array;
  /** The pooled cost; infinite after a step that has diverged. */
  cost: number;
  /** ḡ */
  gradient: Float64Array;
  curvature?: Curvature;
  /** Σ min(1, Δt²) over all rows, since the survey before: how many predictors are still on the move. */
  moving: number;
  /** This agent's own: ∇J_k(w), and its rows' predictors. */
  localGradient: Float64Array;
  predictors: Float64Array;
}

const entry = new Float64Array(1);
const halves = new Int32Array(entry.buffer);

/** @param hash that of the models before, for one fingerprint of several */
export function fingerprint(w: Float64Array, hash = 0): number {
  for (let j = 0; j < w.length; j++) {
    entry[0] = w[j] + 0;
    for (let half = 0; half < 2; half++) hash = Math.imul(hash ^ halves[half], 0x01000193) ^ (hash >>> 15);
  }
  return hash;
}

export function checkFingerprints({ seat }: Gate, own: number, total: number): void {
  if (total !== seat.graph.size * own)
    throw new RunError(
      'The peers do not hold the same model, so the result could not be trusted. Run again.',
    );
}

/** One network sum: the cost and gradient at w, and the Hessian on `columns` if they are given. */
export async function survey(
  gate: Gate,
  problem: Problem,
  w: Float64Array,
  { columns, format, before }: { columns?: Int32Array; format?: Format; before?: Survey } = {},
): Promise<Survey> {
  const { cost, units, residualUnit, predictorUnit } = problem;
  const agents = gate.seat.graph.size;
  const predictors = cost.predictors(w);
  const localGradient = new Float64Array(w.length);
  cost.gradient(w, localGradient);

  const values = new Float64Array(w.length + 1);
  for (let j = 0; j < w.length; j++) values[j] = localGradient[j] / (agents * residualUnit * units[j]);
  values[w.length] = cost.value(w, predictors) / (agents * residualUnit * predictorUnit);
  const request = columns && curvatureRequest(gate, problem, predictors, columns, format);
  const hasOverflowed = !isWithin(values, DIVERGED) || request?.hasOverflowed === true;
  const moving = problem.canRunAway && before ? movement(predictors, before.predictors) : 0;
  const print = fingerprint(w);

  const [totals, [overflows, moved, fingerprints], hessian] = await gate.sum(
    request ? CURVATURE : GRADIENTS,
    [
      shareOf(gate, hasOverflowed ? values.fill(0) : values),
      shareOf(gate, [Number(hasOverflowed), moving || 0, print]),
      ...(request ? [request.share] : []),
    ],
  );
  checkFingerprints(gate, print, fingerprints);
  const gradient = new Float64Array(w.length);
  for (let j = 0; j < w.length; j++) gradient[j] = totals[j] * residualUnit * units[j];
  return {
    w,
    cost: overflows > 0 ? Infinity : totals[w.length] * residualUnit * predictorUnit,
    gradient,
    curvature: overflows > 0 ? undefined : request?.read(hessian),
    moving: moved,
    localGradient,
    predictors,
  };
}

function movement(now: Float64Array, before: Float64Array): number {
  return now.reduce((sum, t, i) => sum + Math.min(1, (t - before[i]) * (t - before[i])), 0);
}

export const objectiveAt = ({ penalty }: Problem, { w, cost }: Survey): number =>
  cost + penaltyValue(penalty, w);

/** A rise from this objective that rounding alone may explain. */
export const roundingOf = ({ residualUnit, predictorUnit }: Problem, objective: number): number =>
  1e-12 * (Math.abs(objective) + residualUnit * predictorUnit);

/** For each coordinate, how far it is from the pooled optimality conditions, free of units. */
export function violations({ penalty, units, residualUnit }: Problem, { w, gradient }: Survey): Float64Array {
  const violated = new Float64Array(w.length);
  for (let j = 0; j < w.length; j++)
    violated[j] = violation(penalty, j, w[j], gradient[j]) / (units[j] * residualUnit);
  return violated;
}

export function worst(violated: Float64Array, columns: Int32Array): number {
  let most = 0;
  for (let i = 0; i < columns.length; i++) most = Math.max(most, violated[columns[i]]);
  return most;
}
