import { createAdapter } from '@socket.io/redis-adapter';
import { createClient } from 'redis';
import type { Server } from 'socket.io';
import { InputError, messageOf } from '#shared/errors.ts';
import type { Copy, Hub } from './hub.ts';
import type { Change } from './room.ts';

const BEAT_MS = 2_000;
const DEAD_AFTER_MS = 10_000;
const RECONNECT_MS = 500;

interface Closable {
  close(): Promise<void>;
  destroy(): void;
}

/** Shares a hub's rooms with the other servers on one Redis. Returns how to stop. */
export async function joinCluster(
  io: Server,
  hub: Hub,
  url: string,
  log: (line: string) => void,
): Promise<() => void> {
  const [publisher, subscriber] = await connectTwice(url, log);
  io.adapter(createAdapter(publisher, subscriber, { key: 'p2d2' }));

  const heardAt = new Map<string, number>();
  const startedAt = Date.now();
  io.on('alive', (server: string) => heardAt.set(server, Date.now()));
  io.on('change', (room: string, change: Change) => hub.rooms.get(room)?.apply(change));
  io.on('recall', (room: string, answer: (copy: Copy | null) => void) => answer(hub.copyOf(room)));
  const beat = setInterval(() => io.serverSideEmit('alive', hub.id), BEAT_MS);

  hub.cluster = {
    publish: (room, change) => io.serverSideEmit('change', room, change),
    isAlive: (server) => Date.now() - (heardAt.get(server) ?? startedAt) < DEAD_AFTER_MS,
    recall: (room) =>
      new Promise((resolve) => {
        // If a server does not answer in time, the others' copies still count.
        io.serverSideEmit('recall', room, (_: Error | null, copies: (Copy | null)[] = []) =>
          resolve(copies.filter((copy) => copy !== null)),
        );
      }),
  };
  return () => {
    clearInterval(beat);
    for (const client of [publisher, subscriber]) void client.close().catch(() => client.destroy());
  };
}

/** The first connection must succeed; later ones are tried for ever. No message holds the URL, or its password. */
async function connectTwice(url: string, log: (line: string) => void): Promise<Closable[]> {
  let isUp = false;
  try {
    const first = createClient({ url, socket: { reconnectStrategy: () => isUp && RECONNECT_MS } });
    const clients = [first, first.duplicate()];
    for (const client of clients) {
      client.on('error', (error) => isUp && log(`Redis: ${messageOf(error) || 'the connection is lost'}`));
      await client.connect();
    }
    isUp = true;
    return clients;
  } catch (error) {
    throw new InputError(`Cannot reach Redis (${messageOf(error) || 'no connection'}). Check --redis.`);
  }
}
