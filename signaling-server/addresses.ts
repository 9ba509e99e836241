import type { AddressInfo } from 'node:net';
import { networkInterfaces } from 'node:os';

/** Bridges of containers and virtual machines, which a phone cannot reach. */
const VIRTUAL = /^(docker|br-|virbr|vmnet|vboxnet|vEthernet|utun|tun|tap)/;

export const isLoopback = (address: string): boolean => /^(::1$|(::ffff:)?127\.)/.test(address);

const isWildcard = (address: string): boolean => address === '0.0.0.0' || address === '::';

/** Each address that a listening socket covers, but for IPv6's link-local ones, which no URL can name. */
export function addressesOf({ address }: AddressInfo): string[] {
  if (!isWildcard(address)) return [address];
  return Object.values(networkInterfaces())
    .flatMap((entries = []) => entries)
    .filter((entry) => entry.family === 'IPv4' || (address === '::' && !entry.scopeid))
    .map((entry) => entry.address);
}

/** The hosts by which this machine, and other devices, reach a listening socket. */
export function hostsOf({ address, family }: AddressInfo): { own: string; lan?: string } {
  if (!isWildcard(address)) {
    const host = family === 'IPv6' ? `[${address}]` : address;
    return isLoopback(address) ? { own: host } : { own: host, lan: host };
  }
  const candidates = Object.entries(networkInterfaces())
    .sort(([a], [b]) => Number(VIRTUAL.test(a)) - Number(VIRTUAL.test(b)))
    .flatMap(([, entries = []]) => entries)
    .filter((entry) => entry.family === 'IPv4' && !entry.internal && !entry.address.startsWith('169.254.'));
  return { own: 'localhost', lan: candidates.at(0)?.address };
}
