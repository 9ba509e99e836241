import { createSocket, type RemoteInfo, type Socket } from 'node:dgram';
import { isIPv6, type AddressInfo } from 'node:net';
import { addressesOf, hostsOf, isLoopback } from './addresses.ts';
import { SourceAllowances, type Limits } from './limits.ts';
import { bindingAnswer, isBindingRequest } from './stun-message.ts';

/**
 * Answers STUN on the UDP port with the number of the page's. Browsers hide their addresses behind mDNS names,
 * which do not cross a router, so two subnets connect only once a browser has been told its own.
 */
export class StunServer {
  /** One for each address: a browser drops an answer that comes from another address than it asked. */
  private readonly sockets = new Map<string, Socket>();
  private readonly allowances: SourceAllowances;
  private hasWarned = false;

  constructor(
    private readonly bound: AddressInfo,
    limits: Limits['stun'],
    private readonly log: (line: string) => void,
  ) {
    this.allowances = new SourceAllowances(limits);
  }

  /** Listens on the addresses that the machine has now. A port that was taken is tried again. */
  async refresh(): Promise<void> {
    const addresses = addressesOf(this.bound);
    for (const address of this.sockets.keys()) if (!addresses.includes(address)) this.drop(address);
    await Promise.all(addresses.map((address) => this.sockets.has(address) || this.listen(address)));
  }

  /** @param host the name by which a client says that it reached the page */
  urlFor(host: unknown): string | undefined {
    if (typeof host !== 'string' || !/^([\w.-]{1,253}|\[[\da-f:.]{2,45}\])$/i.test(host)) return undefined;
    // An answer over loopback would name an address that no other device can use.
    if ([...this.sockets.keys()].every(isLoopback)) return undefined;
    const isOwn = /(^|\.)localhost$|^0\.0\.0\.0$/.test(host) || isLoopback(host.replace(/[[\]]/g, ''));
    const name = isOwn ? hostsOf(this.bound).lan : host;
    return name && `stun:${name}:${this.bound.port}`;
  }

  close(): void {
    for (const address of this.sockets.keys()) this.drop(address);
  }

  private listen(address: string): Promise<void> {
    const socket = createSocket(isIPv6(address) ? 'udp6' : 'udp4');
    this.sockets.set(address, socket);
    socket.on('message', (packet, sender) => this.answer(socket, packet, sender));
    return new Promise((resolve) => {
      socket.on('error', ({ code, syscall }: NodeJS.ErrnoException) => {
        if (syscall !== 'bind') return;
        this.drop(address);
        // A new IPv6 address cannot be used for its first second or two.
        if (code !== 'EADDRNOTAVAIL') this.warn(address, code);
        resolve();
      });
      socket.bind(this.bound.port, address, resolve);
    });
  }

  private answer(socket: Socket, packet: Buffer, { address, port }: RemoteInfo): void {
    if (port === 0 || !isBindingRequest(packet) || !this.allowances.take(address)) return;
    // An answer that cannot be sent is asked for again.
    socket.send(bindingAnswer(packet, address, port), port, address, () => {});
  }

  private drop(address: string): void {
    this.sockets.get(address)?.close();
    this.sockets.delete(address);
  }

  private warn(address: string, code?: string): void {
    if (this.hasWarned) return;
    this.hasWarned = true;
    this.log(
      `Warning: cannot answer STUN on UDP port ${this.bound.port} of ${address} (${code}), so devices on different subnets may not connect. Choose another --port, or name a STUN server with --stun.`,
    );
  }
}
