import { neighboursOf, type Graph } from '#shared/graph/graph.ts';
import { spectrumOf } from '#shared/graph/spectrum.ts';
import { metropolisWeights } from '#shared/graph/weights.ts';
import type { Method, Stepper, StepSizes } from '#shared/optim/methods/method.ts';
import { localProblem } from '#shared/solvers/fixed-steps.ts';
import type { Problem } from '#shared/solvers/problem.ts';
import { startOf } from '#shared/solvers/solve.ts';
import { isTame } from '#shared/solvers/stopping.ts';
import { playRound } from './lock-step.ts';
import { errorAgainst, totalError, type RacerStatus, type Runner, type Standing } from './standing.ts';

/** A problem dealt out on a graph, with its answer. */
export interface Track {
  graph: Graph;
  sides: readonly Problem[];
  solution: Float64Array;
}

/** Models that move by less than this share of their distance from w* in a round will get no nearer. */
const STILL = 1e-7;
const MOST_ROUNDS = 200_000;

/** The steps that a run takes if it is given none. */
export function automaticSteps({ graph, sides }: Track, method: Method): StepSizes {
  return method.safeSteps({
    delta: Math.max(...sides.map((side) => side.cost.curvatureBound(startOf(side, true)))),
    sigmaMax: spectrumOf(graph).sigmaMax,
    maxDegree: Math.max(...neighboursOf(graph).map(({ length }) => length)),
  });
}

function startAll({ graph, sides }: Track, method: Method, steps: StepSizes): Stepper[] {
  return metropolisWeights(graph).map((weights, k) =>
    method.start(localProblem(sides[k]), startOf(sides[k], true), weights, steps),
  );
}

/** The error after each round, of a method's steps alone: without links, a round costs only its gradients. */
export function* errorsOf(track: Track, method: Method, steps: StepSizes): Generator<number, never> {
  const [steppers, neighbours] = [startAll(track, method, steps), neighboursOf(track.graph)];
  const models = steppers.map(({ w }) => w);
  for (;;) {
    playRound(steppers, neighbours);
    yield totalError(track.solution, models);
  }
}

/** Races a method that would never pass the agents' stopping test, until it comes to rest. */
export class SettlingRun implements Runner {
  status: RacerStatus = { is: 'running' };
  readonly standing: Standing;
  private readonly steppers: Stepper[];
  private readonly neighbours: number[][];

  constructor(
    private readonly track: Track,
    method: Method,
    private readonly steps: StepSizes,
  ) {
    this.steppers = startAll(track, method, steps);
    this.neighbours = neighboursOf(track.graph);
    this.standing = {
      round: 0,
      newtonSteps: 0,
      exchanges: 0,
      models: this.steppers.map(({ w }) => w.slice()),
    };
  }

  step(): void {
    const { standing, steppers, track } = this;
    playRound(steppers, this.neighbours);
    if (!steppers.every(({ w }, k) => isTame(track.sides[k], w))) {
      this.status = { is: 'failed', reason: `It diverged with μ = ${this.steps.mu}. Use a smaller step.` };
      return;
    }
    let [moved, away] = [0, 0];
    steppers.forEach(({ w }, k) => {
      const from = errorAgainst(w);
      moved += from(standing.models[k]);
      away += from(track.solution);
      standing.models[k].set(w);
    });
    standing.exchanges = standing.round += 1;
    if (moved <= STILL ** 2 * away + 1e-30) this.status = { is: 'settled' };
    else if (standing.round >= MOST_ROUNDS) this.status = { is: 'out of rounds' };
  }
}
