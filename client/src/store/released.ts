import { withReleased, type ReleasedRows } from '#shared/release/row-sets.ts';
import { store } from './store.svelte.ts';

const KEY = 'released rows';
/** What this page released, for where storage is refused. */
let own: ReleasedRows[] = [];

/** The sets of rows that runs in this browser have summed over, in every tab and room. */
export const releasedRows = {
  read: async (): Promise<ReleasedRows[]> =>
    own.reduce(withReleased, (await store.read<ReleasedRows[]>(KEY)) ?? []),

  async add(rows: ReleasedRows): Promise<void> {
    own = withReleased(own, rows);
    await store.revise<ReleasedRows>(KEY, (list) => withReleased(list, rows));
  },
};
