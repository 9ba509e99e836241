import type { AgentEvent, Checkpoint } from '#shared/agent/events.ts';
import type { Progress, Report, Trace } from '#shared/room/runner.ts';
import { Traffic } from '#shared/room/traffic.ts';

/** More than a plot can show. */
const MOST_POINTS = 500;

/** Adds a point, unless it is too near the last to be seen; halves the points when they grow too many. */
export function extend(trace: Trace, round: number, value: number, isLast = false): void {
  const { rounds, values } = trace;
  const step = round - (rounds.at(-1) ?? -Infinity);
  if (step === 0) return void (values[values.length - 1] = value);
  if (step < round / MOST_POINTS && !isLast) return;
  rounds.push(round);
  values.push(value);
  if (rounds.length <= MOST_POINTS || isLast) return;
  const isKept = (_: number, index: number): boolean => index % 2 === 0;
  [trace.rounds, trace.values] = [rounds.filter(isKept), values.filter(isKept)];
}

/** Folds an agent's many events into a few reports. */
export class Recorder {
  private readonly startedAt = performance.now();
  private traffic = new Traffic();
  private checkpoint?: Checkpoint;
  private readonly progress: Progress = {
    phase: 'agreeing',
    round: 0,
    seconds: 0,
    bytes: 0,
    terms: [],
    w: new Float64Array(),
    residuals: { rounds: [], values: [] },
    changes: { rounds: [], values: [] },
    notices: [],
  };

  constructor(private readonly names: readonly string[]) {}

  get round(): number {
    return this.progress.round;
  }

  note(event: AgentEvent): void {
    const { progress } = this;
    if ('round' in event) progress.round = event.round;
    if ('w' in event) {
      if (progress.w.length === event.w.length) progress.w.set(event.w);
      else progress.w = event.w.slice();
    }
    switch (event.type) {
      case 'phase':
        return void (progress.phase = event.phase);
      case 'terms':
        return void (progress.terms = event.terms);
      case 'round':
        return extend(progress.changes, event.round, event.change);
      case 'check':
        this.checkpoint = event.checkpoint();
        return extend(progress.residuals, event.round, event.residual);
      case 'path': {
        const { done, total, round, residual } = event;
        progress.path = { done, total };
        if (residual === undefined) return;
        // Many fits are tested in one round. The curve follows the worst.
        const { rounds, values } = progress.residuals;
        const earlier = rounds.at(-1) === round ? values[values.length - 1] : 0;
        return extend(progress.residuals, round, Math.max(earlier, residual));
      }
      case 'notice':
        return void progress.notices.push(event.message);
      case 'sent':
        progress.bytes += event.bytes;
        return this.traffic.note(event.kind, event.topic, this.names[event.to], event.bytes);
    }
  }

  report(): Report {
    const { progress, checkpoint } = this;
    const sent = this.traffic.list();
    [this.traffic, this.checkpoint] = [new Traffic(), undefined];
    return {
      progress: { ...progress, seconds: (performance.now() - this.startedAt) / 1_000 },
      sent,
      checkpoint,
    };
  }
}
