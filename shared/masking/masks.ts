import { hkdf } from '@noble/hashes/hkdf.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { keystream, type KeyPair, type Keystream } from '#ciphers';
import { RunError } from '#shared/errors.ts';
import { addMasks } from './add-masks.ts';
import { maskPartners, partnerCount } from './partners.ts';

/** The receiver of a network sum. */
const EVERYONE = -1;

/** A draw has a fixed cost, so up to about this many words are drawn at a time toward a receiver, and a quarter for one partner. */
const DRAW = 32_768;

const BLOCK_WORDS = 16;

/** The masks of two partners toward one receiver. Each word is given out once. */
class Stream {
  private words: Uint32Array = new Uint32Array();
  private used = 0;
  private draws = 0;

  constructor(
    private readonly nextBlocks: ReturnType<Keystream>,
    readonly isAdded: boolean,
    private readonly draw: number,
  ) {}

  take(length: number): Uint32Array {
    if (this.used + length > this.words.length) {
      // A short run should not pay for a long one's words.
      const messages = Math.min(++this.draws, Math.ceil(this.draw / length));
      [this.words, this.used] = [this.nextBlocks(Math.ceil((messages * length) / BLOCK_WORDS)), 0];
    }
    return this.words.subarray(this.used, (this.used += length));
  }
}

/** Pairwise masks for one epoch. Of each pair one adds and the other subtracts, so they cancel in the total. */
export class Masks {
  private keys = new Map<number, Uint8Array>();
  private lane = 0;
  private readonly streams = new Map<number, Stream[]>();

  constructor(
    private readonly self: number,
    private readonly own: KeyPair,
    private readonly publicKeys: readonly Uint8Array[],
    private readonly names: readonly string[],
    /** Each agent's place in the order that decides who partners whom. */
    private readonly ranks: readonly number[] = [...publicKeys.keys()],
    /** The same at every agent. */
    private readonly cipher: Keystream = keystream,
  ) {}

  /** Those whose keys it needs for network sums, and for `hideFrom` among each of these groups of senders. */
  partners(groups: readonly (readonly number[])[]): number[] {
    const everyone = [...this.publicKeys.keys()];
    return [...new Set([everyone, ...groups].flatMap((senders) => this.partnersAmong(senders)))];
  }

  /** Derives the keys with those partners. */
  async meet(groups: readonly (readonly number[])[] = []): Promise<this> {
    await Promise.all(this.partners(groups).map((partner) => this.deriveKey(partner)));
    return this;
  }

  /** The same keys with streams of their own, for an analysis that runs beside others. */
  inLane(lane: number): Masks {
    const masks = new Masks(this.self, this.own, this.publicKeys, this.names, this.ranks, this.cipher);
    [masks.keys, masks.lane] = [this.keys, lane];
    return masks;
  }

  /** Masks the share of the next network sum in place. */
  hide(words: Uint32Array): void {
    this.hideFrom(EVERYONE, [...this.publicKeys.keys()], words);
  }

  /** Masks in place the next message to a receiver that is to learn only the total of all these senders' messages. */
  hideFrom(receiver: number, senders: readonly number[], words: Uint32Array): void {
    const streams = this.streams.get(receiver) ?? this.openStreams(receiver, senders);
    const [added, subtracted]: Uint32Array[][] = [[], []];
    for (const stream of streams) (stream.isAdded ? added : subtracted).push(stream.take(words.length));
    addMasks(words, added, subtracted);
  }

  private openStreams(receiver: number, senders: readonly number[]): Stream[] {
    const draw = DRAW / Math.max(4, partnerCount(senders.length));
    const nonce = new Uint8Array(Int32Array.of(receiver, this.lane, 0).buffer);
    const streams = this.partnersAmong(senders).map(
      (partner) => new Stream(this.cipher(this.keyWith(partner), nonce), this.self < partner, draw),
    );
    this.streams.set(receiver, streams);
    return streams;
  }

  private partnersAmong(senders: readonly number[]): number[] {
    const circle = senders.toSorted((a, b) => this.ranks[a] - this.ranks[b]);
    return maskPartners(circle.indexOf(this.self), circle.length).map((place) => circle[place]);
  }

  private keyWith(partner: number): Uint8Array {
    const key = this.keys.get(partner);
    if (!key) throw new TypeError(`No key was derived with agent ${partner}`);
    return key;
  }

  /** From the secret alone, a peer that offered another's key would make this one add and subtract the same stream (RFC 7748, 6.1). */
  private async deriveKey(partner: number): Promise<void> {
    const seats = [this.self, partner].sort((a, b) => a - b);
    const pair = concatBytes(
      utf8ToBytes(`p2d2 masks ${seats} `),
      ...seats.map((seat) => this.publicKeys[seat]),
    );
    try {
      const secret = await this.own.secretWith(this.publicKeys[partner]);
      this.keys.set(partner, hkdf(sha256, secret, undefined, pair, 32));
    } catch {
      throw new RunError(`${this.names[partner]} sent a key that cannot be used.`);
    }
  }
}
