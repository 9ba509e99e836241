// Builds what the package ships: the page, the command line and API as bundles, and the API's types.
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NOTICES, withNotices } from './notices.mjs';
import { ensureClient, ensureDependencies, ensureKernels, root, run } from './setup.mjs';

ensureDependencies();
ensureKernels();
ensureClient();

const { dependencies, optionalDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
for (const folder of ['dist/node', 'dist/types'])
  rmSync(join(root, folder), { recursive: true, force: true });

const { build } = await import('esbuild');
const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: { main: 'scripts/bin.mjs', api: 'cli/api.ts', 'agent-thread': 'cli/agent-thread.ts' },
  outdir: 'dist/node',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // The few functions taken from development dependencies are bundled, which spares users their many packages.
  external: Object.keys({ ...dependencies, ...optionalDependencies }),
  // They are CommonJS, and require Node's own modules.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  legalComments: 'none',
  metafile: true,
  logLevel: 'warning',
});
chmodSync(join(root, 'dist/node/main.js'), 0o755);

const notices = join(root, 'dist/client', NOTICES);
const bundled = Object.keys(metafile.inputs).map((file) => join(root, file));
writeFileSync(notices, withNotices(bundled, readFileSync(notices, 'utf8')));

run(process.execPath, ['node_modules/typescript/bin/tsc', '--project', 'cli/tsconfig.api.json']);
// The declarations name one another as the source does, which the package does not ship.
const imports = {
  '#ciphers': './shared/masking/ciphers.d.ts',
  '#shared/*.ts': './shared/*.d.ts',
  '#server/*.ts': './signaling-server/*.d.ts',
};
writeFileSync(join(root, 'dist/types/package.json'), JSON.stringify({ type: 'module', imports }));
