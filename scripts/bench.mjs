// Sets up, then runs the benchmark in a network namespace of its own, where one can be made.
import { installedChromium, runIsolated } from './browser.mjs';
import { ensureClient, ensureDependencies, ensureKernels } from './setup.mjs';

ensureDependencies();
ensureKernels();
ensureClient();
process.exit(
  runIsolated(['--import', 'tsx', 'bench/main.ts', ...process.argv.slice(2)], await installedChromium()),
);
