import type * as v from 'valibot';
import type { Book } from '#shared/privacy/ledger.ts';

export interface ListKind<T> {
  name: 'identities' | 'partners' | 'log' | 'released' | 'rooms';
  schema: v.GenericSchema<unknown, T>;
  /** What a user should know if an entry is lost. */
  loss: string;
  /** A shorter list that says the same. A storage applies it when it likes. */
  compact?(entries: readonly T[]): T[];
}

/**
 * All that a site keeps across rooms: in IndexedDB for the page, and in files under Node.
 * A list only grows, so several tabs or processes can share it. If one cannot be read or written, its user is told, and
 * the site goes on. Only the ledger fails closed.
 */
export interface Storage {
  ledger: Book;
  /** The oldest first, without any that are damaged. */
  read<T>(kind: ListKind<T>): Promise<T[]>;
  append<T>(kind: ListKind<T>, entry: T): Promise<void>;
  /** Takes a name unless an open tab or a living process has it. Returns what lets go of it. */
  claim(name: string): Promise<(() => void) | undefined>;
}
