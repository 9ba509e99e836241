import type { Remote } from 'comlink';
import { connectTo } from '#shared/mesh/socket.ts';
import type { Dial } from '#shared/mesh/wire.ts';
import { Peer } from '#shared/room/peer.ts';
import type { PeerOptions } from '#shared/room/view.ts';
import type { Runner } from '#shared/room/runner.ts';
import { remoteRunner } from '#shared/worker/bridge.ts';
import { connectWorker } from '../worker/connect.ts';
import type { ShardWorker } from '../worker/shard.worker.ts';
import { lateDial } from './late-dial.ts';
import { PAGE_TIMEOUTS } from './timeouts.ts';

export interface Joined {
  peer: Peer;
  keeper: Remote<ShardWorker>;
  close(forGood?: boolean): void;
}

/** It comes with the room's later parts, so by Ready it is there. */
const loadDial = async (): Promise<Dial> => (await import('#shared/mesh/webrtc.ts')).dialWebRtc();

/** A peer in this page, with a worker of its own for the shard and the agent. */
export function joinFromPage(
  options: Omit<PeerOptions, 'connect' | 'dial' | 'runner'>,
  guard = (runner: Runner): Runner => runner,
): Joined {
  const worker = new Worker(new URL('../worker/shard.worker.ts', import.meta.url), { type: 'module' });
  const keeper = connectWorker<ShardWorker>(worker);
  const runner = remoteRunner((line) => ({ thread: worker, served: keeper.serve(line) }));
  const peer = new Peer({
    ...options,
    connect: connectTo(location.href),
    dial: lateDial(loadDial),
    runner: guard(runner),
    timeouts: PAGE_TIMEOUTS,
  });
  return {
    peer,
    keeper,
    close(forGood) {
      peer.close(forGood);
      worker.terminate();
    },
  };
}
