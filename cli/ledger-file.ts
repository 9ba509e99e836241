import { mkdir, open, readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import * as v from 'valibot';
import { InputError } from '#shared/errors.ts';
import { entrySchema, type Book, type Entry } from '#shared/privacy/ledger.ts';
import { explainFileError } from './files.ts';

const VERSION = 1;
const SHAREABLE = 'Its privacy budget could not be counted.';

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
      `${explained.message} It holds the privacy budget, and --ledger gives it another place.`,
      SHAREABLE,
    );
  };
  const entryOf = (line: string, index: number): Entry[] => {
    if (line.trim() === '') return [];
    const parsed = v.safeParse(
      v.pipe(v.string(), v.parseJson(), v.looseObject({ version: v.number() })),
      line,
    );
    if (parsed.success && parsed.output.version > VERSION)
      throw new InputError(`${path} was written by a later version of p2d2: please update.`, SHAREABLE);
    const entry = v.safeParse(entrySchema, parsed.output);
    if (parsed.success && entry.success) return [entry.output];
    throw new InputError(
      `${path}, line ${index + 1} is damaged, so the privacy budget cannot be counted. Mend or remove the line.`,
      SHAREABLE,
    );
  };
  return {
    async read() {
      const text = await readFile(path, 'utf8').catch((error: NodeJS.ErrnoException) =>
        error.code === 'ENOENT' ? '' : fail(error, 'read'),
      );
      return text.split('\n').flatMap(entryOf);
    },
    async append(entry) {
      try {
        await mkdir(dirname(path), { recursive: true, mode: 0o700 });
        const file = await open(path, 'a', 0o600);
        try {
          // The first line break parts it from a last line that an editor left open.
          await file.write(`\n${JSON.stringify({ version: VERSION, time: new Date(), ...entry })}`);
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
