import type { Table } from '#shared/data/table.ts';
import { InputError, messageOf } from '#shared/errors.ts';
import { isConnected, type Graph } from '#shared/graph/graph.ts';
import { spectrumOf } from '#shared/graph/spectrum.ts';
import { dgd } from '#shared/optim/methods/dgd.ts';
import { isPublished, PUBLISHED_METHODS } from '#shared/optim/methods/index.ts';
import type { Trace } from '#shared/room/runner.ts';
import { parseStudy, type Study } from '#shared/study/study.ts';
import { extend } from '#shared/worker/recorder.ts';
import { deal, type Split } from './deal.ts';
import type { ChosenSteps, Entrant } from './entrants.ts';
import { automaticSteps, SettlingRun, type Track } from './fixed-run.ts';
import { guaranteeOf, type Guarantee } from './guarantee.ts';
import { poolOf, solvePooled } from './pooled.ts';
import { Racer } from './racer.ts';
import { GOAL, searchSteps, type Search } from './search.ts';
import { errorAgainst, type RacerStatus, type Runner, type Standing } from './standing.ts';
import { extendTrails, largestTerms, type Followed, type Trails } from './trails.ts';

/** Well past the finish line for 200 agents, so that no method's own stopping test ends its race. */
const TOLERANCE = 1e-8;

export interface Course {
  study: Study;
  graph: Graph;
  split: Split;
  entrants: readonly Entrant[];
  steps?: ChosenSteps;
}

export interface Lane extends Omit<Standing, 'models'> {
  entrant: Entrant;
  /** Converged means over the finish line, where the lane stops. */
  status: RacerStatus;
  /** Σ_k ‖w_k − w*‖² / ‖w*‖², by exchanges. */
  curve: Trace;
  /** Each agent's part of that sum. */
  errors: number[];
  trails: Trails;
}

export type Searches = Partial<Record<Entrant, Search>>;

function statusAt(error: number, own: RacerStatus): RacerStatus {
  if (error < GOAL) return { is: 'converged' };
  return own.is === 'converged' ? { is: 'settled' } : own;
}

/** Several methods on one problem and graph, side by side, against the pooled solution. */
export class Race {
  /** Exchanges so far. */
  clock = 0;
  readonly lanes: Lane[];
  private readonly racers = new Map<Lane, Runner>();

  static async prepare(table: Table, course: Course): Promise<Race> {
    const { study, graph, split } = course;
    if (!isConnected(graph)) {
      throw new InputError('The graph has fallen apart, so its agents cannot agree. Link the parts again.');
    }
    const shards = deal(table, study, graph.size, split);
    const pool = await poolOf(study, table);
    const solution = await solvePooled(pool);
    const track = { graph, sides: pool.sidesOf(shards), solution };
    const guarantee = guaranteeOf(study, track, spectrumOf(graph));
    return new Race(course, shards, track, guarantee, largestTerms(pool.terms, solution));
  }

  private constructor(
    private readonly course: Course,
    private readonly shards: Table[],
    private readonly track: Track,
    readonly guarantee: Guarantee,
    readonly followed: Followed[],
  ) {
    this.lanes = course.entrants.map((entrant) => {
      const lane: Lane = {
        entrant,
        status: { is: 'running' },
        round: 0,
        newtonSteps: 0,
        exchanges: 0,
        curve: { rounds: [], values: [] },
        errors: [],
        trails: { exchanges: [], values: [] },
      };
      try {
        const racer = this.enter(lane);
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

  /** Lets every method spend one more exchange. What a longer step gains shows once it is paid for. */
  async step(): Promise<void> {
    this.clock += 1;
    for (const [lane, racer] of this.racers) {
      while (lane.status.is === 'running' && racer.standing.exchanges <= this.clock) {
        this.measure(lane, racer);
        if (lane.exchanges === this.clock || lane.status.is !== 'running') break;
        await racer.step();
      }
    }
  }

  stop(): void {
    for (const racer of this.racers.values()) racer.stop?.();
  }

  /** Searches the steps of each published method in the race, in turn. Yields after every round. */
  *search(): Generator<Searches, Searches> {
    const searches: Searches = {};
    for (const { entrant } of this.racers.keys()) {
      if (!isPublished(entrant)) continue;
      const search = searchSteps(this.track, PUBLISHED_METHODS[entrant]);
      for (let isDone = false; !isDone;) {
        const { value, done } = search.next();
        [searches[entrant], isDone] = [value, Boolean(done)];
        yield searches;
      }
    }
    return searches;
  }

  /** Makes a lane's runner, and notes its steps if they are fixed. */
  private enter(lane: Lane): Runner {
    const { course, shards, track, guarantee } = this;
    const { entrant } = lane;
    const racerOf = (choices: Partial<Study>): Racer =>
      new Racer(
        {
          study: parseStudy({ ...course.study, tolerance: TOLERANCE, ...choices }),
          shards,
          graph: course.graph,
        },
        track.solution.length,
      );
    if (entrant === 'theorem') {
      if (!guarantee.bound) throw new InputError('The theorem covers no steps here.');
      lane.steps = guarantee.bound.steps;
      return racerOf({ method: 'p2d2-plain', ...lane.steps });
    }
    if (entrant !== 'dgd' && !isPublished(entrant)) return racerOf({ method: entrant });
    const chosen = course.steps?.[entrant];
    const [mu, alpha] = [chosen?.mu || null, chosen?.alpha || null];
    const automatic = automaticSteps(track, entrant === 'dgd' ? dgd : PUBLISHED_METHODS[entrant]);
    lane.steps = { mu: mu ?? automatic.mu, alpha: alpha ?? automatic.alpha };
    return entrant === 'dgd'
      ? new SettlingRun(track, dgd, lane.steps)
      : racerOf({ method: entrant, mu, alpha });
  }

  private measure(lane: Lane, runner: Runner): void {
    const { models, ...counts } = runner.standing;
    const errors = models.map(errorAgainst(this.track.solution));
    const total = errors.reduce((sum, error) => sum + error, 0);
    const status = statusAt(total, runner.status);
    if (status.is === 'converged') runner.stop?.();
    Object.assign(lane, counts, { status, errors });
    extend(lane.curve, counts.exchanges, total, status.is !== 'running');
    extendTrails(lane.trails, this.followed, counts.exchanges, models);
  }
}
