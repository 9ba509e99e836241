import { localProblem } from '#shared/solvers/fixed-steps.ts';
import { neighboursOf } from '#shared/graph/graph.ts';
import { metropolisWeights } from '#shared/graph/weights.ts';
import { errorAgainst, Racer } from '#shared/lab/racer.ts';
import { playRound } from '#shared/lab/lock-step.ts';
import type { Method, StepSizes } from '#shared/optim/methods/method.ts';
import type { Study } from '#shared/study/study.ts';
import { GRAPH, type Instance } from './experiments.ts';

export const GOAL = 1e-12;
/** A run whose least error has not fallen by 1% in this many rounds has stalled. */
const PATIENCE = 40;

function totalError(solution: Float64Array): (models: Float64Array[]) => number {
  const errorOf = errorAgainst(solution);
  return (models) => models.reduce((sum, w) => sum + errorOf(w), 0);
}

/** The error after each round, of the methods' steps alone: without links, a trial costs only its gradients. */
export function* errorsOf(
  { sides, solution }: Instance,
  method: Method,
  steps: StepSizes,
): Generator<number, never> {
  const neighbours = neighboursOf(GRAPH);
  const steppers = metropolisWeights(GRAPH).map((weights, k) =>
    method.start(localProblem(sides[k]), sides[k].origin, weights, steps),
  );
  const errorOf = totalError(solution);
  for (;;) {
    playRound(steppers, neighbours);
    yield errorOf(steppers.map(({ w }) => w));
  }
}

export function roundsToGoal(errors: Iterator<number, never>, most: number): number {
  let record = { error: Infinity, round: 0 };
  for (let round = 1; round <= most && round - record.round <= PATIENCE; round++) {
    const error = errors.next().value;
    if (error < GOAL) return round;
    if (error < 0.99 * record.error) record = { error, round };
  }
  return Infinity;
}

export interface Curve {
  /** Exchanges, and the error after them. The last is below the goal. */
  points: [number, number][];
  rounds: number;
}

/** A whole federation of real agents, up to the goal. */
export async function curveOf(
  { study, shards, solution }: Instance,
  choices: Partial<Study>,
): Promise<Curve> {
  // The goal ends the run, not the agents' own test: their mean can pass it while single agents still lag.
  const racer = new Racer(
    { study: { ...study, ...choices, tolerance: 1e-15 }, shards, graph: GRAPH },
    solution.length,
  );
  const errorOf = totalError(solution);
  const points: Curve['points'] = [];
  for (let error = errorOf(racer.standing.models); ; error = errorOf(racer.standing.models)) {
    points.push([racer.standing.exchanges, error]);
    if (error < GOAL) break;
    if (racer.status.is !== 'running')
      throw new Error(`The run ended early: ${JSON.stringify(racer.status)}`);
    await racer.step();
  }
  racer.stop();
  return { points, rounds: racer.standing.round };
}
