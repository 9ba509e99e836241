import { errorsOf } from '#shared/lab/fixed-run.ts';
import { Racer } from '#shared/lab/racer.ts';
import { GOAL, searchSteps } from '#shared/lab/search.ts';
import { totalError } from '#shared/lab/standing.ts';
import type { Method, StepSizes } from '#shared/optim/methods/method.ts';
import type { Study } from '#shared/study/study.ts';
import type { Instance } from './experiments.ts';

export function errorAfter(rounds: number, instance: Instance, method: Method, steps: StepSizes): number {
  const errors = errorsOf(instance, method, steps);
  for (let round = 1; round < rounds; round++) errors.next();
  return errors.next().value;
}

export function searched(instance: Instance, method: Method): StepSizes {
  const search = searchSteps(instance, method);
  for (let told = 0; ;) {
    const { value, done } = search.next();
    if (done && value.best) {
      // The tables come minutes later, and a run that is cut short should not lose the search.
      const { mu, alpha } = value.best.steps;
      console.error(
        `${method.title}: the best steps are μ = ${mu}${method.hasAlpha ? `, α = ${alpha}` : ''}`,
      );
      return value.best.steps;
    }
    if (done) throw new Error(`Not even the automatic steps of ${method.title} reach the goal.`);
    if (value.trials === told) continue;
    told = value.trials;
    console.error(
      `${method.title}, trial ${told}: the fewest rounds so far are ${value.best?.rounds ?? '–'}`,
    );
  }
}

export interface Curve {
  /** Exchanges, and the error after them. The last is below the goal. */
  points: [number, number][];
  rounds: number;
  newtonSteps: number;
  exchanges: number;
}

/** A whole federation of real agents, up to the goal. */
export async function curveOf(
  { study, shards, graph, solution }: Instance,
  choices: Partial<Study>,
): Promise<Curve> {
  // The goal ends the run, not the agents' own test: their mean can pass it while single agents still lag.
  const racer = new Racer(
    { study: { ...study, ...choices, tolerance: 1e-15 }, shards, graph },
    solution.length,
  );
  const points: Curve['points'] = [];
  for (;;) {
    const error = totalError(solution, racer.standing.models);
    points.push([racer.standing.exchanges, error]);
    if (error < GOAL) break;
    if (racer.status.is !== 'running')
      throw new Error(`The run ended early: ${JSON.stringify(racer.status)}`);
    await racer.step();
  }
  racer.stop();
  const { round, newtonSteps, exchanges } = racer.standing;
  return { points, rounds: round, newtonSteps, exchanges };
}
