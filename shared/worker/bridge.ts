// Carries a runner across a MessagePort, since data channels cannot leave the thread that made them.
import { InputError, noticeOf, RunError, type Notice } from '#shared/errors.ts';
import type { Outcome } from '#shared/agent/events.ts';
import type { Link } from '#shared/network/link.ts';
import { RelayedError } from '#shared/network/mailbox.ts';
import type { Job, Report, Runner, RunningAgent } from '#shared/room/runner.ts';

type Inward =
  | { type: 'start'; job: Job; neighbours: number[] }
  | { type: 'frame'; from: number; frame: Uint8Array }
  | { type: 'pace'; delay: number }
  | { type: 'hurry' }
  | { type: 'stop' };

type Outward =
  | { type: 'frame'; to: number[]; frame: Uint8Array }
  | { type: 'report'; report: Report }
  | { type: 'outcome'; outcome: Outcome }
  | ({ type: 'error'; shareable?: string; isRelayed: boolean } & Notice);

/** @param handOver gives the other thread a port for `serveRunner`; rejects if that thread fails */
export function remoteRunner(handOver: (port: MessagePort) => Promise<void>): Runner {
  return (job, links, onReport) => {
    const { port1: port, port2 } = new MessageChannel();
    const post = (message: Inward): void => port.postMessage(message);
    post({ type: 'start', job, neighbours: [...links.keys()] });
    for (const [from, link] of links) link.listen((frame) => post({ type: 'frame', from, frame }));

    const outcome = new Promise<Outcome>((resolve, reject) => {
      handOver(port2).catch(reject);
      port.onmessage = ({ data }: MessageEvent<Outward>) => {
        switch (data.type) {
          case 'frame':
            return data.to.forEach((to) => links.get(to)?.send(data.frame));
          case 'report':
            return onReport(data.report);
          case 'outcome':
            return resolve(data.outcome);
          case 'error':
            if (data.shareable !== undefined)
              return reject(new InputError(data.message, data.shareable, data.remedies));
            return reject(new (data.isRelayed ? RelayedError : RunError)(data.message, data.remedies));
        }
      };
    });
    return {
      outcome: outcome.finally(() => port.close()),
      pace: (delay) => post({ type: 'pace', delay }),
      hurry: () => post({ type: 'hurry' }),
      stop: () => post({ type: 'stop' }),
    };
  };
}

export function serveRunner(port: MessagePort, runner: Runner): void {
  const receivers = new Map<number, (frame: Uint8Array) => void>();
  let agent: RunningAgent | undefined;
  let held: Extract<Outward, { type: 'frame' }> | undefined;

  const flush = (): void => {
    if (held) port.postMessage(held);
    held = undefined;
  };
  const post = (message: Outward): void => {
    flush();
    port.postMessage(message);
  };
  const linkTo = (peer: number): Link => ({
    listen: (receive) => receivers.set(peer, receive),
    // One frame for several neighbours crosses once.
    send(frame) {
      if (held?.frame === frame) return void held.to.push(peer);
      flush();
      held = { type: 'frame', to: [peer], frame };
      queueMicrotask(flush);
    },
  });

  port.onmessage = ({ data }: MessageEvent<Inward>) => {
    switch (data.type) {
      case 'frame':
        return receivers.get(data.from)?.(data.frame);
      case 'pace':
        return agent?.pace(data.delay);
      case 'hurry':
        return agent?.hurry();
      case 'stop':
        return agent?.stop();
      case 'start': {
        const links = new Map(data.neighbours.map((peer) => [peer, linkTo(peer)]));
        agent = runner(data.job, links, (report) => post({ type: 'report', report }));
        agent.outcome
          .then(
            (outcome) => post({ type: 'outcome', outcome }),
            (error: unknown) =>
              post({
                type: 'error',
                ...noticeOf(error),
                shareable: error instanceof InputError ? error.shareable : undefined,
                isRelayed: error instanceof RelayedError,
              }),
          )
          // Lets go of the epoch's design matrix.
          .finally(() => (port.onmessage = null));
      }
    }
  };
}
