import { appendFile, mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import * as v from 'valibot';
import { messageOf } from '#shared/errors.ts';
import { releasedRowsSchema, withReleased, type ReleasedRows } from '#shared/release/row-sets.ts';
import { explainFileError } from './files.ts';

const VERSION = 1;
/** Twice what `withReleased` keeps. */
const MOST_CHARACTERS = 64 * 2 ** 20;
const LOSS = 'A row by which two runs differ may then go unnoticed.';

const lineSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({ version: v.literal(VERSION), ...releasedRowsSchema.entries }),
);

const lineOf = ({ mark, sets }: ReleasedRows): string => JSON.stringify({ version: VERSION, mark, sets });

/** The sets of rows that earlier runs summed over, a line for each run. Like the ledger it is appended to, with no lock. */
export class ReleasedFile {
  constructor(
    private readonly path: string,
    private readonly warn: (message: string) => void,
  ) {}

  async read(): Promise<ReleasedRows[]> {
    const lines = await this.#lines().catch((error: unknown) => this.#report(error, 'read'));
    return this.#parse(lines ?? []);
  }

  async add(rows: ReleasedRows): Promise<void> {
    const { path } = this;
    try {
      const [lines, line] = [await this.#lines(), lineOf(rows)];
      if (lines.at(-1) === line) return;
      await mkdir(dirname(path), { recursive: true, mode: 0o700 });
      await appendFile(path, `\n${line}`, { mode: 0o600 });
      if (lines.reduce((sum, { length }) => sum + length, 0) < MOST_CHARACTERS) return;
      const known = this.#parse(lines);
      // What this version cannot read is not its to drop.
      if (known.length < lines.length) return;
      const kept = [...known, rows].reduce<ReleasedRows[]>(withReleased, []);
      await writeFile(`${path}.${process.pid}`, kept.map(lineOf).join('\n'), { mode: 0o600 });
      await rename(`${path}.${process.pid}`, path);
    } catch (error) {
      this.#report(error, 'write');
    }
  }

  async #lines(): Promise<string[]> {
    const text = await readFile(this.path, 'utf8').catch((error: NodeJS.ErrnoException) =>
      error.code === 'ENOENT' || error.code === 'ENOTDIR' ? '' : Promise.reject(error),
    );
    return text.split('\n').filter((line) => line.trim() !== '');
  }

  #parse(lines: readonly string[]): ReleasedRows[] {
    return lines.flatMap((line) => {
      const { success, output } = v.safeParse(lineSchema, line);
      if (!success) this.warn(`${this.path} has a line that is damaged, or of a later version. ${LOSS}`);
      return success ? output : [];
    });
  }

  #report(error: unknown, verb: string): undefined {
    const words = messageOf(explainFileError(this.path, error, verb));
    this.warn(`${words} It holds the sets of rows that this site has released. ${LOSS}`);
    return undefined;
  }
}
