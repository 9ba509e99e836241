import { messageOf } from '#shared/errors.ts';
import type { AgentEvent } from '#shared/agent/events.ts';
import { federate, type Federation } from '#shared/agent/federate.ts';
import { dot } from '#shared/optim/vectors.ts';

export type RacerStatus =
  { is: 'running' } | { is: 'converged' } | { is: 'out of rounds' } | { is: 'failed'; reason: string };

/** Where a method stands after a round. */
export interface Standing {
  round: number;
  /**
   * A published method is charged one exchange a round, as in the paper. The default method is charged every
   * exchange since the start, its set-up and sums included.
   */
  exchanges: number;
  /** Each agent's w. */
  models: Float64Array[];
}

/** ‖w − w*‖² / ‖w*‖², or ‖w‖² if w* is 0. */
export function errorAgainst(solution: Float64Array): (w: Float64Array) => number {
  const size = dot(solution, solution) || 1;
  return (w) => {
    let sum = 0;
    for (let j = 0; j < w.length; j++) sum += (w[j] - solution[j]) * (w[j] - solution[j]);
    return sum / size;
  };
}

function atZero(agents: number, width: number): Standing {
  return { round: 0, exchanges: 0, models: Array.from({ length: agents }, () => new Float64Array(width)) };
}

/** A federation of real agents, held at their gates so that it moves one round at a time. */
export class Racer {
  status: RacerStatus = { is: 'running' };
  /** Overwritten by each step. */
  readonly standing: Standing;
  private readonly stopper = new AbortController();
  private waiting: (() => void)[] = [];
  private onRest?: () => void;

  constructor(
    private readonly federation: Pick<Federation, 'study' | 'shards' | 'graph'>,
    width: number,
  ) {
    this.standing = atZero(federation.graph.size, width);
  }

  /** Plays one round, and whatever follows it before the next. The first call takes the agents to the start. */
  step(): Promise<void> {
    if (this.status.is !== 'running') return Promise.resolve();
    const isFirst = !this.onRest;
    const rest = new Promise<void>((resolve) => (this.onRest = resolve));
    if (isFirst) void this.run();
    for (const release of this.waiting.splice(0)) release();
    return rest;
  }

  stop(): void {
    this.stopper.abort();
  }

  private async run(): Promise<void> {
    try {
      const [{ model }] = await federate({
        ...this.federation,
        signal: this.stopper.signal,
        gate: () =>
          new Promise((release) => {
            if (this.waiting.push(release) === this.federation.graph.size) this.onRest?.();
          }),
        observe: (agent, event) => this.note(agent, event),
      });
      this.status = { is: model.converged ? 'converged' : 'out of rounds' };
    } catch (error) {
      this.status = { is: 'failed', reason: messageOf(error) };
    }
    this.onRest?.();
  }

  private note(agent: number, event: AgentEvent): void {
    // The default method's agents go on from each model that they agree on. The others only test theirs.
    const isDefault = this.federation.study.method === 'p2d2';
    if (event.type !== 'round' && !(event.type === 'check' && isDefault)) return;
    const { standing } = this;
    standing.round = event.round;
    standing.exchanges = Math.max(standing.exchanges, isDefault ? event.exchanges : event.round);
    standing.models[agent].set(event.w);
  }
}
