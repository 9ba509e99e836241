import type { Spend } from '#shared/privacy/accountant.ts';
import { DEFAULT_BUDGET, runOf, type Book, type Entry } from '#shared/privacy/ledger.ts';
import { store } from './store.svelte.ts';

const KEY = 'ledger';
/** What this page wrote, for where storage is refused. */
const own: Entry[] = [];

/** The first release kept a list of spends for each file's hash. They all count toward the default budget. */
async function earlierRuns(): Promise<Entry[]> {
  return (await store.readAll<Spend[]>('spent ')).flatMap(([key, spends]) =>
    spends.map((spend, index) => ({ id: `${key} ${index}`, budget: DEFAULT_BUDGET, run: runOf(spend) })),
  );
}

/** The privacy budgets and standing limits of this browser, for every tab and room. */
export const book: Book = {
  async read() {
    const [earlier, stored = []] = await Promise.all([earlierRuns(), store.read<Entry[]>(KEY)]);
    const ids = new Set(stored.map(({ id }) => id));
    return [...earlier, ...stored, ...own.filter(({ id }) => !ids.has(id))];
  },
  async append(entries) {
    own.push(...entries);
    await store.append(KEY, ...entries);
  },
};
