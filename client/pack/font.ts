// Runs at build time: cuts the headings' font down to the letters that nearly every page needs.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import subsetFont from 'subset-font';

const WHOLE = '@fontsource/newsreader/files/newsreader-latin-500-normal.woff2';
/** As the `unicode-range` in tokens.css has them. */
const LETTERS = `${String.fromCharCode(...Array.from({ length: 95 }, (_, at) => 0x20 + at))}–’“”…`;

/** Returns the file. */
export async function packFont(nodeModules: string): Promise<string> {
  const folder = join(nodeModules, '.cache');
  const file = join(folder, 'newsreader-ascii.woff2');
  mkdirSync(folder, { recursive: true });
  const whole = readFileSync(join(nodeModules, WHOLE));
  writeFileSync(file, await subsetFont(whole, LETTERS, { targetFormat: 'woff2' }));
  return file;
}
