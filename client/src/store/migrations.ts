import { placeWithPlan } from './place-with-plan.ts';

/** The nth turns a value of version n into one of version n + 1. Add one when a stored shape changes. */
export const MIGRATIONS: ((value: unknown, key: string) => unknown)[] = [
  // Version 2 may hold a file as bytes, and still takes a File.
  (value) => value,
  // Version 3 may hold standing limits in the ledger, which version 2 would pass over.
  (value) => value,
  // Version 4 holds a plan where version 3 held a study.
  (value, key) => (key.startsWith('place ') ? placeWithPlan(value as never) : value),
];
