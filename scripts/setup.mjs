// Brings a checkout up to date: dependencies, the WebAssembly kernels and, on request, the built client.
// Plain JavaScript with no imports from npm, because it runs before anything is installed. It and p2d2.mjs keep to
// syntax that Node 12 can parse, so that the check is reached.
import './check-node.mjs';
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Runs a command in the project's root. Its output goes to standard error, which keeps results clean. */
export function run(command, args) {
  const shell = command === 'npm' && process.platform === 'win32';
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], shell });
  if (status === 0) return;
  console.error(`Set-up failed at "${command} ${args.join(' ')}". ${error ? error.message : ''}`);
  process.exit(1);
}

function lastChange(path) {
  if (!existsSync(path)) return 0;
  const stats = statSync(path);
  if (!stats.isDirectory()) return stats.mtimeMs;
  return Math.max(0, ...readdirSync(path).map((name) => lastChange(join(path, name))));
}

function isStale(output, inputs) {
  const built = lastChange(join(root, output));
  return inputs.some((input) => lastChange(join(root, input)) > built);
}

export function ensureDependencies() {
  if (!isStale('node_modules/.package-lock.json', ['package-lock.json'])) return;
  // npm hands -g on to the install that prepares a git URL, which then links a clone that it is about to delete.
  if (process.env.npm_config_global === 'true') {
    console.error(
      'npm cannot build p2d2 under -g. Run "npm pack" in a checkout, and install that file with -g.',
    );
    process.exit(1);
  }
  console.error('Installing dependencies…');
  const command = existsSync(join(root, 'node_modules')) ? 'install' : 'ci';
  run('npm', [command, '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
}

/** Each folder has its sources in assembly/. */
export const KERNELS = [
  { folder: 'shared/optim/kernels', entries: ['index', 'classes', 'sparse'], output: 'simd.generated.ts' },
  { folder: 'shared/masking', entries: ['index'], output: 'add.generated.ts' },
];

export function ensureKernels() {
  if (KERNELS.some(({ folder, output }) => isStale(`${folder}/${output}`, [`${folder}/assembly`]))) {
    run(process.execPath, ['scripts/build-kernels.mjs']);
  }
}

export function ensureClient() {
  const inputs = ['client', 'shared', 'vite.config.ts', 'scripts/notices.mjs', 'package-lock.json'];
  if (isStale('dist/client/index.html', inputs)) {
    console.error('Building the page…');
    run(process.execPath, ['node_modules/vite/bin/vite.js', 'build', '--logLevel', 'warn']);
  }
}

/**
 * The path of the command line as a bundle, which starts several times faster than the source. The tests have
 * their own, since one of them rebuilds dist/node while others run.
 */
export function ensureTestedCommand() {
  const inputs = ['cli', 'shared', 'signaling-server', 'scripts', 'package.json', 'package-lock.json'];
  if (isStale('dist/tested/main.js', inputs)) run(process.execPath, ['scripts/bundle.mjs', 'dist/tested']);
  return join(root, 'dist/tested/main.js');
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  ensureDependencies();
  ensureKernels();
}
