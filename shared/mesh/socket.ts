import { io, type Socket } from 'socket.io-client';
import type { ClientMessage } from '#shared/protocol/signaling.ts';

export interface LineEvents {
  /** Also after each reconnection. */
  open(): void;
  message(message: unknown): void;
  /** The connection is lost, or could not be made. It is tried again until `close` is called. */
  lost(): void;
}

/** The connection to the signaling server. */
export interface Line {
  send(message: ClientMessage): void;
  close(): void;
}

export type Connect = (events: LineEvents) => Line;

const WEBSOCKET_WITHIN_MS = 5_000;
const POLLING_WITHIN_MS = 20_000;

/**
 * A WebSocket needs no sticky sessions, so it is tried first. socket.io turns to polling when a proxy refuses the
 * upgrade, but not when it leaves it unanswered. Polling then goes first, for as long as it works.
 */
function pollAfterTimeOut(socket: Socket): void {
  let [isPolling, hasTimedOut, hasConnected] = [false, false, false];
  socket.on('connect', () => (hasConnected = true));
  socket.io.on('error', ({ message }) => (hasTimedOut ||= message === 'timeout'));
  socket.io.on('reconnect_attempt', () => {
    isPolling = isPolling ? hasConnected : hasTimedOut;
    [hasTimedOut, hasConnected] = [false, false];
    socket.io.opts.transports = isPolling ? ['polling', 'websocket'] : ['websocket', 'polling'];
    socket.io.timeout(isPolling ? POLLING_WITHIN_MS : WEBSOCKET_WITHIN_MS);
  });
}

/** @param page the address of the app, under whatever base path it is served */
export function connectTo(page: string): Connect {
  const { origin, hostname, pathname } = new URL('socket.io/', page);
  return (events) => {
    const socket = io(origin, {
      path: pathname,
      forceNew: true,
      // The server offers its STUN port under this name.
      auth: { host: hostname },
      timeout: WEBSOCKET_WITHIN_MS,
      transports: ['websocket', 'polling'],
      tryAllTransports: true,
      reconnectionDelay: 300,
      reconnectionDelayMax: 2_000,
    });
    pollAfterTimeOut(socket);
    socket.on('connect', events.open);
    socket.on('message', events.message);
    socket.on('connect_error', events.lost);
    socket.on('disconnect', (reason) => {
      events.lost();
      // socket.io gives up when the server hangs up, as it does on a tab that was frozen before its hello.
      if (reason === 'io server disconnect' && !isClosed) socket.connect();
    });
    let isClosed = false;
    return {
      send: (message) => void (socket.connected && socket.send(message)),
      close() {
        isClosed = true;
        socket.close();
      },
    };
  };
}
