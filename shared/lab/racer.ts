import { messageOf } from '#shared/errors.ts';
import type { AgentEvent } from '#shared/agent/events.ts';
import { federate, type StudyFederation } from '#shared/agent/federate.ts';
import { spanningTree } from '#shared/graph/tree.ts';
import { isPublished } from '#shared/optim/methods/index.ts';
import { atZero, type RacerStatus, type Runner, type Standing } from './standing.ts';

/** A federation of real agents, held between turns so that it moves one round at a time. */
export class Racer implements Runner {
  status: RacerStatus = { is: 'running' };
  readonly standing: Standing;
  private readonly stopper = new AbortController();
  private waiting: (() => void)[] = [];
  private onRest?: () => void;
  private readonly span: number;
  /** The exchanges that agreeing and scaling took, which are the same for every method. */
  private setUp = 0;
  /** By agent: whether it is in diffusion's rounds, during which it tests agreed models but keeps its own. */
  private readonly isDiffusing: boolean[] = [];
  private readonly hasBegun: boolean[] = [];
  private lastChecked?: { w: Float64Array; exchanges: number };

  constructor(
    private readonly federation: Pick<StudyFederation, 'study' | 'shards' | 'graph'>,
    width: number,
  ) {
    this.standing = atZero(federation.graph.size, width);
    this.span = spanningTree(federation.graph).span;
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
        // Masks change the iterates by rounding only, and would take most of the time.
        study: { ...this.federation.study, roundMasks: false },
        signal: this.stopper.signal,
        turn: () =>
          new Promise((release) => {
            if (this.waiting.push(release) === this.federation.graph.size) this.onRest?.();
          }),
        observe: (agent, event) => this.note(agent, event),
      });
      const { lastChecked } = this;
      // Diffusion's result is the model of its last check.
      if (lastChecked) this.standing.models.forEach((_, agent) => this.move(agent, lastChecked));
      this.status = { is: model.converged ? 'converged' : 'out of rounds' };
    } catch (error) {
      this.status = { is: 'failed', reason: messageOf(error) };
    }
    this.onRest?.();
  }

  private note(agent: number, event: AgentEvent): void {
    const { standing } = this;
    if (event.type === 'round') standing.round = event.round;
    if (isPublished(this.federation.study.method)) {
      if (event.type === 'round') this.move(agent, { w: event.w, exchanges: event.round });
      return;
    }
    switch (event.type) {
      case 'round':
        this.isDiffusing[agent] = true;
        return this.move(agent, event);
      case 'steering':
        return void (standing.steps = { mu: event.mu, alpha: event.alpha });
      case 'handover':
        return void (this.isDiffusing[agent] = false);
      case 'newton':
        return void (standing.newtonSteps = event.steps);
      case 'check':
        if (!this.hasBegun[agent]) {
          // The first check comes one sum after the set-up. Agents far from the centre hear of it last.
          this.setUp = Math.max(this.setUp, event.exchanges - this.span);
          this.hasBegun[agent] = true;
        }
        this.lastChecked = { w: event.w.slice(), exchanges: event.exchanges };
        if (!this.isDiffusing[agent]) this.move(agent, event);
    }
  }

  private move(agent: number, { w, exchanges }: { w: Float64Array; exchanges: number }): void {
    const { standing } = this;
    standing.exchanges = Math.max(standing.exchanges, exchanges - this.setUp);
    standing.models[agent].set(w);
  }
}
