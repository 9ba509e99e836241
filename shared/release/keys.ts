// A plan's first exchange. No mask covers it, since it yields their keys.
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import * as v from 'valibot';
import { aesKeystream, newKeyPair, type KeyPair } from '#ciphers';
import { RunError } from '#shared/errors.ts';
import { newKeySecret, Notary, type Keyring } from '#shared/masking/identity.ts';
import { Masks } from '#shared/masking/masks.ts';
import { drawRanks } from '#shared/masking/partners.ts';
import type { Seat } from '#shared/network/link.ts';
import type { Reducer } from '#shared/network/reducer.ts';
import { roundGroups } from '#shared/network/round-codecs.ts';
import { FrameError, jsonBytes, readJson } from '#shared/protocol/frame.ts';
import { hexSchema } from '#shared/schemas.ts';
import { MAX_MIN_COUNT } from '#shared/study/study.ts';

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const hex = hexSchema(32);
/** The end of the year 9999. */
const LATEST_TIME = 253_402_300_799_999;

const gatheredSchema = v.object({
  /** A digest of the plan and the graph. */
  plan: hex,
  keys: v.array(v.object({ agent: count, key: hex, nonce: hex, signature: v.optional(hexSchema(64)) })),
  /** Whether every agent has the faster cipher. If a relay falsifies this, masks only fail to cancel. */
  haveAes: v.boolean(),
  minCount: v.pipe(count, v.maxValue(MAX_MIN_COUNT)),
  time: v.pipe(count, v.maxValue(LATEST_TIME)),
});
/** The offers of some agents, merged. */
type Gathered = v.InferOutput<typeof gatheredSchema>;

/** The largest minimum count that any peer asks for, and the latest of their clocks. */
export type Opening = Pick<Gathered, 'minCount' | 'time'>;

/** `keyring` is absent where one process runs all the agents, and so has nobody to distrust. */
export async function agreeOnKeys(
  reducer: Reducer,
  seat: Seat,
  { topic, keyring, ...own }: { topic: string; plan: unknown; minCount: number; keyring?: Keyring },
): Promise<Opening & { masks: Masks }> {
  const keyPair = await newKeyPair();
  const [plan, key] = [sha256(jsonBytes([own.plan, seat.graph.edges])), keyPair.publicKey].map(bytesToHex);
  const notary = keyring && new Notary(keyring, plan);
  const signature = notary?.sign(seat.self, key);
  const offer: Gathered = {
    plan,
    keys: [{ agent: seat.self, key, nonce: keyring?.nonce ?? newKeySecret(), signature }],
    haveAes: aesKeystream !== undefined,
    minCount: own.minCount,
    time: Date.now(),
  };
  const agreed = await reducer.reduce<Gathered>(offer, {
    topic,
    up: 'offer',
    down: 'agreed',
    merge: (held, arrived) => ({
      plan,
      keys: [...held.keys, ...arrived.keys],
      haveAes: held.haveAes && arrived.haveAes,
      minCount: Math.max(held.minCount, arrived.minCount),
      time: Math.max(held.time, arrived.time),
    }),
    write: jsonBytes,
    read(payload) {
      const arrived = readJson(payload, gatheredSchema);
      if (arrived.plan !== plan) throw new FrameError('an offer for another study or topology');
      if (arrived.keys.length > seat.graph.size) throw new FrameError('a malformed offer');
      return arrived;
    },
    show: (value) => [value],
  });
  // A peer that relays the offers cannot talk this one's minimum down.
  const minCount = Math.max(agreed.minCount, own.minCount);
  return { masks: await masksFrom(agreed, keyPair, seat, notary), minCount, time: agreed.time };
}

/** Nothing is masked with a key that its peer has not signed. */
async function masksFrom(
  { keys: offered, haveAes }: Gathered,
  own: KeyPair,
  seat: Seat,
  notary?: Notary,
): Promise<Masks> {
  const { self, names, graph } = seat;
  const keys = offered.toSorted((a, b) => a.agent - b.agent);
  const isWhole = keys.length === graph.size && keys.every(({ agent }, i) => agent === i);
  if (!isWhole || keys[self].key !== bytesToHex(own.publicKey)) {
    throw new RunError('The mask keys did not come back as they were sent. Run again.');
  }
  const copied = keys.find(({ key }, at) => keys.findIndex((other) => other.key === key) < at);
  if (copied) {
    const first = keys.findIndex(({ key }) => key === copied.key);
    throw new RunError(
      `${names[first]} and ${names[copied.agent]} offered the same mask key, which no honest peer does, so no sum was sent. Find out which of them copied it before you run again.`,
    );
  }
  const publicKeys = keys.map(({ key }) => hexToBytes(key));
  const ranks = drawRanks(keys.map(({ nonce }) => nonce));
  const masks = new Masks(self, own, publicKeys, names, ranks, haveAes ? aesKeystream : undefined);
  const groups = roundGroups(seat);
  if (notary) {
    const partners = masks.partners(groups).map((agent) => keys[agent]);
    const signed = await Promise.all(
      partners.map(({ agent, key, signature }) => notary.isSigned(agent, key, signature)),
    );
    const forged =
      partners[signed.indexOf(false)] ?? keys.find(({ agent, nonce }) => !notary.isCommittedTo(agent, nonce));
    if (forged) {
      throw new RunError(
        `The mask key of ${names[forged.agent]} is not as that peer vouched for it: it was changed on its way, or the peers do not see the same room. Compare the room’s fingerprint before you run again.`,
      );
    }
  }
  return masks.meet(groups);
}
