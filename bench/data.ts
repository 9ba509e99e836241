import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readPath } from '#cli/read.ts';
import type { ReadOptions } from '#shared/data/read.ts';
import type { Table } from '#shared/data/table.ts';
import { Skipped } from './section.ts';

/** Reads a file of the data folder, or skips the section. */
export async function readData(
  folder: string | undefined,
  file: string,
  options?: ReadOptions,
): Promise<Table> {
  if (folder === undefined) throw new Skipped('it needs real data: give its folder with `--data`.');
  if (!existsSync(join(folder, file))) throw new Skipped(`the data folder has no \`${file}\`.`);
  return (await readPath(join(folder, file), options)).table;
}
