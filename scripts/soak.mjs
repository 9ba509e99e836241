// Plays the fault simulation on many seeds, on every core.
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { ensureDependencies, ensureKernels, root } from './setup.mjs';

const REPORT_EVERY = 1_000;

const [count, first = 0, ...rest] = process.argv.slice(2).map(Number);
const isSeed = (value) => Number.isInteger(value) && value >= 0 && value < 2 ** 30;
if (!isSeed(count) || count === 0 || !isSeed(first) || rest.length > 0) {
  console.error('Usage: npm run soak -- SEEDS [FIRST_SEED], both whole numbers, such as 1000 or 1 4711.');
  process.exit(2);
}

ensureDependencies();
ensureKernels();
const { build } = await import('esbuild');
const outfile = join(root, 'node_modules/.cache/p2d2/soak.mjs');
await build({
  entryPoints: [join(root, 'signaling-server/testing/soak.ts')],
  outfile,
  bundle: true,
  format: 'esm',
  platform: 'node',
  banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
});

const next = new Int32Array(new SharedArrayBuffer(4)).fill(first);
const startedAt = performance.now();
let [played, failed] = [0, 0];

function note(failure) {
  played += 1;
  if (failure) console.log(`${failure}\n`);
  if (failure) failed += 1;
  if (played % REPORT_EVERY > 0 && played < count) return;
  const rate = (1e3 * played) / (performance.now() - startedAt);
  console.log(`${played} of ${count} seeds from ${first}: ${failed} failed, ${rate.toFixed(1)} a second.`);
}

const options = {
  workerData: { next, end: first + count },
  resourceLimits: { maxYoungGenerationSizeMb: 128 },
};
const threads = Array.from({ length: Math.min(count, availableParallelism()) }, () =>
  once(new Worker(outfile, options).on('message', note), 'exit'),
);
await Promise.all(threads);
process.exit(failed > 0 || played < count ? 1 : 0);
