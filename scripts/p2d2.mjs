// The command line of a checkout: sets up what is missing, then runs the TypeScript source.
import { ensureClient, ensureDependencies, ensureKernels } from './setup.mjs';

ensureDependencies();
ensureKernels();
if (process.argv[2] === 'serve') ensureClient();

// npm starts scripts in the project's root; file names are meant from where the user stands.
if (process.env.INIT_CWD && process.env.npm_lifecycle_event === 'p2d2') process.chdir(process.env.INIT_CWD);

import('tsx/esm/api').then(({ register }) => {
  register();
  return import('../cli/main.ts');
});
