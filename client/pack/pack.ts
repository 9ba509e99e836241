// Runs at build time: writes each example as small gzipped CSV files, so that a phone fetches only its own share.
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { seededRandom, shuffled } from '#shared/random.ts';
import { EXAMPLES, LAB_EXAMPLES, type ExampleName } from '../src/examples/examples.ts';
import { cars, penguins, tenDigits, twosAndFours, type ReadJson, type Row } from './sources.ts';
import { stationText, textOf } from './stations.ts';
import { trial } from './trial.ts';

const RECIPE = [
  ...['pack', 'sources', 'hands', 'stations', 'trial'].map((name) => `${name}.ts`),
  '../src/demo/digit.ts',
  '../src/examples/examples.ts',
];

/** By file name: "NAME-3" is a share, and "NAME" the whole. */
export function filesOf(read: ReadJson): Map<string, string> {
  const files = new Map<string, string>();
  const deal = (
    name: ExampleName,
    [header, ...ordered]: Row[],
    write: typeof stationText = (rows) => textOf(rows),
  ): void => {
    // So that any run of rows is a fair sample.
    const rows = shuffled(ordered, seededRandom(1));
    const { shards } = EXAMPLES[name];
    if (LAB_EXAMPLES.includes(name)) files.set(name, textOf([header, ...rows]));
    for (let share = 0; share < shards; share++)
      files.set(
        `${name}-${share}`,
        write([header, ...rows.filter((_, row) => row % shards === share)], share),
      );
  };
  deal('digits', twosAndFours(read));
  deal('penguins', penguins(read));
  deal('stations', penguins(read), stationText);
  deal('cars', cars(read));
  deal('trial', trial());
  const { shares, test } = tenDigits(read, EXAMPLES['ten-digits'].shards);
  shares.forEach((rows, share) => files.set(`ten-digits-${share}`, textOf(rows)));
  return files.set('ten-digits-test', textOf(test));
}

/** Writes them unless they are up to date, and returns the folder. */
export function packExamples(nodeModules: string): string {
  const folder = join(nodeModules, '.cache/p2d2-examples');
  const done = join(folder, 'done');
  const changed = Math.max(...RECIPE.map((name) => statSync(new URL(name, import.meta.url)).mtimeMs));
  if (existsSync(done) && statSync(done).mtimeMs > changed) return folder;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const read: ReadJson = (path) => JSON.parse(readFileSync(join(nodeModules, path), 'utf8'));
  // Not ".gz", which servers take for a transfer encoding.
  for (const [name, text] of filesOf(read)) writeFileSync(join(folder, `${name}.bin`), gzipSync(text));
  writeFileSync(done, '');
  return folder;
}
