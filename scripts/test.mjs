// Sets up, then runs the unit tests and the browser tests. "e2e ARGS…" runs Playwright alone.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { ensureChromium, runIsolated } from './browser.mjs';
import { ensureClient, ensureDependencies, ensureKernels, ensureTestedCommand, root } from './setup.mjs';

const [part, ...args] = process.argv.slice(2);
ensureDependencies();
ensureKernels();
ensureClient();
ensureTestedCommand();
const chromium = await ensureChromium();

async function unitTestsPass() {
  const vitest = spawn(process.execPath, ['node_modules/vitest/vitest.mjs', 'run'], {
    cwd: root,
    stdio: 'inherit',
  });
  return (await once(vitest, 'exit'))[0] === 0;
}

/** The tests that change the network would disturb any other in a browser. They mostly wait, so Vitest runs meanwhile. */
const runAlone = () =>
  new Promise((resolve) =>
    execFile(
      process.execPath,
      ['scripts/test.mjs', 'e2e', '--grep', '@alone'],
      { cwd: root },
      (error, ...output) => resolve({ passed: !error, output: output.join('') }),
    ),
  );

const playwright = (...options) =>
  runIsolated(['node_modules/@playwright/test/cli.js', 'test', '-c', 'e2e', ...options], chromium);
const isPartial = args.length > 0;

const [unitPassed, alone] = await Promise.all([
  part === 'e2e' || unitTestsPass(),
  chromium && !isPartial && runAlone(),
]);
if (alone) console.log(alone.output);
if (!chromium) {
  console.error('The browser tests need Chromium or Chrome. Install one, or put its path in P2D2_CHROMIUM.');
  process.exitCode = 1;
} else if (!unitPassed || (alone && !alone.passed)) {
  process.exitCode = 1;
} else if (isPartial) {
  process.exitCode = playwright(...args);
} else {
  // Two at a time, since each waits much.
  process.exitCode = playwright('--grep-invert', '@alone', '--workers', '2', '--fully-parallel');
}
