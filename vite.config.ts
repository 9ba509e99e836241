import { svelte } from '@sveltejs/vite-plugin-svelte';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';
import { packExamples } from './client/pack-examples.ts';

const inRoot = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  root: inRoot('client'),
  // Relative addresses let a reverse proxy serve the page under any path.
  base: './',
  plugins: [svelte({ configFile: inRoot('svelte.config.js') })],
  resolve: { alias: { '@examples': packExamples(inRoot('node_modules')) } },
  worker: { format: 'es' },
  // No asset is inlined, since the content security policy allows files of this origin only.
  build: { outDir: inRoot('dist/client'), emptyOutDir: true, assetsInlineLimit: 0 },
});
