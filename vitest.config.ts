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
const textOf = (file: string): string => readFileSync(inRoot(file), 'utf8');
/** To load a file only to skip all its tests takes seconds. */
const wanted = files.filter((file) => !process.env.P2D2_ONLY_LONG || textOf(file).includes("tags: ['long']"));
/** These replace a module, so each gets a process. The others load the source once a core. */
const mocking = wanted.filter((file) => /\bvi\.(mock|doMock|resetModules)\(/.test(textOf(file)));

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: 'mocking', include: mocking } },
      {
        extends: true,
        test: { name: 'plain', include: wanted, exclude: mocking, isolate: false },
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
