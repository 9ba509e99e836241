import { chacha20 } from '@noble/ciphers/chacha.js';
import { x25519 } from '@noble/curves/ed25519.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { RunError } from '#shared/errors.ts';
import { addWords, subtractWords } from './fixed-point.ts';

/** Each peer shares masks with this many peers on either side of it in the roster, whatever the topology. */
const REACH = 2;
/** The receiver of a network sum. */
const EVERYONE = -1;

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
  private readonly keys = new Map<number, Uint8Array>();
  /** By receiver, the messages masked so far. With the receiver, that count is the nonce: no stream is used twice. */
  private readonly counts = new Map<number, bigint>();

  constructor(
    private readonly self: number,
    private readonly own: KeyPair,
    private readonly publicKeys: readonly Uint8Array[],
    private readonly names: readonly string[],
  ) {}

  /** Masks the share of the next network sum in place. */
  hide(words: Uint32Array): void {
    this.hideFrom(EVERYONE, [...this.publicKeys.keys()], words);
  }

  /** Masks in place the next message to a receiver that is to learn only the total of all these senders' messages. */
  hideFrom(receiver: number, senders: readonly number[], words: Uint32Array): void {
    const count = this.counts.get(receiver) ?? 0n;
    this.counts.set(receiver, count + 1n);
    const nonce = new DataView(new ArrayBuffer(12));
    nonce.setBigUint64(0, count, true);
    nonce.setInt32(8, receiver, true);
    const stream = new Uint32Array(words.length);
    const bytes = new Uint8Array(stream.buffer);
    for (const place of maskPartners(senders.indexOf(this.self), senders.length)) {
      chacha20(this.keyWith(senders[place]), new Uint8Array(nonce.buffer), bytes.fill(0), bytes);
      (this.self < senders[place] ? addWords : subtractWords)(words, stream);
    }
  }

  private keyWith(partner: number): Uint8Array {
    try {
      const key =
        this.keys.get(partner) ??
        sha256(x25519.getSharedSecret(this.own.secretKey, this.publicKeys[partner]));
      this.keys.set(partner, key);
      return key;
    } catch {
      throw new RunError(`${this.names[partner]} sent a key that cannot be used.`);
    }
  }
}
