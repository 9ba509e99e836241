import { svelte } from '@sveltejs/vite-plugin-svelte';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { defineConfig, type Plugin } from 'vite';
import { packFont } from './client/pack/font.ts';
import { packExamples } from './client/pack/pack.ts';
import { NOTICES, withNotices } from './scripts/notices.mjs';

const inRoot = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** The best Brotli takes seconds on a worker's code, which no first load waits for. */
const qualityFor = (bytes: number): number => (bytes < 200_000 ? 11 : 7);

/** The server sends these to a browser that accepts them. Over plain http, that is gzip alone. */
const packAssets = (): Plugin => ({
  name: 'pack-assets',
  writeBundle({ dir = '' }, bundle) {
    for (const name of Object.keys(bundle).filter((file) => /\.(js|css)$/.test(file))) {
      const code = readFileSync(join(dir, name));
      const params = { [constants.BROTLI_PARAM_QUALITY]: qualityFor(code.length) };
      writeFileSync(join(dir, `${name}.gz`), gzipSync(code, { level: 9 }));
      writeFileSync(join(dir, `${name}.br`), brotliCompressSync(code, { params }));
    }
  },
});

/** The sources of the page and of its workers, which are bundled first. */
const bundled: string[] = [];

const listSources = (): Plugin => ({
  name: 'list-sources',
  generateBundle(_, bundle) {
    for (const output of Object.values(bundle)) {
      if (output.type === 'chunk') bundled.push(...output.moduleIds);
      else bundled.push(...output.originalFileNames.map((file) => resolve(inRoot('client'), file)));
    }
  },
});

const writeNotices = (): Plugin => ({
  name: 'write-notices',
  writeBundle: ({ dir = '' }) => writeFileSync(join(dir, NOTICES), withNotices(bundled)),
});

/** The page's own thread reads the families but fits nothing, so the plain kernels do. Workers are bundled apart. */
const withoutSimd = (): Plugin => ({
  name: 'without-simd',
  apply: 'build',
  transform: (code, id) =>
    id.endsWith('/kernels/index.ts')
      ? code.replace(/import .*simd\.ts.;/, 'const SimdRows = { allocate() {} };')
      : null,
});

/** A worker's entry, and the readers that load only when a file needs them. */
const APART_FROM_CORE = /\.worker\.ts$|[\\/](statistical|hyparquet|fzstd)[\\/]/;

/** The licences stand once, in the notices. */
const comments = false;
const checks = { pluginTimings: false };

export default defineConfig({
  root: inRoot('client'),
  // Relative addresses let a reverse proxy serve the page under any path.
  base: './',
  plugins: [
    svelte({ configFile: inRoot('svelte.config.js') }),
    withoutSimd(),
    packAssets(),
    listSources(),
    writeNotices(),
  ],
  resolve: {
    alias: {
      '@examples': packExamples(inRoot('node_modules')),
      '@headings': await packFont(inRoot('node_modules')),
    },
  },
  // A dependency that is found late, in a lazy page or a worker, would make the development server reload the page.
  optimizeDeps: { entries: ['src/**/*.{ts,svelte}', '!**/*.test.ts'] },
  worker: {
    format: 'es',
    plugins: () => [listSources()],
    rolldownOptions: {
      checks,
      output: {
        // A lazy chunk must not import from the entry, which WebKit would evaluate a second time. So all
        // that it could share stands in one chunk beside the entry.
        codeSplitting: { groups: [{ name: 'core', test: (id) => !APART_FROM_CORE.test(id) }] },
        chunkFileNames: 'assets/[name].worker-[hash].js',
        comments,
      },
    },
  },
  // No asset is inlined, since the content security policy allows files of this origin only.
  build: {
    // The oldest browsers that work. public/guard.js turns older ones away.
    target: ['safari16.4', 'ios16.4', 'chrome111', 'edge111', 'firefox115'],
    outDir: inRoot('dist/client'),
    emptyOutDir: true,
    assetsInlineLimit: 0,
    // A worker holds the whole agent, and loads after the page has appeared.
    chunkSizeWarningLimit: 700,
    rolldownOptions: { checks, output: { comments } },
  },
});
