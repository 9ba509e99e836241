import { chacha20 } from '@noble/ciphers/chacha.js';
import { x25519 } from '@noble/curves/ed25519.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { RunError } from '#shared/errors.ts';
import { addWords, subtractWords } from './fixed-point.ts';

/** Each peer shares masks with this many peers on either side of it in the roster, whatever the topology. */
const REACH = 2;

/** The largest group of peers that cannot learn one other site's share by pooling what they saw. */
export function toleratedColluders(peers: number): number {
  return Math.max(0, Math.min(2 * REACH - 1, peers - 2));
}

export function maskPartners(self: number, peers: number): number[] {
  const apart = (other: number): number => Math.min(Math.abs(other - self), peers - Math.abs(other - self));
  return [...Array(peers).keys()].filter((other) => other !== self && apart(other) <= REACH);
}

export interface KeyPair {
  secretKey: Uint8Array;
  publicKey: Uint8Array;
}

export const newKeyPair = (): KeyPair => x25519.keygen();

/** Pairwise masks for one epoch. Of each pair one adds and the other subtracts, so they cancel in the total. */
export class Masks {
  private readonly pairs: { key: Uint8Array; adds: boolean }[];
  private sums = 0n;

  constructor(self: number, own: KeyPair, publicKeys: readonly Uint8Array[], names: readonly string[]) {
    this.pairs = maskPartners(self, publicKeys.length).map((partner) => {
      try {
        return {
          key: sha256(x25519.getSharedSecret(own.secretKey, publicKeys[partner])),
          adds: self < partner,
        };
      } catch {
        throw new RunError(`${names[partner]} sent a key that cannot be used.`);
      }
    });
  }

  /** Masks the share of the next sum in place. No stream is used twice. */
  hide(words: Uint32Array): void {
    const nonce = new Uint8Array(12);
    new DataView(nonce.buffer).setBigUint64(0, this.sums++, true);
    const stream = new Uint32Array(words.length);
    const bytes = new Uint8Array(stream.buffer);
    for (const { key, adds } of this.pairs) {
      chacha20(key, nonce, bytes.fill(0), bytes);
      (adds ? addWords : subtractWords)(words, stream);
    }
  }
}
