import { mkdir, open, readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { InputError } from '#shared/errors.ts';
import { lineOf, parseLedger, UNREADABLE_LEDGER } from '#shared/privacy/ledger-lines.ts';
import type { Book } from '#shared/privacy/ledger.ts';
import { explainFileError } from './files.ts';

export function defaultLedgerPath({
  env,
  platform,
}: Pick<NodeJS.Process, 'env' | 'platform'> = process): string {
  const state =
    env.XDG_STATE_HOME || (platform === 'win32' && env.LOCALAPPDATA) || join(homedir(), '.local', 'state');
  return env.P2D2_LEDGER || join(state, 'p2d2', 'ledger.jsonl');
}

/** A line of JSON for each entry. Each is one appending write, so processes need no lock, and can leave none behind. */
export function ledgerFile(path: string): Book {
  const fail = (error: unknown, verb: string): never => {
    const explained = explainFileError(path, error, verb);
    if (!(explained instanceof InputError)) throw explained;
    throw new InputError(
      `${explained.message} It holds the site’s limits and privacy budget, and --ledger gives it another place.`,
      UNREADABLE_LEDGER,
    );
  };
  return {
    async read() {
      const text = await readFile(path, 'utf8').catch((error: NodeJS.ErrnoException) =>
        error.code === 'ENOENT' || error.code === 'ENOTDIR' ? '' : fail(error, 'read'),
      );
      return parseLedger(text, path);
    },
    async append(entries) {
      try {
        await mkdir(dirname(path), { recursive: true, mode: 0o700 });
        const file = await open(path, 'a', 0o600);
        try {
          // The first line break parts it from a last line that an editor left open.
          await file.write(entries.map((entry) => `\n${lineOf(entry)}`).join(''));
          await file.sync();
        } finally {
          await file.close();
        }
      } catch (error) {
        fail(error, 'write');
      }
    },
  };
}
