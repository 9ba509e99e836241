// Carries a runner across a MessagePort, since data channels cannot leave the thread that made them.
import { InputError, noticeOf, RunError, type Notice } from '#shared/errors.ts';
import type { Outcome } from '#shared/agent/events.ts';
import type { Link } from '#shared/network/link.ts';
import { RelayedError } from '#shared/network/mailbox.ts';
import type { Job, Report, Runner, RunningAgent } from '#shared/room/runner.ts';
import { RoundGatherer, type Parcel } from './round-gatherer.ts';

type Inward =
  | { type: 'start'; job: Job; neighbours: number[] }
  | { type: 'frames'; parcels: Parcel[] }
  | { type: 'pace'; delay: number }
  | { type: 'hurry' }
  | { type: 'stop' };

type Outward =
  | { type: 'frames'; parcels: Parcel[] }
  | { type: 'report'; report: Report }
  | { type: 'outcome'; outcome: Outcome }
  | ({ type: 'error'; shareable?: string; isRelayed: boolean } & Notice);

/** @param handOver gives the other thread a port for `serveRunner`; rejects if that thread fails */
export function remoteRunner(handOver: (port: MessagePort) => Promise<void>): Runner {
  return (job, links, onReport) => {
    const { port1: port, port2 } = new MessageChannel();
    const post = (message: Inward): void => port.postMessage(message);
    const neighbours = [...links.keys()];
    const gatherer = new RoundGatherer(job.seat.epoch, neighbours, (parcels) =>
      post({ type: 'frames', parcels }),
    );
    post({ type: 'start', job, neighbours });
    for (const [from, link] of links) link.listen((frame) => gatherer.add(from, frame));

    const outcome = new Promise<Outcome>((resolve, reject) => {
      handOver(port2).catch(reject);
      port.onmessage = ({ data }: MessageEvent<Outward>) => {
        switch (data.type) {
          case 'frames':
            return data.parcels.forEach(([to, frame]) => links.get(to)?.send(frame));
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
  const held: Parcel[] = [];

  const flush = (): void => {
    if (held.length > 0) port.postMessage({ type: 'frames', parcels: held.splice(0) } satisfies Outward);
  };
  const post = (message: Outward): void => {
    flush();
    port.postMessage(message);
  };
  const linkTo = (peer: number): Link => ({
    listen: (receive) => receivers.set(peer, receive),
    // What is sent in one go crosses as one message, and a frame for several neighbours is copied once.
    send(frame) {
      if (held.push([peer, frame]) === 1) queueMicrotask(flush);
    },
  });

  port.onmessage = ({ data }: MessageEvent<Inward>) => {
    switch (data.type) {
      case 'frames':
        return data.parcels.forEach(([from, frame]) => receivers.get(from)?.(frame));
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
