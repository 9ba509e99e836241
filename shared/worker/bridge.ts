// Carries a runner to another thread, since data channels cannot leave the one that made them.
import {
  RelayedError,
  InputError,
  isOwnFault,
  noticeOf,
  OwnError,
  RunError,
  type Notice,
} from '#shared/errors.ts';
import type { PlanOutcome } from '#shared/agent/events.ts';
import type { Link } from '#shared/network/link.ts';
import type { Job, Bulletin, Runner, RunningAgent } from '#shared/room/runner.ts';
import { pack, unpack, type Crate, type Parcel } from './parcels.ts';
import { portOn, type Endpoint, type Port } from './ports.ts';
import { RoundGatherer } from './round-gatherer.ts';

type Frames = { type: 'frames' } & Crate;

type Inward =
  | { type: 'start'; job: Job; neighbours: number[] }
  | Frames
  | { type: 'pace'; delay: number }
  | { type: 'hurry' }
  | { type: 'stop' };

type Outward =
  | Frames
  | { type: 'bulletin'; bulletin: Bulletin }
  | { type: 'outcome'; outcome: PlanOutcome }
  | ({ type: 'error'; shareable?: string; isRelayed: boolean; isOwn: boolean } & Notice);

function postFrames(port: Pick<Port<Frames>, 'post'>, parcels: Parcel[]): void {
  const { buffer, places } = pack(parcels);
  port.post({ type: 'frames', buffer, places }, [buffer]);
}

/** @param open has a thread call `serveRunner` for this line; `served` rejects if that thread fails */
export function remoteRunner(open: (line: number) => { thread: Endpoint; served: Promise<unknown> }): Runner {
  let lines = 0;
  return (job, links, onBulletin) => {
    const line = lines++;
    const { thread, served } = open(line);
    const port = portOn<Inward, Outward>(thread, line);
    const { post } = port;
    const neighbours = [...links.keys()];
    const gatherer = new RoundGatherer(job.seat.epoch, neighbours, (parcels) => postFrames(port, parcels));
    post({ type: 'start', job, neighbours });
    for (const [from, link] of links) link.listen((frame) => gatherer.add(from, frame));

    const outcome = new Promise<PlanOutcome>((resolve, reject) => {
      served.catch(reject);
      port.listen((data) => {
        switch (data.type) {
          case 'frames':
            return unpack(data, (to, frame) => links.get(to)?.send(frame));
          case 'bulletin':
            return onBulletin(data.bulletin);
          case 'outcome':
            return resolve(data.outcome);
          case 'error':
            if (data.shareable !== undefined)
              return reject(new InputError(data.message, data.shareable, data.remedies));
            if (data.isOwn) return reject(new OwnError(data.message, data.remedies));
            return reject(new (data.isRelayed ? RelayedError : RunError)(data.message, data.remedies));
        }
      });
    });
    return {
      outcome: outcome.finally(() => port.close()),
      pace: (delay) => post({ type: 'pace', delay }),
      hurry: () => post({ type: 'hurry' }),
      stop: () => post({ type: 'stop' }),
    };
  };
}

export function serveRunner(thread: Endpoint, line: number, runner: Runner): void {
  const port = portOn<Outward, Inward>(thread, line);
  const receivers = new Map<number, (frame: Uint8Array) => void>();
  let agent: RunningAgent | undefined;
  const held: Parcel[] = [];

  const flush = (): void => {
    if (held.length > 0) postFrames(port, held.splice(0));
  };
  const post = (message: Outward): void => {
    flush();
    port.post(message);
  };
  const linkTo = (peer: number): Link => ({
    listen: (receive) => receivers.set(peer, receive),
    // What is sent in one go crosses as one message.
    send(frame) {
      if (held.push([peer, frame]) === 1) queueMicrotask(flush);
    },
  });

  port.listen((data) => {
    switch (data.type) {
      case 'frames':
        return unpack(data, (from, frame) => receivers.get(from)?.(frame));
      case 'pace':
        return agent?.pace(data.delay);
      case 'hurry':
        return agent?.hurry();
      case 'stop':
        return agent?.stop();
      case 'start': {
        const links = new Map(data.neighbours.map((peer) => [peer, linkTo(peer)]));
        agent = runner(data.job, links, (bulletin) => post({ type: 'bulletin', bulletin }));
        agent.outcome
          .then(
            (outcome) => post({ type: 'outcome', outcome }),
            (error: unknown) =>
              post({
                type: 'error',
                ...noticeOf(error),
                shareable: error instanceof InputError ? error.shareable : undefined,
                isRelayed: error instanceof RelayedError,
                isOwn: isOwnFault(error),
              }),
          )
          // Lets go of the epoch's design matrix.
          .finally(port.close);
      }
    }
  });
}
