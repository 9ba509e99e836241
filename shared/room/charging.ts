import type { Spend } from '#shared/privacy/accountant.ts';
import type { Runner, RunningAgent } from './runner.ts';

/** Starts a private study's agent only once its run is paid for. Frames wait in their links meanwhile. */
export function charging(runner: Runner, charge: (spend: Spend) => Promise<void>): Runner {
  return (job, links, onReport) => {
    const { privacy } = job.study;
    if (!privacy) return runner(job, links, onReport);
    let isStopped = false;
    const started = charge(privacy).then((): RunningAgent => {
      if (isStopped) throw new Error('The epoch has ended.');
      return runner(job, links, onReport);
    });
    // A failure to start is told through the outcome.
    const tell = (order: (agent: RunningAgent) => void): void => void started.then(order, () => {});
    return {
      outcome: started.then(({ outcome }) => outcome),
      pace: (delay) => tell((agent) => agent.pace(delay)),
      hurry: () => tell((agent) => agent.hurry()),
      stop() {
        isStopped = true;
        tell((agent) => agent.stop());
      },
    };
  };
}
