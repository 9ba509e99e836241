import { io } from 'socket.io-client';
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

/** @param page the address of the app, under whatever base path it is served */
export function connectTo(page: string): Connect {
  const { origin, pathname } = new URL('socket.io/', page);
  return (events) => {
    const socket = io(origin, {
      path: pathname,
      forceNew: true,
      // A WebSocket needs no sticky sessions; polling is for the proxies that forbid one.
      transports: ['websocket', 'polling'],
      tryAllTransports: true,
      reconnectionDelay: 300,
      reconnectionDelayMax: 2_000,
    });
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
