import type { Table } from '#shared/data/table.ts';
import { InputError, messageOf } from '#shared/errors.ts';
import { isConnected, type Graph } from '#shared/graph/graph.ts';
import { spectrumOf } from '#shared/graph/spectrum.ts';
import { METHOD_NAMES, methodTitle, type MethodName } from '#shared/optim/methods/index.ts';
import type { Trace } from '#shared/room/runner.ts';
import { parseStudy, type Study } from '#shared/study/study.ts';
import { extend } from '#shared/worker/recorder.ts';
import { deal, type Split } from './deal.ts';
import { guaranteeOf, type Guarantee } from './guarantee.ts';
import { poolOf, solvePooled } from './pooled.ts';
import { errorAgainst, Racer, type RacerStatus } from './racer.ts';

/** `theorem` is P2D2 as published, with steps that its theorem covers. */
export type Entrant = MethodName | 'theorem';
export const ENTRANTS: Entrant[] = [...METHOD_NAMES, 'theorem'];
export const titleOf = (entrant: Entrant): string =>
  entrant === 'theorem' ? 'P2D2 with the theorem’s steps' : methodTitle(entrant);

export interface Course {
  study: Study;
  graph: Graph;
  split: Split;
  entrants: readonly Entrant[];
}

export interface Lane {
  entrant: Entrant;
  status: RacerStatus;
  round: number;
  exchanges: number;
  /** Σ_k ‖w_k − w*‖² / ‖w*‖², by exchanges. */
  curve: Trace;
  /** Each agent's part of that sum. */
  errors: number[];
}

/** Several methods on one problem and graph, side by side, against the pooled solution. */
export class Race {
  /** Exchanges so far. */
  clock = 0;
  readonly lanes: Lane[];
  private readonly racers = new Map<Lane, Racer>();

  static async prepare(table: Table, course: Course): Promise<Race> {
    const { study, graph, split } = course;
    if (!isConnected(graph)) {
      throw new InputError('The graph has fallen apart, so its agents cannot agree. Link the parts again.');
    }
    const shards = deal(table, study, graph.size, split);
    const pool = await poolOf(study, table);
    const solution = await solvePooled(pool);
    return new Race(course, shards, solution, guaranteeOf(study, pool, shards, spectrumOf(graph), solution));
  }

  private constructor(
    { study, graph, entrants }: Course,
    shards: Table[],
    private readonly solution: Float64Array,
    readonly guarantee: Guarantee,
  ) {
    this.lanes = entrants.map((entrant) => {
      const lane: Lane = {
        entrant,
        status: { is: 'running' },
        round: 0,
        exchanges: 0,
        curve: { rounds: [], values: [] },
        errors: [],
      };
      try {
        const racer = new Racer({ study: this.studyFor(study, entrant), shards, graph }, solution.length);
        this.racers.set(lane, racer);
        this.measure(lane, racer);
      } catch (error) {
        lane.status = { is: 'failed', reason: messageOf(error) };
      }
      return lane;
    });
  }

  get isOver(): boolean {
    return this.lanes.every(({ status }) => status.is !== 'running');
  }

  /** Lets every method spend one more exchange. */
  async step(): Promise<void> {
    this.clock += 1;
    for (const [lane, racer] of this.racers) {
      while (racer.status.is === 'running' && racer.standing.exchanges < this.clock) {
        await racer.step();
        this.measure(lane, racer);
      }
    }
  }

  stop(): void {
    for (const racer of this.racers.values()) racer.stop();
  }

  private studyFor(study: Study, entrant: Entrant): Study {
    if (entrant !== 'theorem') return parseStudy({ ...study, method: entrant });
    const { bound } = this.guarantee;
    if (!bound) throw new InputError('The theorem covers no steps here.');
    return { ...study, method: 'p2d2-plain', ...bound.steps };
  }

  private measure(lane: Lane, { status, standing }: Racer): void {
    const errors = standing.models.map(errorAgainst(this.solution));
    Object.assign(lane, { status, round: standing.round, exchanges: standing.exchanges, errors });
    const total = errors.reduce((sum, error) => sum + error, 0);
    extend(lane.curve, standing.exchanges, total, status.is !== 'running');
  }
}
