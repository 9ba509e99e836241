import { clear, createStore, delMany, entries, get, set, update, type UseStore } from 'idb-keyval';

/** Raised when a stored shape changes. Entries of another version are passed over. */
const VERSION = 1;
const KEPT_MS = 7 * 24 * 3600 * 1000;

interface Entry<T> {
  version: number;
  /** Absent for what is kept until the user says otherwise. */
  expires?: number;
  value: T;
}

let database: UseStore | undefined;
let warning = $state<string>();
let isClosed = false;

const valueOf = <T>(entry?: Entry<T>): T | undefined =>
  entry?.version === VERSION ? entry.value : undefined;

/** Storage is a convenience: if it fails, the page says so and goes on. */
async function attempt<T>(work: (database: UseStore) => Promise<T>): Promise<T | undefined> {
  if (isClosed) return undefined;
  try {
    return await work((database ??= createStore('p2d2', 'entries')));
  } catch (error) {
    const isFull = error instanceof DOMException && error.name === 'QuotaExceededError';
    warning = `This browser’s storage ${isFull ? 'is full' : 'is not available'}. You can take part, but a reload may lose your file, your place in the room and the count of your privacy budget.`;
    return undefined;
  }
}

/** What this browser profile remembers, in IndexedDB. */
export const store = {
  get warning(): string | undefined {
    return warning;
  },

  async read<T>(key: string): Promise<T | undefined> {
    return valueOf(await attempt((database) => get<Entry<T>>(key, database)));
  },

  /** Keeps a value for a week. */
  async write<T>(key: string, value: T): Promise<void> {
    const entry: Entry<T> = { version: VERSION, expires: Date.now() + KEPT_MS, value };
    await attempt((database) => set(key, entry, database));
  },

  /** Adds to a list that never expires, safely beside other tabs. */
  async append<T>(key: string, item: T): Promise<void> {
    const extend = (entry?: Entry<T[]>): Entry<T[]> => ({
      version: VERSION,
      value: [...(valueOf(entry) ?? []), item],
    });
    await attempt((database) => update(key, extend, database));
  },

  async dropExpired(): Promise<void> {
    await attempt(async (database) => {
      const all = await entries<string, Entry<unknown>>(database);
      const expired = all.filter(([, { expires = Infinity }]) => expires < Date.now());
      await delMany(
        expired.map(([key]) => key),
        database,
      );
    });
  },

  /** Erases everything, and stores nothing more until the page is loaded again. */
  async forget(): Promise<void> {
    const cleared = attempt(clear);
    isClosed = true;
    await cleared;
  },
};
