// As a script: node --max-old-space-size=256 --import tsx fuzz.ts CHANGES_PER_FILE [SEED]
import { fileURLToPath } from 'node:url';
import { InputError } from '#shared/errors.ts';
import type { Table } from '#shared/data/table.ts';
import { read } from '#shared/data/testing/files.ts';
import { samples } from './samples.ts';

const COUNTS = [
  'ffffffff',
  'ffffff7f',
  '7fffffff',
  '00000080',
  '00000000',
  'ffff',
  '40420f00',
  'feffffff07',
  'ffffffff0f',
];

/** Cuts a file at every `step`-th length and changes it at random. Returns what went wrong. */
export async function fuzz(
  name: string,
  file: Buffer,
  step: number,
  changes: number,
  seed: number,
): Promise<string[]> {
  const { rows } = (await read(file)).table;
  const faults: string[] = [];
  let state = seed;
  const below = (limit: number): number => (state = (state * 48_271) % 2_147_483_647) % limit;
  const attempt = async (what: string, bytes: Buffer, rowByRow = false): Promise<Table | undefined> => {
    try {
      const { table, detected } = await read(bytes, { rowByRow });
      // Without its first bytes it is some other file.
      if (detected.format === 'delimited') return undefined;
      // A transport file need not say how many rows it has.
      if (table.rows !== rows && detected.format !== 'xpt')
        faults.push(`${name}, ${what}: ${table.rows} rows`);
      return table;
    } catch (error) {
      if (!(error instanceof InputError)) faults.push(`${name}, ${what}: ${(error as Error).stack}`);
      return undefined;
    }
  };
  for (let length = below(step); length < file.length; length += step) {
    const table = await attempt(`cut at ${length}`, file.subarray(0, length));
    if (table && table.rows < rows && length % 80 > 0)
      faults.push(`${name}, cut at ${length}: a short table`);
  }
  // Padding is most of some files, and changing it shows little.
  const places = [...file.keys()].filter((at) => file[at] || file[at - 1] || file[at + 1]);
  for (let change = 0; change < changes; change++) {
    const [bytes, at] = [Buffer.from(file), places[below(places.length)]];
    if (change % 3 === 0) bytes[at] ^= 1 << below(8);
    else if (change % 3 === 1) bytes[at] = below(256);
    else bytes.write(COUNTS[below(COUNTS.length)], at, 'hex');
    await attempt(`${bytes.toString('hex', at, at + 5)} at ${at}`, bytes, change % 10 === 0);
  }
  return faults;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [changes, seed = 1] = process.argv.slice(2).map(Number);
  for (const [name, file] of samples()) {
    const faults = await fuzz(name, file, 1, changes, seed);
    console.log(name, `${Math.round(process.resourceUsage().maxRSS / 1024)} MB at most`, faults);
    if (faults.length > 0) process.exitCode = 1;
  }
}
