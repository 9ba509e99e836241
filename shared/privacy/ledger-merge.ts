import { limitIn, newEntry, standingIn, DEFAULT_BUDGET, type Entry } from './ledger.ts';
import { stricter } from './standing.ts';

const differ = (one: unknown, other: unknown): boolean => JSON.stringify(one) !== JSON.stringify(other);

/** What to append to a ledger so that it holds a loaded one too. That undoes no run, and loosens no limit. */
export function additionsTo(held: readonly Entry[], loaded: readonly Entry[]): Entry[] {
  const [ids, files] = [new Set(held.map(({ id }) => id)), new Set(held.map(({ file }) => file))];
  const fresh = [...new Map(loaded.map((entry) => [entry.id, entry])).values()]
    .filter(({ id, cancels }) => !ids.has(id) && !(cancels !== undefined && ids.has(cancels)))
    // A file stays with the budget that it has here.
    .map((entry) => (files.has(entry.file) ? { ...entry, file: undefined } : entry));
  const merged = [...held, ...fresh];

  // The last limit counts, and the loaded ones come last whatever their age.
  const restored = [...new Set(held.map(({ budget }) => budget))].flatMap((budget) => {
    const [own, last] = [limitIn(held, budget), limitIn(merged, budget)];
    if (!own) return [];
    const { epsilon, delta } = last ?? own;
    const limit = { epsilon: Math.min(own.epsilon, epsilon), delta: Math.min(own.delta, delta) };
    return differ(limit, last) ? newEntry({ budget, limit }) : [];
  });
  const standing = stricter(standingIn(held), standingIn(merged));
  if (differ(standing, standingIn(merged))) restored.push(newEntry({ budget: DEFAULT_BUDGET, standing }));
  return [...fresh, ...restored];
}
