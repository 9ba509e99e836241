// What this browser keeps of its rooms. A place is one peer in one room, and belongs to the tab that last opened it.
import type { PlanOutcome } from '#shared/agent/events.ts';
import type { Memory } from '#shared/room/peer.ts';
import type { Progress } from '#shared/room/runner.ts';
import type { PlanForm } from '../plan/form.ts';
import { isHeld } from './holding.ts';
import { store } from './store.svelte.ts';

export interface Result {
  outcome: PlanOutcome;
  epoch: number;
  progress?: Progress;
}

export type Keeping = 'week' | 'always' | 'never';

export interface Place {
  memory: Memory;
  /** Whether this page runs companions. */
  isDemo: boolean;
  form?: PlanForm;
  result?: Result;
  keepsFile?: Keeping;
  /** For the list of rooms. A demonstration has none, nor has a link that led nowhere. */
  listing?: { secret: string; title: string; isHost: boolean; seenAt: number };
}

const PARTS = ['place', 'file', 'runs'];

/** By key, the latest first. */
export async function places(room = ''): Promise<[string, Place][]> {
  const seenAt = ({ listing }: Place): number => listing?.seenAt ?? 0;
  return (await store.readAll<Place>('place ', room))
    .map(([key, place]): [string, Place] => [key.slice('place '.length), place])
    .sort(([, a], [, b]) => seenAt(b) - seenAt(a));
}

/** Takes over a place in this room that no open tab has: the host's before a guest's. */
export async function adoptPlace(room: string, key: string): Promise<void> {
  const all = await places(room);
  const held = await Promise.all(all.map(([other]) => isHeld(other)));
  const free = all.filter((_, at) => !held[at]);
  const [from] =
    free.find(([, { listing, memory }]) => listing?.isHost ?? memory?.founds) ?? free.at(0) ?? [];
  if (from) await store.move(PARTS.map((part) => [`${part} ${from}`, `${part} ${key}`]));
}

export const forgetPlace = (key: string): Promise<void> =>
  store.remove(...PARTS.map((part) => `${part} ${key}`));
