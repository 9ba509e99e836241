// A server on loopback, and bare clients of it.
import { once } from 'node:events';
import { io } from 'socket.io-client';
import { onTestFinished } from 'vitest';
import { newSecret } from '#shared/masking/seal.ts';
import { digestOf, PROTOCOL_VERSION } from '#shared/protocol/signaling.ts';
import { startServer } from '../server.ts';

export async function serve(options = {}) {
  const server = await startServer({ host: '127.0.0.1', port: 0, ...options });
  onTestFinished(server.close);
  return server.url;
}

/** A client that has said hello. `next` takes the oldest message of a type that passes a check. */
export function enter(url: string, room: string, changes = {}, options = {}) {
  const socket = io(url, { ...options, transports: ['websocket'], forceNew: true, reconnection: false });
  onTestFinished(() => void socket.close());
  const [token, inbox] = [newSecret(), []];
  socket.on('message', (message) => inbox.push(message));
  socket.send({
    type: 'hello',
    version: PROTOCOL_VERSION,
    room,
    token,
    card: '',
    founds: true,
    charter: null,
    ...changes,
  });
  const next = async (type: string, check = (message) => Boolean(message)) => {
    const isWanted = (message) => message.type === type && check(message);
    while (!inbox.some(isWanted)) await once(socket, 'message');
    return inbox.splice(inbox.findIndex(isWanted), 1)[0];
  };
  return { id: digestOf(token), socket, inbox, next };
}
