import type { Spend } from './accountant.ts';

/** What a file's runs have spent together. Sums are a safe bound, however each run was chosen. */
export function totalSpent(spends: readonly Spend[]): Spend {
  const total = (part: keyof Spend): number => spends.reduce((sum, spend) => sum + spend[part], 0);
  return { epsilon: total('epsilon'), delta: total('delta') };
}
