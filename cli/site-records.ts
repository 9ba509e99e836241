import { acquaintancesIn, markVerified, type Acquaintance } from '#shared/site/acquaintances.ts';
import {
  identitiesIn,
  identityFile,
  loadIdentity,
  ownFingerprint,
  preferredIdentity,
} from '#shared/site/identities.ts';
import { logIn, type LogEntry } from '#shared/site/log.ts';
import { InputError } from '#shared/errors.ts';
import { FileStorage } from './file-storage.ts';
import { onceEach } from './terminal.ts';

export interface SiteRecords {
  /** The first is used unless a name picks another. It is made if there is none. */
  identities(): Promise<{ name: string; fingerprint: string }[]>;
  /** The text of a file that holds its secret key. */
  saveIdentity(name?: string): Promise<string>;
  loadIdentity(text: string, file?: string): Promise<void>;
  partners(): Promise<Acquaintance[]>;
  markVerified(fingerprint: string, isVerified?: boolean): Promise<void>;
  /** A dated entry for each epoch that it took part in. */
  log(): Promise<LogEntry[]>;
}

/** What `join` and `host` keep beside a ledger. */
export function siteRecords(
  options: { ledger?: string; onNotice?(message: string): void } = {},
): SiteRecords {
  const storage = new FileStorage(onceEach(options.onNotice), options.ledger);
  return {
    async identities() {
      await preferredIdentity(storage);
      return (await identitiesIn(storage)).map((each) => ({
        name: each.name,
        fingerprint: ownFingerprint(each),
      }));
    },
    async saveIdentity(name) {
      const identity =
        name === undefined
          ? await preferredIdentity(storage)
          : (await identitiesIn(storage)).find((each) => each.name === name);
      if (!identity) throw new InputError(`No identity here is named ${JSON.stringify(name)}.`);
      return identityFile(identity);
    },
    loadIdentity: async (text, file = 'The text') => void (await loadIdentity(storage, text, file)),
    partners: () => acquaintancesIn(storage),
    markVerified: (fingerprint, isVerified = true) => markVerified(storage, fingerprint, isVerified),
    log: () => logIn(storage),
  };
}
