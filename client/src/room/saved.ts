import type { PlanOutcome } from '#shared/agent/events.ts';
import { digestOf } from '#shared/protocol/signaling.ts';
import type { Memory } from '#shared/room/peer.ts';
import type { Progress } from '#shared/room/runner.ts';
import type { ShardSource } from '../data/shard.svelte.ts';
import type { PlanForm } from '../plan/form.ts';
import { store } from '../store/store.svelte.ts';
import { tabId } from '../store/tab.ts';

export interface Result {
  outcome: PlanOutcome;
  epoch: number;
  progress?: Progress;
}

export interface Place {
  memory: Memory;
  /** Whether this page runs companions. */
  isDemo: boolean;
  form?: PlanForm;
  result?: Result;
}

export interface Saved {
  place?: Place;
  source?: ShardSource;
  savePlace(place: Place): void;
  saveSource(source: ShardSource): void;
}

/**
 * What this tab remembers of a room. The file has an entry of its own, since it is large and seldom changes.
 * Both entries count the files: if the last could not be stored, an earlier one must not inherit its consent.
 */
export async function savedFor(secret: string): Promise<Saved> {
  const key = `${await tabId()} ${digestOf(`store ${secret}`)}`;
  const [place, file] = await Promise.all([
    store.read<Place & { files: number }>(`place ${key}`),
    store.read<{ source: ShardSource; files: number }>(`file ${key}`),
  ]);
  let files = Math.max(place?.files ?? 0, file?.files ?? 0);
  return {
    place,
    source: file?.files === place?.files ? file?.source : undefined,
    savePlace: (next) => void store.write(`place ${key}`, { ...next, files }),
    saveSource: (source) => void store.write(`file ${key}`, { source, files: ++files }),
  };
}
