import * as v from 'valibot';
import { recordSchema, type PlanRecord } from '#shared/plan/record.ts';
import { digestOf } from '#shared/protocol/signaling.ts';
import { takeIdentity, type Identity } from '#shared/site/identities.ts';
import type { ShardSource } from '../data/shard.svelte.ts';
import { hold } from '../store/holding.ts';
import { adoptPlace, isSound, places, type Keeping, type Place } from '../store/places.ts';
import { storage } from '../store/site-storage.ts';
import { store } from '../store/store.svelte.ts';
import { tabId } from '../store/tab.ts';

export interface Saved {
  place?: Place;
  /** The place's own, or else one that no other tab has in this room. */
  identity: Identity;
  source?: ShardSource;
  /** Of its runs, the oldest first. */
  records: PlanRecord[];
  savePlace(place: Place): void;
  saveSource(source: ShardSource, keeping: Keeping): void;
  reviseRecords(change: (records: PlanRecord[]) => PlanRecord[]): void;
  /** Leaves the place to whichever tab opens the link next. */
  close(): void;
}

/**
 * What this tab remembers of a room, or else what a closed tab did. The file has an entry of its own, since it is large
 * and seldom changes. Both entries count the files: if the last could not be stored, an earlier one must not inherit its consent.
 */
export async function savedFor(secret: string): Promise<Saved> {
  const room = digestOf(`store ${secret}`);
  const key = `${await tabId()} ${room}`;
  const letGo = hold(key);
  if ((await store.keys(`place ${key}`)).length === 0) await adoptPlace(room, key);
  const [stored, file, runs] = await Promise.all([
    store.read<Place & { files: number }>(`place ${key}`),
    store.read<{ source: ShardSource; files: number }>(`file ${key}`),
    store.read<PlanRecord[]>(`runs ${key}`),
  ]);
  const place = isSound(stored) ? stored : undefined;
  const isRecord = (record: unknown): boolean => v.is(recordSchema, record);
  const records = [runs ?? []].flat().filter(isRecord);
  if (records.length < [runs ?? []].flat().length)
    store.reportDamage('The history of this room lacks a run.');
  if (place?.result && !isRecord(place.result.outcome?.record)) place.result = undefined;
  const own = place?.memory.signer;
  const { identity, release } = own
    ? { identity: { signer: own, name: place.memory.name }, release() {} }
    : await takeIdentity(storage, () => secret, {
        taken: (await places(room)).map(([, { memory }]) => memory.signer),
      });
  const isOwnFile = file?.source?.file instanceof File && (!place || file.files === place.files);
  let files = Math.max(place?.files ?? 0, file?.files ?? 0);
  // An earlier release kept only the last result, which has no date.
  const only =
    !runs && place?.result?.outcome.record.date === '' && !place.isDemo ? [place.result.outcome.record] : [];
  if (only.length > 0) void store.append(`runs ${key}`, ...only);
  return {
    place,
    identity,
    source: isOwnFile ? file.source : undefined,
    records: runs ? records : only,
    savePlace: (next) => void store.write(`place ${key}`, { ...next, files }, next.listing !== undefined),
    saveSource(source, keeping) {
      files += 1;
      if (keeping === 'never') void store.remove(`file ${key}`);
      else void store.write(`file ${key}`, { source, files }, keeping === 'always');
    },
    reviseRecords: (change) => void store.revise<PlanRecord>(`runs ${key}`, (all) => change([all].flat())),
    close() {
      release();
      letGo();
    },
  };
}
