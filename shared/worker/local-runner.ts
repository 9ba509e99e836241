import type { Table } from '#shared/data/table.ts';
import { runAgent } from '#shared/agent/agent.ts';
import type { AgentEvent, PlanOutcome } from '#shared/agent/events.ts';
import { isSpectrumOf } from '#shared/graph/spectrum.ts';
import type { Plan } from '#shared/plan/plan.ts';
import { runsRounds } from '#shared/room/progress-words.ts';
import type { Job, Progress, Runner } from '#shared/room/runner.ts';
import { misassigned } from '#shared/room/seating.ts';
import { PlanRecorder } from './plan-recorder.ts';

/** Drawing takes time from the rounds, on a phone most of all. Late in a long run, little changes. */
const reportMs = (round: number): number => (round < 200 ? 200 : 1_000);

/** A run has hundreds of rounds but few Newton steps, so slow motion dwells this many times as long on a step. */
const STEP_WORTH = 8;

/** Most of what there is to see happens in the first dozen rounds, so it dwells on those too. */
const roundWorth = (round: number): number => 0.4 + STEP_WORTH / (1 + (round / 12) ** 2);

/** Follows a run in the agent's thread, to work out what a page should not. */
export interface Watcher {
  note(event: AgentEvent): void;
  report(progress: Progress): unknown;
}

/** Runs the agent in this thread. */
export function localRunner(shard: (plan: Plan) => Table, watch?: (job: Job) => Watcher | undefined): Runner {
  return (job, links, onBulletin) => {
    const stopper = new AbortController();
    const recorder = new PlanRecorder(job);
    const watcher = watch?.(job);
    let timer: ReturnType<typeof setTimeout> | undefined;
    let delay = 0;
    let isHurried = false;
    /** Several analyses may be waiting for their turn. */
    const waiting = new Set<() => void>();
    const releaseAll = (): void => waiting.forEach((release) => release());

    const report = (): void => {
      clearTimeout(timer);
      timer = undefined;
      if (watcher) recorder.progress.watched = watcher.report(recorder.progress);
      onBulletin(recorder.bulletin());
    };
    const wait = (): number => {
      const { phase, handover, round } = recorder.progress;
      if (delay === Infinity || phase !== 'solving') return delay;
      if (handover || !runsRounds(job.plan, recorder.shown)) return STEP_WORTH * delay;
      return isHurried ? 0 : roundWorth(round) * delay;
    };
    const turn = (): Promise<void> | undefined =>
      wait() === 0
        ? undefined
        : new Promise((resolve) => {
            const release = (): void => {
              waiting.delete(release);
              resolve();
            };
            waiting.add(release);
            if (delay < Infinity) setTimeout(release, wait());
          });
    const run = async (): Promise<PlanOutcome> => {
      if (!isSpectrumOf(job.seat.graph, job.seat.spectrum)) throw misassigned();
      return runAgent({
        ...job,
        shard: shard(job.plan),
        links,
        signal: stopper.signal,
        turn,
        isHurried: () => isHurried,
        observe(event) {
          recorder.note(event);
          if (event.type !== 'ended') watcher?.note(event);
          // At once, since the tab may be closed as soon as the sums have left.
          if (event.type === 'released') report();
          timer ??= setTimeout(report, reportMs(recorder.progress.round));
        },
      });
    };

    return {
      outcome: run().finally(report),
      pace(next) {
        delay = next;
        if (next < Infinity) releaseAll();
      },
      hurry: () => void (isHurried = true),
      stop() {
        stopper.abort(new Error('The epoch has ended.'));
        releaseAll();
      },
    };
  };
}
