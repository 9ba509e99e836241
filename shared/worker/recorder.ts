import type { AgentEvent } from '#shared/agent/events.ts';
import type { Progress, Trace } from '#shared/room/runner.ts';
import { Countdown } from './countdown.ts';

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

/** Folds the many events of one analysis into its progress. */
export class Recorder {
  private readonly startedAt = performance.now();
  private readonly countdown = new Countdown();
  readonly progress: Progress = {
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

  private get seconds(): number {
    return (performance.now() - this.startedAt) / 1_000;
  }

  note(event: AgentEvent): void {
    const { progress, countdown } = this;
    if ('round' in event) progress.round = event.round;
    const at = progress.round + (progress.newtonSteps ?? 0);
    if ('w' in event) {
      if (progress.w.length === event.w.length) progress.w.set(event.w);
      else progress.w = event.w.slice();
    }
    switch (event.type) {
      case 'phase':
        progress.secondsLeft = undefined;
        return void (progress.phase = event.phase);
      case 'terms':
        progress.classNames = event.classNames;
        return void (progress.terms = event.terms);
      case 'round':
        countdown.tick(event.round, this.seconds);
        progress.secondsLeft = countdown.secondsLeft(event.round);
        extend((progress.disagreements ??= { rounds: [], values: [] }), at, event.disagreement);
        return extend(progress.changes, at, event.change);
      case 'steering':
        if (event.roundsLeft !== undefined) countdown.expect(event.round, event.roundsLeft);
        return extend((progress.pulls ??= { rounds: [], values: [] }), at, event.pull);
      case 'handover':
        progress.secondsLeft = undefined;
        return void (progress.handover = event.reason);
      case 'newton':
        return void (progress.newtonSteps = event.steps);
      case 'noisy step':
        [progress.newtonSteps, progress.isNoisy] = [event.steps, true];
        countdown.expect(event.steps, event.total - event.steps);
        countdown.tick(event.steps, this.seconds);
        progress.secondsLeft = countdown.secondsLeft(event.steps);
        return extend(progress.changes, event.steps, event.change);
      case 'check':
        return extend(progress.residuals, at, event.residual, progress.handover !== undefined);
      case 'path': {
        const { done, total, residual } = event;
        progress.path = { done, total };
        if (residual === undefined) return;
        // Many fits are tested at one step. The curve follows the worst.
        const { rounds, values } = progress.residuals;
        const earlier = rounds.at(-1) === at ? values[values.length - 1] : 0;
        return extend(progress.residuals, at, Math.max(earlier, residual));
      }
    }
  }
}
