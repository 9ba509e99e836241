// Bundles the command line and the API for Node. As a script, it takes the folder to write.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { root } from './setup.mjs';

/** The folder must be beside dist/client, where `serve` looks for the page. Returns the sources. */
export async function bundleInto(outdir) {
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  rmSync(join(root, outdir), { recursive: true, force: true });
  const { build } = await import('esbuild');
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: { main: 'scripts/bin.mjs', api: 'cli/api.ts', 'agent-thread': 'cli/agent-thread.ts' },
    outdir,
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
  return Object.keys(metafile.inputs).map((file) => join(root, file));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await bundleInto(process.argv[2]);
