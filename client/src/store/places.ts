// What this browser keeps of its rooms. A place is one peer in one room, and belongs to the tab that last opened it.
import * as v from 'valibot';
import type { PlanOutcome } from '#shared/agent/events.ts';
import { charterSchema } from '#shared/protocol/signaling.ts';
import type { Memory } from '#shared/room/view.ts';
import type { Progress } from '#shared/room/runner.ts';
import { hexSchema } from '#shared/schemas.ts';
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

const outlineSchema = v.object({
  memory: v.object({
    signer: v.optional(hexSchema(32)),
    name: v.string(),
    charter: v.nullable(charterSchema),
  }),
  form: v.optional(v.object({ analyses: v.pipe(v.array(v.unknown()), v.nonEmpty()) })),
  listing: v.optional(v.object({ secret: v.string(), title: v.string(), seenAt: v.number() })),
});

/** A place that is damaged is reported. Its file and runs have entries of their own, and are not lost with it. */
export function isSound(place: unknown): place is Place {
  const is = v.is(outlineSchema, place);
  if (!is && place !== undefined)
    store.reportDamage('A room may have lost its copy of the plan, and your consent.');
  return is;
}

const PARTS = ['place', 'file', 'runs'];

/** By key, the latest first. */
export async function places(room = ''): Promise<[string, Place][]> {
  const seenAt = ({ listing }: Place): number => listing?.seenAt ?? 0;
  return (await store.readAll<Place>('place ', room))
    .flatMap(([key, place]): [string, Place][] =>
      isSound(place) ? [[key.slice('place '.length), place]] : [],
    )
    .sort(([, a], [, b]) => seenAt(b) - seenAt(a));
}

/** Takes over a place in this room that no open tab has: the host's before a guest's, and that before a damaged one. */
export async function adoptPlace(room: string, key: string): Promise<void> {
  const sound = await places(room);
  const hosts = sound.filter(([, { listing, memory }]) => listing?.isHost ?? memory.founds);
  const others = (await store.keys('place ', room)).map((each) => each.slice('place '.length));
  const all = [...new Set([...[...hosts, ...sound].map(([each]) => each), ...others])];
  const held = await Promise.all(all.map(isHeld));
  const from = all.find((_, at) => !held[at]);
  if (from) await store.move(PARTS.map((part) => [`${part} ${from}`, `${part} ${key}`]));
}

export const forgetPlace = (key: string): Promise<void> =>
  store.remove(...PARTS.map((part) => `${part} ${key}`));
