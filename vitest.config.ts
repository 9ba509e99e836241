import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { defineConfig } from 'vitest/config';

const FOLDERS = ['shared', 'signaling-server', 'client', 'cli', 'bench', 'scripts'];
const inRoot = (path: string): string => join(import.meta.dirname, path);

const files = FOLDERS.flatMap((folder) =>
  readdirSync(inRoot(folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.test.ts'))
    .map((name) => `${folder}/${name.replaceAll(sep, '/')}`),
);
/** These replace a module, so each gets a process. The others load the source once a core. */
const mocking = files.filter((file) =>
  /\bvi\.(mock|doMock|resetModules)\(/.test(readFileSync(inRoot(file), 'utf8')),
);

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: 'mocking', include: mocking } },
      {
        extends: true,
        test: { name: 'plain', include: [`{${FOLDERS}}/**/*.test.ts`], exclude: mocking, isolate: false },
      },
    ],
    setupFiles: ['shared/testing/restore.ts'],
    tags: [{ name: 'long', description: 'left to npm run test:long', timeout: 300_000 }],
    maxWorkers: '100%',
    // A guard against hangs on slow machines, not a speed target.
    testTimeout: 120_000,
    hookTimeout: 60_000,
  },
});
