import type { PlanRecord } from '#shared/plan/record.ts';
import { digestOf } from '#shared/protocol/signaling.ts';
import type { ShardSource } from '../data/shard.svelte.ts';
import { hold } from '../store/holding.ts';
import { adoptPlace, type Keeping, type Place } from '../store/places.ts';
import { store } from '../store/store.svelte.ts';
import { tabId } from '../store/tab.ts';

export interface Saved {
  place?: Place;
  source?: ShardSource;
  /** Of its runs, the oldest first. */
  records: PlanRecord[];
  savePlace(place: Place): void;
  saveSource(source: ShardSource, keeping: Keeping): void;
  saveRecord(record: PlanRecord): void;
  reviseRecords(change: (record: PlanRecord) => PlanRecord): void;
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
  const close = hold(key);
  if (!(await store.read(`place ${key}`))) await adoptPlace(room, key);
  const [place, file, runs] = await Promise.all([
    store.read<Place & { files: number }>(`place ${key}`),
    store.read<{ source: ShardSource; files: number }>(`file ${key}`),
    store.read<PlanRecord[]>(`runs ${key}`),
  ]);
  let files = Math.max(place?.files ?? 0, file?.files ?? 0);
  // An earlier release kept only the last result, which has no date.
  const only =
    !runs && place?.result?.outcome.record.date === '' && !place.isDemo ? [place.result.outcome.record] : [];
  if (only.length > 0) void store.append(`runs ${key}`, ...only);
  return {
    place,
    source: file?.files === place?.files ? file?.source : undefined,
    records: runs ?? only,
    savePlace: (next) => void store.write(`place ${key}`, { ...next, files }, next.listing !== undefined),
    saveSource(source, keeping) {
      files += 1;
      if (keeping === 'never') void store.remove(`file ${key}`);
      else void store.write(`file ${key}`, { source, files }, keeping === 'always');
    },
    saveRecord: (record) => void store.append(`runs ${key}`, record),
    reviseRecords: (change) => void store.revise<PlanRecord>(`runs ${key}`, (all) => all.map(change)),
    close,
  };
}
