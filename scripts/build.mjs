// Builds what the package ships: the page, the command line and API as bundles, and the API's types.
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundleInto } from './bundle.mjs';
import { NOTICES, withNotices } from './notices.mjs';
import { ensureClient, ensureDependencies, ensureKernels, root, run } from './setup.mjs';

ensureDependencies();
ensureKernels();
ensureClient();

const bundled = await bundleInto('dist/node');
chmodSync(join(root, 'dist/node/main.js'), 0o755);

const notices = join(root, 'dist/client', NOTICES);
writeFileSync(notices, withNotices(bundled, readFileSync(notices, 'utf8')));

rmSync(join(root, 'dist/types'), { recursive: true, force: true });
run(process.execPath, ['node_modules/typescript/bin/tsc', '--project', 'cli/tsconfig.api.json']);
// The declarations name one another as the source does, which the package does not ship.
const imports = {
  '#ciphers': './shared/masking/ciphers.d.ts',
  '#shared/*.ts': './shared/*.d.ts',
  '#server/*.ts': './signaling-server/*.d.ts',
};
writeFileSync(join(root, 'dist/types/package.json'), JSON.stringify({ type: 'module', imports }));
