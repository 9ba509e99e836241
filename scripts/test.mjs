// Sets up, then runs the unit tests and the browser tests. "e2e ARGS…" runs Playwright alone.
import { spawnSync } from 'node:child_process';
import { ensureChromium, runIsolated } from './browser.mjs';
import { ensureClient, ensureDependencies, ensureKernels, root } from './setup.mjs';

const [part, ...args] = process.argv.slice(2);
ensureDependencies();
ensureKernels();
ensureClient();

if (part !== 'e2e') {
  const vitest = ['node_modules/vitest/vitest.mjs', 'run'];
  if (spawnSync(process.execPath, vitest, { cwd: root, stdio: 'inherit' }).status !== 0) process.exit(1);
}

const chromium = await ensureChromium();
if (!chromium) {
  console.error('The browser tests need Chromium or Chrome. Install one, or put its path in P2D2_CHROMIUM.');
  process.exit(1);
}
const playwright = (...options) =>
  runIsolated(['node_modules/@playwright/test/cli.js', 'test', '-c', 'e2e', ...options], chromium);
if (args.length > 0) process.exit(playwright(...args));
// Two at a time, since each waits much. Those that change the network would disturb any other.
process.exit(
  playwright('--grep', '@alone') ||
    playwright('--grep-invert', '@alone', '--workers', '2', '--fully-parallel'),
);
