import { svelte } from '@sveltejs/vite-plugin-svelte';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { defineConfig, type Plugin } from 'vite';
import { packExamples } from './client/pack-examples.ts';

const inRoot = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** The server sends these to a browser that accepts gzip. */
const gzipAssets = (): Plugin => ({
  name: 'gzip-assets',
  writeBundle({ dir = '' }, bundle) {
    for (const name of Object.keys(bundle).filter((file) => /\.(js|css)$/.test(file))) {
      writeFileSync(join(dir, `${name}.gz`), gzipSync(readFileSync(join(dir, name)), { level: 9 }));
    }
  },
});

export default defineConfig({
  root: inRoot('client'),
  // Relative addresses let a reverse proxy serve the page under any path.
  base: './',
  plugins: [svelte({ configFile: inRoot('svelte.config.js') }), gzipAssets()],
  resolve: { alias: { '@examples': packExamples(inRoot('node_modules')) } },
  // A dependency that is found late, in a lazy page or a worker, would make the development server reload the page.
  optimizeDeps: { entries: ['src/**/*.{ts,svelte}', '!**/*.test.ts'] },
  worker: { format: 'es' },
  // No asset is inlined, since the content security policy allows files of this origin only.
  build: {
    outDir: inRoot('dist/client'),
    emptyOutDir: true,
    assetsInlineLimit: 0,
    // A worker holds the whole agent, and loads after the page has appeared.
    chunkSizeWarningLimit: 700,
    rolldownOptions: { checks: { pluginTimings: false } },
  },
});
