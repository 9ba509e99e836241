import js from '@eslint/js';
import svelte from 'eslint-plugin-svelte';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const TESTS = ['**/*.test.ts', '**/testing/**', 'e2e/**'];
const APPS = ['client', 'cli', 'signaling-server', 'bench', 'e2e'];

/** Each folder of `shared`, with the folders that it may import. */
const LAYERS = {
  optim: [],
  graph: [],
  data: [],
  study: ['optim', 'data'],
  model: ['optim', 'data', 'study'],
  protocol: ['graph', 'study'],
  privacy: ['optim', 'graph', 'data', 'study'],
  federation: ['optim', 'graph', 'data', 'study', 'model', 'protocol', 'privacy'],
  mesh: ['graph', 'protocol', 'privacy', 'federation'],
  room: ['graph', 'study', 'model', 'protocol', 'privacy', 'federation', 'mesh'],
};

const forbid = (files, folders, extra = []) => ({
  files,
  ignores: TESTS,
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          { regex: `^(\\.\\./)+(${folders.join('|')})/`, message: 'Imports point inward.' },
          ...extra,
        ],
      },
    ],
  },
});
const noNode = { regex: '^node:', message: '`shared` also runs in the browser.' };

export default defineConfig(
  { ignores: ['dist', 'test-results', 'playwright-report', '**/*.generated.ts'] },
  js.configs.recommended,
  ts.configs.recommended,
  svelte.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  { files: ['**/*.svelte', '**/*.svelte.ts'], languageOptions: { parserOptions: { parser: ts.parser } } },
  {
    files: ['**/*.ts'],
    ignores: TESTS,
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['shared/**'],
    ignores: TESTS,
    rules: { 'no-restricted-globals': ['error', 'window', 'document', 'navigator', 'process', 'Buffer'] },
  },
  forbid(['shared/**'], APPS, [noNode]),
  Object.entries(LAYERS).map(([layer, allowed]) => {
    const outer = [...Object.keys(LAYERS), 'worker', 'lab'].filter(
      (other) => ![layer, ...allowed].includes(other),
    );
    return forbid([`shared/${layer}/**`], [...APPS, ...outer], [noNode]);
  }),
  forbid(['client/**'], ['cli', 'signaling-server', 'bench']),
  forbid(['signaling-server/**'], ['cli', 'client', 'bench']),
);
