import type { Job, Runner, RunningAgent } from './runner.ts';
import { Traffic, type Sent } from './traffic.ts';

export interface Cleared {
  job: Job;
  /** Is told all that the agent sent. */
  onEnd?(sent: Sent[], hasFinished: boolean): void;
}

/** Starts an agent only once `vet` has given its job back. Frames wait in their links meanwhile. */
export function vetted(runner: Runner, vet: (job: Job) => Promise<Cleared>): Runner {
  return (proposed, links, onBulletin) => {
    let isStopped = false;
    const started = vet(proposed).then(({ job, onEnd }): RunningAgent => {
      if (isStopped) {
        onEnd?.([], false);
        throw new Error('The epoch has ended.');
      }
      const traffic = new Traffic();
      const agent = runner(job, links, (bulletin) => {
        for (const line of bulletin.sent) traffic.add(line);
        onBulletin(bulletin);
      });
      const end = (hasFinished: boolean) => () => onEnd?.(traffic.list(), hasFinished);
      agent.outcome.then(end(true), end(false));
      return agent;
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
