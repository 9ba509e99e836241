// A site's lists as files beside its ledger, a line of JSON for each entry. They are appended to, with no lock.
import { rmSync } from 'node:fs';
import { appendFile, mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import * as v from 'valibot';
import { messageOf } from '#shared/errors.ts';
import type { Book } from '#shared/privacy/ledger.ts';
import type { ListKind, Storage } from '#shared/site/storage.ts';
import { explainFileError } from './files.ts';
import { defaultLedgerPath, ledgerFile } from './ledger-file.ts';

const VERSION = 1;
/** Below this a file is never written anew, which could lose what another process appends meanwhile. */
const COMPACTED_FROM = 4 * 2 ** 20;

const versionedSchema = v.pipe(v.string(), v.parseJson(), v.looseObject({ version: v.literal(VERSION) }));
const lineOf = (entry: unknown): string => JSON.stringify({ version: VERSION, ...Object(entry) });
const lengthOf = (lines: readonly string[]): number => lines.reduce((sum, { length }) => sum + length, 0);
const codeOf = (error: unknown): unknown => Object(error).code;

function isAlive(pid: number): boolean {
  try {
    return !(pid > 0) || process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}

export class FileStorage implements Storage {
  readonly ledger: Book;
  #written = Promise.resolve();

  constructor(
    private readonly warn: (message: string) => void,
    private readonly path = defaultLedgerPath(),
  ) {
    this.ledger = ledgerFile(path);
  }

  async read<T>(kind: ListKind<T>): Promise<T[]> {
    await this.#written;
    const lines = await this.#lines(kind).catch((error: unknown) => this.#report(kind, error, 'read'));
    return this.#parse(kind, lines ?? []);
  }

  append<T>(kind: ListKind<T>, entry: T): Promise<void> {
    return (this.#written = this.#written.then(() =>
      this.#add(kind, entry).catch((error: unknown) => this.#report(kind, error, 'write')),
    ));
  }

  /** Resolves once all that it was given is written. */
  flush(): Promise<void> {
    return this.#written;
  }

  async claim(name: string): Promise<(() => void) | undefined> {
    const path = join(`${this.path}.claims`, name);
    try {
      await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    } catch {
      // Nothing can be kept here, so no other process has this identity either.
      return () => {};
    }
    try {
      await writeFile(path, String(process.pid), { flag: 'wx' });
      return () => rmSync(path, { force: true });
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') return () => {};
      if (isAlive(Number(await readFile(path, 'utf8').catch(() => '')))) return undefined;
      return rm(path, { force: true }).then(
        () => this.claim(name),
        () => undefined,
      );
    }
  }

  async #add<T>(kind: ListKind<T>, entry: T): Promise<void> {
    const [path, lines, line] = [this.#pathOf(kind), await this.#lines(kind), lineOf(entry)];
    if (lines.at(-1) === line) return;
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    await appendFile(path, `\n${line}`, { mode: 0o600 });
    if (!kind.compact || lengthOf(lines) < COMPACTED_FROM) return;
    const known = this.#parse(kind, lines);
    const kept = kind.compact([...known, entry]).map(lineOf);
    // What this version cannot read is not its to drop.
    if (known.length < lines.length || 2 * lengthOf(kept) > lengthOf(lines)) return;
    await writeFile(`${path}.${process.pid}`, kept.join('\n'), { mode: 0o600 });
    await rename(`${path}.${process.pid}`, path);
  }

  #pathOf({ name }: Pick<ListKind<unknown>, 'name'>): string {
    return `${this.path}.${name}`;
  }

  async #lines<T>(kind: ListKind<T>): Promise<string[]> {
    const text = await readFile(this.#pathOf(kind), 'utf8').catch((error: unknown) =>
      codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR' ? '' : Promise.reject(error),
    );
    return text.split('\n').filter((line) => line.trim() !== '');
  }

  #parse<T>(kind: ListKind<T>, lines: readonly string[]): T[] {
    return lines.flatMap((line) => {
      const versioned = v.safeParse(versionedSchema, line);
      const entry = v.safeParse(kind.schema, versioned.output);
      if (versioned.success && entry.success) return [entry.output];
      this.warn(`${this.#pathOf(kind)} has a line that is damaged, or of a later version. ${kind.loss}`);
      return [];
    });
  }

  #report<T>(kind: ListKind<T>, error: unknown, verb: string): undefined {
    this.warn(`${messageOf(explainFileError(this.#pathOf(kind), error, verb))} ${kind.loss}`);
    return undefined;
  }
}
