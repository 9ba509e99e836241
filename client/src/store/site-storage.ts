import * as v from 'valibot';
import type { ListKind, Storage } from '#shared/site/storage.ts';
import { store } from './store.svelte.ts';

/** What this page wrote and the browser refused, by list. */
const unstored = new Map<string, unknown[]>();

const listIn = (value: unknown): unknown[] =>
  Array.isArray(value) ? value : value === undefined ? [] : [value];

const book = async (): Promise<Storage['ledger']> => (await import('./book.ts')).book;

/** What this browser keeps for every tab and room. */
export const storage: Storage = {
  // A guest needs its identity to arrive, and the ledger only once it has a file.
  ledger: {
    read: async () => (await book()).read(),
    append: async (entries) => (await book()).append(entries),
  },

  async read<T>({ name, schema, loss }: ListKind<T>) {
    const all = [...listIn(await store.read(name)), ...(unstored.get(name) ?? [])];
    const sound = all.filter((entry) => v.is(schema, entry));
    if (sound.length < all.length) store.reportDamage(loss);
    return sound as T[];
  },

  async append<T>({ name, schema, compact = (entries) => [...entries] }: ListKind<T>, entry: T) {
    const isStored = await store.revise<unknown>(name, (held) => {
      const all = [...listIn(held), entry];
      const isSound = (each: unknown): boolean => v.is(schema, each);
      return [...all.filter((each) => !isSound(each)), ...compact(all.filter(isSound) as T[])];
    });
    if (!isStored) unstored.set(name, [...(unstored.get(name) ?? []), entry]);
  },

  // Plain http has no locks. There the tabs go by each other's stored places alone.
  claim: (name) =>
    new Promise((resolve) => {
      const grant = (): void => resolve(() => {});
      if (!navigator.locks) return grant();
      navigator.locks
        .request(name, { ifAvailable: true }, (lock) =>
          lock ? new Promise<void>((release) => resolve(release)) : resolve(undefined),
        )
        .catch(grant);
    }),
};
