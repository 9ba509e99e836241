import type { AddressInfo } from 'node:net';
import { networkInterfaces } from 'node:os';

/** Bridges of containers and virtual machines, which a phone cannot reach. */
const VIRTUAL = /^(docker|br-|virbr|vmnet|vboxnet|vEthernet|utun|tun|tap)/;

export const isLoopback = (address: string): boolean => /^(::1$|(::ffff:)?127\.)/.test(address);

/** The hosts by which this machine, and other devices, reach a listening socket. */
export function hostsOf({ address, family }: AddressInfo): { own: string; lan?: string } {
  if (address !== '0.0.0.0' && address !== '::') {
    const host = family === 'IPv6' ? `[${address}]` : address;
    return isLoopback(address) ? { own: host } : { own: host, lan: host };
  }
  const candidates = Object.entries(networkInterfaces())
    .sort(([a], [b]) => Number(VIRTUAL.test(a)) - Number(VIRTUAL.test(b)))
    .flatMap(([, entries = []]) => entries)
    .filter((entry) => entry.family === 'IPv4' && !entry.internal && !entry.address.startsWith('169.254.'));
  return { own: 'localhost', lan: candidates.at(0)?.address };
}
