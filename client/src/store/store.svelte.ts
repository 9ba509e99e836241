import {
  clear,
  createStore,
  delMany,
  entries,
  get,
  keys,
  promisifyRequest,
  update,
  type UseStore,
} from 'idb-keyval';
import { bytesToFiles, filesToBytes } from './file-bytes.ts';
import { MIGRATIONS } from './migrations.ts';

const VERSION = MIGRATIONS.length + 1;
const ANSWER_MS = 15_000;
const KEPT_MS = 7 * 24 * 3600 * 1000;

interface Entry {
  version: number;
  /** Absent for what is kept until the user says otherwise. */
  expires?: number;
  value: unknown;
  /** Whether the value's files are held as bytes. */
  hasBytes?: boolean;
}

class LaterVersionError extends Error {}
class DamageError extends Error {}

let database: UseStore | undefined;
let warning = $state<string>();
let isClosed = false;
/** How many writes each key has been given. */
const writes: Record<string, number> = {};

const isFull = (error: unknown): boolean =>
  error instanceof DOMException && error.name === 'QuotaExceededError';

/** What a later version stored is neither read nor replaced. */
function refuseLater(entry?: Entry): void {
  if (entry && entry.version > VERSION) throw new LaterVersionError();
}

function valueOf<T>(key: string, entry?: Entry): T | undefined {
  refuseLater(entry);
  if (entry === undefined) return undefined;
  try {
    if (!(entry.version >= 1)) throw new RangeError('It has no version');
    const stored = entry.hasBytes ? bytesToFiles(entry.value) : entry.value;
    return MIGRATIONS.slice(entry.version - 1).reduce((value, migrate) => migrate(value, key), stored) as T;
  } catch {
    throw new DamageError();
  }
}

/** Storage is a convenience: if it fails, the page says so and goes on. */
async function attempt<T>(work: (database: UseStore) => Promise<T>): Promise<T | undefined> {
  if (isClosed) return undefined;
  try {
    return await work((database ??= createStore('p2d2', 'entries')));
  } catch (error) {
    if (error instanceof DamageError) return void store.reportDamage();
    const isLater = error instanceof LaterVersionError;
    const cause = isLater
      ? 'was written by a later version of p2d2'
      : isFull(error)
        ? 'is full'
        : 'is not available';
    warning = `This browser’s storage ${cause}. You can take part, but a reload may lose your file, your identity, your place in the room, your own limits and the count of your privacy budget.`;
    return undefined;
  }
}

/** A page that the browser froze in the middle of a write can hold up every other. */
function inTime<T>(answer: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      // What could not be read must not be written over.
      isClosed = true;
      reject(new Error('The storage does not answer.'));
    }, ANSWER_MS);
    answer.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** What this browser profile remembers, in IndexedDB. */
export const store = {
  get warning(): string | undefined {
    return warning;
  },

  /** @param loss what follows from it */
  reportDamage(loss = ''): void {
    warning ??=
      `Something in this browser’s storage is damaged, and is passed over. All else is kept. ${loss}`.trim();
  },

  read: <T>(key: string): Promise<T | undefined> =>
    attempt(async (database) => valueOf<T>(key, await inTime(get(key, database)))),

  /** Those that start and end so. */
  async keys(prefix: string, suffix = ''): Promise<string[]> {
    const all = (await attempt((database) => inTime(keys<string>(database)))) ?? [];
    return all.filter((key) => key.startsWith(prefix) && key.endsWith(suffix));
  },

  async readAll<T>(prefix: string, suffix = ''): Promise<[string, T][]> {
    const found = await store.keys(prefix, suffix);
    const values = await Promise.all(found.map((key) => store.read<T>(key)));
    return values.flatMap((value, index) => (value === undefined ? [] : [[found[index], value]]));
  },

  /** Keeps a value for a week, or until it is removed. */
  async write<T>(key: string, value: T, lasts = false): Promise<void> {
    const turn = (writes[key] = (writes[key] ?? 0) + 1);
    const replaceWith =
      (content: Pick<Entry, 'value' | 'hasBytes'>) =>
      (entry?: Entry): Entry => {
        refuseLater(entry);
        return { version: VERSION, ...(!lasts && { expires: Date.now() + KEPT_MS }), ...content };
      };
    await attempt(async (database) => {
      try {
        await update(key, replaceWith({ value }), database);
      } catch (error) {
        if (error instanceof LaterVersionError || isFull(error)) throw error;
        const content = { value: await filesToBytes(value), hasBytes: true };
        // While the bytes were read, the value may have been replaced or forgotten.
        if (writes[key] === turn && !isClosed) await update(key, replaceWith(content), database);
      }
    });
  },

  /** Changes a list that never expires, safely beside other tabs. Returns whether it is stored. */
  async revise<T>(key: string, change: (list: T[]) => T[]): Promise<boolean> {
    const revised = (entry?: Entry): Entry => ({
      version: VERSION,
      value: change(valueOf<T[]>(key, entry) ?? []),
    });
    return (await attempt((database) => update(key, revised, database).then(() => true))) ?? false;
  },

  append: <T>(key: string, ...items: T[]): Promise<boolean> =>
    store.revise<T>(key, (list) => [...list, ...items]),

  async remove(...doomed: string[]): Promise<void> {
    for (const key of doomed) writes[key] = (writes[key] ?? 0) + 1;
    await attempt((database) => delMany(doomed, database));
  },

  /** Gives entries other keys, all or none. Of two tabs that try at once, the second finds nothing to move. */
  async move(moves: readonly (readonly [from: string, to: string])[]): Promise<void> {
    await attempt((database) =>
      database('readwrite', (table) => {
        for (const [from, to] of moves) {
          const reading = table.get(from);
          reading.onsuccess = () => {
            if (reading.result === undefined) return;
            table.put(reading.result, to);
            table.delete(from);
          };
        }
        return inTime(promisifyRequest(table.transaction));
      }),
    );
  },

  async dropExpired(): Promise<void> {
    await attempt(async (database) => {
      const expired = (await entries<string, Entry>(database))
        .filter(([, entry]) => entry?.version <= VERSION && (entry.expires ?? Infinity) < Date.now())
        .map(([key]) => key);
      await delMany(expired, database);
    });
  },

  /** Erases everything, and stores nothing more until the page is loaded again. */
  async forget(): Promise<void> {
    isClosed = false;
    const cleared = attempt(clear);
    isClosed = true;
    await cleared;
  },
};
