import { once } from 'node:events';
import * as http from 'node:http';
import * as https from 'node:https';
import type { AddressInfo } from 'node:net';
import { Server, type Socket } from 'socket.io';
import { messageOf } from '#shared/errors.ts';
import { hostsOf, isLoopback } from './addresses.ts';
import { Hub } from './hub.ts';
import type { IceOptions } from './ice.ts';
import { LIMITS, type Limits } from './limits.ts';
import { servePages } from './pages.ts';
import type { Client } from './room.ts';
import { Session } from './session.ts';
import { StunServer } from './stun.ts';

const SWEEP_MS = 2_000;

export interface ServerOptions extends IceOptions {
  /** By default every interface. */
  host?: string;
  port: number;
  /** The folder of the built client. */
  pages?: string;
  basePath?: string;
  /** The address to put in invitations, where it is not this machine's own. */
  publicUrl?: string;
  tls?: { cert: Buffer; key: Buffer };
  redis?: string;
  limits?: Partial<Limits>;
  /** Is never given a room's id, a token, a box or a password. */
  log?: (line: string) => void;
}

export interface RunningServer {
  url: string;
  /** Where other devices reach it; absent if it listens on loopback alone. */
  sharedUrl?: string;
  close(): Promise<void>;
}

/** The built client, signaling and STUN, on one port number. */
export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { host, port, tls, redis, log = console.error } = options;
  const base = `/${options.basePath ?? ''}/`.replace(/\/+/g, '/');
  const pages = servePages(options.pages, base);
  const listener = tls ? https.createServer(tls, pages) : http.createServer(pages);
  const hub = new Hub({ ...LIMITS, ...options.limits }, options);
  const io = new Server(listener, {
    path: `${base}socket.io/`,
    serveClient: false,
    maxHttpBufferSize: hub.limits.messageBytes,
    pingInterval: 5_000,
    pingTimeout: 15_000,
  });

  const leaveCluster = redis && (await (await import('./cluster.ts')).joinCluster(io, hub, redis, log));
  let stun: StunServer | undefined;
  const sweeper = setInterval(() => {
    hub.sweep();
    void stun?.refresh();
  }, SWEEP_MS);
  const close = async (): Promise<void> => {
    clearInterval(sweeper);
    stun?.close();
    const closed = io.close();
    listener.closeAllConnections();
    await closed;
    if (leaveCluster) await leaveCluster();
  };
  try {
    await once(listener.listen(port, host), 'listening');
  } catch (error) {
    await close();
    throw error;
  }

  const bound = listener.address() as AddressInfo;
  if (options.stun === undefined && !options.relayOnly) stun = new StunServer(bound, hub.limits.stun, log);
  const urlAt = (name: string): string => `${tls ? 'https' : 'http'}://${name}:${bound.port}${base}`;
  // Asked anew each time: a laptop may have joined another network.
  const sharedUrl = (): string | undefined => {
    const { lan } = hostsOf(bound);
    return options.publicUrl ?? (lan && urlAt(lan));
  };
  io.on('connection', (socket) => {
    const isOwnMachine = isLoopback(socket.handshake.address) && !socket.handshake.headers['x-forwarded-for'];
    const address = (isOwnMachine ? sharedUrl() : options.publicUrl) ?? null;
    // The client's own word comes first, since a proxy may rewrite the header.
    const reached: unknown =
      socket.handshake.auth.host ?? socket.handshake.headers.host?.replace(/:\d+$/, '');
    attend(socket, hub, { address, stun: stun?.urlFor(reached) }, log);
  });
  await stun?.refresh();
  return { url: urlAt(hostsOf(bound).own), sharedUrl: sharedUrl(), close };
}

function attend(
  socket: Socket,
  hub: Hub,
  addresses: Pick<Client, 'address' | 'stun'>,
  log: (line: string) => void,
): void {
  const session = new Session(hub, {
    id: socket.id,
    ...addresses,
    send: (message) => socket.send(message),
    hangUp: () => socket.disconnect(true),
  });
  socket.conn.on('packet', ({ data }: { data?: { length: number } }) => session.charge(data?.length ?? 0));
  socket.on('disconnect', () => session.closed());
  socket.on('message', (message: unknown) =>
    session.receive(message).catch((error: unknown) => {
      log(`A client was dropped after an error: ${messageOf(error)}`);
      socket.conn.close();
    }),
  );
}
