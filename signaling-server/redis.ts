import { createAdapter } from '@socket.io/redis-adapter';
import { createClient, type RedisClientType } from 'redis';
import { InputError, messageOf } from '#shared/errors.ts';

const RECONNECT_MS = 500;
/** Bounds what waits for a Redis that has stopped answering. */
const MAX_WAITING = 10_000;
/** The adapter awaits none of these, so a failure of one would end the process. */
const UNAWAITED = ['publish', 'subscribe', 'pSubscribe', 'unsubscribe', 'pUnsubscribe'];

export interface Redis {
  adapter: ReturnType<typeof createAdapter>;
  /** Resolves if messages can pass both ways. */
  ping(): Promise<unknown>;
  close(): Promise<void>;
}

/**
 * The first connection must succeed; later ones are tried for ever, and what is published meanwhile is dropped.
 * No message holds the URL, or its password.
 */
export async function connectRedis(
  url: string,
  answerWithin: number,
  onTrouble: (cause: string) => void,
): Promise<Redis> {
  let isUp = false;
  const report = (error: unknown): void => void (isUp && onTrouble(messageOf(error) || 'no connection'));
  const clients: RedisClientType[] = [];
  const destroy = (): void => clients.forEach((client) => client.isOpen && client.destroy());
  try {
    const socket = { reconnectStrategy: () => isUp && RECONNECT_MS };
    const options = { url, socket, commandsQueueMaxLength: MAX_WAITING };
    clients.push(createClient({ ...options, disableOfflineQueue: true }), createClient(options));
    for (const client of clients) await client.on('error', report).connect();
  } catch (error) {
    destroy();
    throw new InputError(`Cannot reach Redis (${messageOf(error) || 'no connection'}). Check --redis.`);
  }
  isUp = true;

  const [publisher, subscriber] = clients.map((client) => catching(client, report));
  const ping = (): Promise<unknown> => Promise.all(clients.map((client) => client.ping()));
  return {
    adapter: createAdapter(publisher, subscriber, { key: 'p2d2', requestsTimeout: answerWithin }),
    ping,
    async close() {
      isUp = false;
      // The last goodbyes get a moment to leave.
      const patience = new Promise((resolve) => setTimeout(resolve, RECONNECT_MS).unref());
      await Promise.race([ping().catch(() => {}), patience]);
      destroy();
    },
  };
}

function catching(client: { isOpen: boolean }, report: (error: unknown) => void): object {
  const commands = client as unknown as Record<string, (...values: unknown[]) => Promise<unknown>>;
  for (const name of UNAWAITED) {
    const command = commands[name].bind(client);
    commands[name] = async (...values) => {
      try {
        return await command(...values);
      } catch (error) {
        report(error);
        // The client renews only the subscriptions that were once confirmed.
        if (!['subscribe', 'pSubscribe'].includes(name) || !client.isOpen) return undefined;
        return void setTimeout(() => void commands[name](...values), RECONNECT_MS).unref();
      }
    };
  }
  return client;
}
