import { sha256 } from '@noble/hashes/sha2.js';
import { keystream, type KeyPair } from '#ciphers';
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

/** Words are drawn about this many at a time, since a draw has a fixed cost. */
const DRAW = 8_192;

/** The masks of two partners toward one receiver. Each word is given out once. */
class Stream {
  private words: Uint32Array = new Uint32Array();
  private used = 0;
  /** The number of the draw, then the receiver. */
  private readonly nonce = new Int32Array(3);

  constructor(
    private readonly key: Uint8Array,
    receiver: number,
    readonly isAdded: boolean,
  ) {
    this.nonce[2] = receiver;
  }

  take(length: number): Uint32Array {
    if (this.used + length > this.words.length) {
      const draws = new BigUint64Array(this.nonce.buffer, 0, 1);
      // A short run should not pay for a long one's words.
      const messages = Math.min(Number(++draws[0]), Math.ceil(DRAW / length));
      [this.words, this.used] = [
        keystream(this.key, new Uint8Array(this.nonce.buffer), messages * length),
        0,
      ];
    }
    return this.words.subarray(this.used, (this.used += length));
  }
}

/** Pairwise masks for one epoch. Of each pair one adds and the other subtracts, so they cancel in the total. */
export class Masks {
  private readonly keys = new Map<number, Uint8Array>();
  private readonly streams = new Map<number, Stream[]>();

  constructor(
    private readonly self: number,
    private readonly own: KeyPair,
    private readonly publicKeys: readonly Uint8Array[],
    private readonly names: readonly string[],
  ) {}

  /** Derives the keys for network sums, and for `hideFrom` among each of these groups of senders. */
  async meet(groups: readonly (readonly number[])[] = []): Promise<this> {
    const everyone = [...this.publicKeys.keys()];
    const partners = new Set([everyone, ...groups].flatMap((senders) => this.partnersAmong(senders)));
    await Promise.all([...partners].map((partner) => this.deriveKey(partner)));
    return this;
  }

  /** Masks the share of the next network sum in place. */
  hide(words: Uint32Array): void {
    this.hideFrom(EVERYONE, [...this.publicKeys.keys()], words);
  }

  /** Masks in place the next message to a receiver that is to learn only the total of all these senders' messages. */
  hideFrom(receiver: number, senders: readonly number[], words: Uint32Array): void {
    const streams =
      this.streams.get(receiver) ??
      this.partnersAmong(senders).map(
        (partner) => new Stream(this.keyWith(partner), receiver, this.self < partner),
      );
    this.streams.set(receiver, streams);
    for (const stream of streams)
      (stream.isAdded ? addWords : subtractWords)(words, stream.take(words.length));
  }

  private partnersAmong(senders: readonly number[]): number[] {
    return maskPartners(senders.indexOf(this.self), senders.length).map((place) => senders[place]);
  }

  private keyWith(partner: number): Uint8Array {
    const key = this.keys.get(partner);
    if (!key) throw new TypeError(`No key was derived with agent ${partner}`);
    return key;
  }

  private async deriveKey(partner: number): Promise<void> {
    try {
      this.keys.set(partner, sha256(await this.own.secretWith(this.publicKeys[partner])));
    } catch {
      throw new RunError(`${this.names[partner]} sent a key that cannot be used.`);
    }
  }
}
