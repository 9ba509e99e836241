export type PageName = 'home' | 'room' | 'lab' | 'predict';

function pageOf(hash: string): PageName {
  const name = /^#\/?([a-z]*)/.exec(hash)?.[1];
  if (name === 'lab' || name === 'predict') return name;
  // Anything else may be an invitation, whole or cut short: the room page says which.
  return hash.replace(/^#\/?/, '') === '' ? 'home' : 'room';
}

let hash = $state(location.hash);
addEventListener('hashchange', () => (hash = location.hash));

/** Routes live in the fragment, like a room's secret, so the server sees neither. */
export const route = {
  get hash(): string {
    return hash;
  },
  get page(): PageName {
    return pageOf(hash);
  },
  /** Unlike setting `location.hash`, this takes effect at once. */
  go(to: string): void {
    history.pushState(null, '', to);
    hash = location.hash;
  },
  replace(to: string): void {
    history.replaceState(null, '', to);
    hash = location.hash;
  },
};
