// Who shares masks with whom, whatever the topology.
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils.js';

/** ⌈log₂ peers⌉ + 3, and at least 8: all pairs up to 17 peers. A larger room never has fewer partners. */
const reachOf = (peers: number): number => Math.max(8, 32 - Math.clz32(peers - 1) + 3);

export const partnerCount = (peers: number): number => Math.min(peers - 1, 2 * reachOf(peers));

/** The places within reach on either side, on a circle. Fewer peers than a place has partners cannot cut it (Harary). */
export function maskPartners(self: number, peers: number): number[] {
  const apart = (other: number): number => Math.min(Math.abs(other - self), peers - Math.abs(other - self));
  return [...Array(peers).keys()].filter((other) => other !== self && apart(other) <= reachOf(peers));
}

/** The largest group of peers that learns only the total of the others' shares, however the circle is drawn. */
export const toleratedColluders = (peers: number): number => Math.max(0, partnerCount(peers) - 1);

/** Each agent's rank on the circle. All the nonces go into each, so one nonce that is random makes the order so. */
export function drawRanks(nonces: readonly string[]): number[] {
  const draw = bytesToHex(sha256(utf8ToBytes(nonces.join())));
  const tickets = nonces.map((_, agent) => bytesToHex(sha256(utf8ToBytes(`${draw} ${agent}`))));
  const sorted = tickets.toSorted();
  return tickets.map((ticket) => sorted.indexOf(ticket));
}
