import type { Table } from '#shared/data/table.ts';
import { runAgent } from '#shared/agent/agent.ts';
import type { Outcome } from '#shared/agent/events.ts';
import type { Runner } from '#shared/room/runner.ts';
import { Recorder } from './recorder.ts';

/** Drawing takes time from the rounds, on a phone most of all. Late in a long run, little changes. */
const reportMs = (round: number): number => (round < 200 ? 200 : 1_000);

/** Runs the agent in this thread. */
export function localRunner(shard: () => Table): Runner {
  return (job, links, onReport) => {
    const stopper = new AbortController();
    const recorder = new Recorder(job.seat.names);
    let timer: ReturnType<typeof setTimeout> | undefined;
    let delay = 0;
    let release: (() => void) | undefined;

    const report = (): void => {
      clearTimeout(timer);
      timer = undefined;
      onReport(recorder.report());
    };
    const gate = (): Promise<void> | undefined =>
      delay === 0
        ? undefined
        : new Promise((resolve) => {
            release = resolve;
            if (delay < Infinity) setTimeout(resolve, delay);
          });
    const run = async (): Promise<Outcome> =>
      runAgent({
        ...job,
        shard: shard(),
        links,
        signal: stopper.signal,
        gate,
        observe(event) {
          recorder.note(event);
          timer ??= setTimeout(report, reportMs(recorder.round));
        },
      });

    return {
      outcome: run().finally(report),
      pace(next) {
        delay = next;
        if (next < Infinity) release?.();
      },
      stop: () => stopper.abort(new Error('The epoch has ended.')),
    };
  };
}
