import type { Job, Runner, RunningAgent } from './runner.ts';

/** Starts an agent only once `vet` has given its job back. Frames wait in their links meanwhile. */
export function vetted(runner: Runner, vet: (job: Job) => Promise<Job>): Runner {
  return (proposed, links, onBulletin) => {
    let isStopped = false;
    const started = vet(proposed).then((job): RunningAgent => {
      if (isStopped) throw new Error('The epoch has ended.');
      return runner(job, links, onBulletin);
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
