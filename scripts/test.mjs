// Sets up, then runs tests: by default the short ones, with "long" all the others, with "e2e ARGS…" Playwright alone.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { ensureChromium, runIsolated } from './browser.mjs';
import { ensureClient, ensureDependencies, ensureKernels, ensureTestedCommand, root } from './setup.mjs';

const [part, ...args] = process.argv.slice(2);
ensureDependencies();
ensureKernels();
ensureTestedCommand();
if (part) ensureClient();
const chromium = await ensureChromium();

async function unitTestsPass(tags, env) {
  const vitest = spawn(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', '--tagsFilter', tags], {
    cwd: root,
    stdio: 'inherit',
    env: { ...process.env, ...env },
  });
  return (await once(vitest, 'exit'))[0] === 0;
}

function browserTestsPass(...options) {
  if (chromium)
    return (
      runIsolated(['node_modules/@playwright/test/cli.js', 'test', '-c', 'e2e', ...options], chromium) === 0
    );
  console.error('The browser tests need Chromium or Chrome. Install one, or put its path in P2D2_CHROMIUM.');
  return false;
}

/** Each test waits much. */
const TWO_AT_A_TIME = ['--workers', '2', '--fully-parallel'];

async function shortTestsPass() {
  const unit = unitTestsPass('!long');
  // Only the browsers need the page, so it is built meanwhile.
  ensureClient();
  return (await unit) && browserTestsPass('--grep', '@journey', ...TWO_AT_A_TIME);
}

/** The tests that change the network would disturb any other in a browser. They mostly wait, so Vitest runs meanwhile. */
async function longTestsPass() {
  const alone = new Promise((resolve) =>
    execFile(
      process.execPath,
      ['scripts/test.mjs', 'e2e', '--grep', '@alone'],
      { cwd: root },
      (error, ...output) => resolve({ passed: !error, output: output.join('') }),
    ),
  );
  const unitPassed = await unitTestsPass('long', { P2D2_ONLY_LONG: '1' });
  const { passed, output } = await alone;
  console.log(output);
  return unitPassed && passed && browserTestsPass('--grep-invert', '@alone|@journey', ...TWO_AT_A_TIME);
}

const passed = await (part === 'e2e'
  ? browserTestsPass(...args)
  : part === 'long'
    ? longTestsPass()
    : shortTestsPass());
process.exitCode = passed ? 0 : 1;
