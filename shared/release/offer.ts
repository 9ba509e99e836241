import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import * as v from 'valibot';
import { aesKeystream, newKeyPair, type KeyPair } from '#ciphers';
import { levelKey } from '#shared/data/table.ts';
import { InputError, RunError } from '#shared/errors.ts';
import { newKeySecret, Notary, type Keyring } from '#shared/masking/identity.ts';
import { Masks } from '#shared/masking/masks.ts';
import { drawRanks } from '#shared/masking/partners.ts';
import { FrameError, jsonBytes, readJson } from '#shared/protocol/frame.ts';
import { finite, hexSchema, textSchema, upTo } from '#shared/schemas.ts';
import { byCodePoint, sortLevels } from '#shared/study/levels.ts';
import {
  MAX_CLASSES,
  MAX_LEVELS,
  MAX_MIN_COUNT,
  MAX_NAME_LENGTH,
  MAX_TERMS,
  type Study,
} from '#shared/study/study.ts';
import type { Seat } from '#shared/network/link.ts';
import type { Reducer } from '#shared/network/reducer.ts';
import { roundGroups } from '#shared/network/round-codecs.ts';
import { outcomeOf } from '#shared/study/outcome.ts';

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const hex = hexSchema(32);

const levelSchema = v.object({
  text: textSchema(MAX_NAME_LENGTH),
  /** Whether this is the first peer's spelling, which wins. */
  first: v.boolean(),
  /** Whether sites spell it differently. */
  varied: v.boolean(),
});
const keySchema = v.object({
  agent: count,
  key: hex,
  lot: hex,
  signature: v.optional(hexSchema(64)),
});
const offerSchema = v.object({
  /** A digest of the study and the graph. */
  plan: hex,
  keys: v.array(keySchema),
  levels: v.array(upTo(MAX_LEVELS, levelSchema)),
  highestIndex: v.pipe(count, v.maxValue(MAX_TERMS)),
  /** Whether every agent has the faster cipher. If a relay falsifies this, masks only fail to cancel. */
  haveAes: v.boolean(),
  minCount: v.pipe(count, v.maxValue(MAX_MIN_COUNT)),
  start: v.nullable(
    v.object({
      epoch: count,
      terms: upTo(MAX_TERMS, textSchema(2 * MAX_NAME_LENGTH + 1)),
      /** One for each class, or a single one with no name. */
      blocks: upTo(
        MAX_CLASSES,
        v.object({
          name: v.optional(textSchema(MAX_NAME_LENGTH)),
          intercept: finite,
          coefficients: upTo(MAX_TERMS, finite),
        }),
      ),
    }),
  ),
});
type Level = v.InferOutput<typeof levelSchema>;
/** The offers of some agents, merged. */
type Gathered = v.InferOutput<typeof offerSchema>;

/** A model that all agents of an epoch held, in the columns' own units: where the next epoch starts. */
export type Checkpoint = NonNullable<Gathered['start']>;

/** What a peer brings to the first exchange, besides its key. */
export interface Offer {
  /** For the target, then each feature: the levels that this peer names. */
  levels: string[][];
  highestIndex: number;
  /** The minimum count that this peer asks for. The largest is agreed. */
  minCount?: number;
  start?: Checkpoint;
}

export interface Agreement extends Offer {
  masks: Masks;
}

/**
 * One reduction settles all that is not a number: mask keys, the union of levels, and where to start.
 * @param keyring absent where one process runs all the agents, and so has nobody to distrust
 */
export async function agree(
  reducer: Reducer,
  seat: Seat,
  study: Study,
  topic: string,
  own: Offer,
  keyring?: Keyring,
): Promise<Agreement> {
  const keyPair = await newKeyPair();
  const [plan, key] = [sha256(jsonBytes([study, seat.graph.edges])), keyPair.publicKey].map(bytesToHex);
  const notary = keyring && new Notary(keyring, plan);
  const signature = await notary?.sign(seat.self, key);
  const offer: Gathered = {
    plan,
    keys: [{ agent: seat.self, key, lot: keyring?.lot ?? newKeySecret(), signature }],
    // Sorted, or their order would tell of the order of rows.
    levels: own.levels.map((levels) =>
      sortLevels(levels).map((text) => ({ text, first: seat.self === 0, varied: false })),
    ),
    highestIndex: own.highestIndex,
    haveAes: aesKeystream !== undefined,
    minCount: own.minCount ?? 0,
    start: own.start ?? null,
  };
  const names = [outcomeOf(study), ...study.features.map(({ name }) => name)];

  const agreed = await reducer.reduce<Gathered>(offer, {
    topic,
    up: 'offer',
    down: 'agreed',
    merge: (held, arrived) => ({
      plan: held.plan,
      keys: [...held.keys, ...arrived.keys],
      levels: held.levels.map((levels, column) =>
        unite(names[column], [...levels, ...arrived.levels[column]]),
      ),
      highestIndex: Math.max(held.highestIndex, arrived.highestIndex),
      haveAes: held.haveAes && arrived.haveAes,
      minCount: Math.max(held.minCount, arrived.minCount),
      start: newer(held.start, arrived.start),
    }),
    write: jsonBytes,
    read(payload) {
      const arrived = readJson(payload, offerSchema);
      if (arrived.plan !== offer.plan) throw new FrameError('an offer for another study or topology');
      const isWhole = arrived.levels.length === names.length && arrived.keys.length <= seat.graph.size;
      if (
        !isWhole ||
        arrived.start?.blocks.some(({ coefficients }) => coefficients.length !== arrived.start?.terms.length)
      ) {
        throw new FrameError('a malformed offer');
      }
      return arrived;
    },
    show: (value) => [value],
  });

  return {
    masks: await masksFrom(agreed, keyPair, seat, study, notary),
    levels: agreed.levels.map((levels) =>
      sortLevels(
        levels.map(({ text }) => text),
        levels.some(({ varied }) => varied),
      ),
    ),
    highestIndex: agreed.highestIndex,
    // A peer that relays the offers cannot talk this one down.
    minCount: Math.max(agreed.minCount, offer.minCount),
    start: agreed.start ?? undefined,
  };
}

/** Nothing is masked with a key that its peer has not signed. */
async function masksFrom(
  { keys: offered, haveAes }: Gathered,
  own: KeyPair,
  seat: Seat,
  study: Study,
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
  const ranks = drawRanks(keys.map(({ lot }) => lot));
  const masks = new Masks(self, own, publicKeys, names, ranks, haveAes ? aesKeystream : undefined);
  const groups = study.roundMasks ? roundGroups(seat) : [];
  if (notary) {
    const partners = masks.partners(groups).map((agent) => keys[agent]);
    const signed = await Promise.all(
      partners.map(({ agent, key, signature }) => notary.isSigned(agent, key, signature)),
    );
    const forged =
      partners[signed.indexOf(false)] ?? keys.find(({ agent, lot }) => !notary.isPledged(agent, lot));
    if (forged) {
      throw new RunError(
        `The mask key of ${names[forged.agent]} is not as that peer vouched for it: it was changed on its way, or the peers do not see the same room. Compare the room’s fingerprint before you run again.`,
      );
    }
  }
  return masks.meet(groups);
}

function unite(column: string, levels: readonly Level[]): Level[] {
  const united = new Map<string, Level>();
  for (const level of levels) {
    const other = united.get(levelKey(level.text)) ?? level;
    const winner =
      (Number(other.first) - Number(level.first) || byCodePoint(level.text, other.text)) < 0 ? level : other;
    united.set(levelKey(level.text), {
      ...winner,
      varied: level.varied || other.varied || level.text !== other.text,
    });
  }
  if (united.size > MAX_LEVELS) {
    throw new InputError(
      `Column "${column}" has over ${MAX_LEVELS} levels across the sites. Leave it out, or group its values.`,
    );
  }
  return [...united.values()].sort((a, b) => byCodePoint(a.text, b.text));
}

/** Any rule would do for two of one epoch, so long as all agents pick the same. */
function newer(a: Gathered['start'], b: Gathered['start']): Gathered['start'] {
  if (!a || !b) return a ?? b;
  const [first, second] = [a, b].map((start) =>
    JSON.stringify([
      start.blocks.map(({ name, intercept, coefficients }) => [name, intercept, coefficients]),
      start.terms,
    ]),
  );
  return (a.epoch - b.epoch || byCodePoint(first, second)) >= 0 ? a : b;
}
