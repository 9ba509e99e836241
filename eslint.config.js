import js from '@eslint/js';
import svelte from 'eslint-plugin-svelte';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import { noImportCircle } from './scripts/no-import-circle.mjs';

const TESTS = ['**/*.test.ts', '**/testing/**', 'e2e/**'];
const APPS = ['client', 'cli', 'server', 'signaling-server', 'bench', 'e2e'];

/** What puts a frame on a link, or a message on the line to the server. */
const SENDERS = {
  regex: '^(#shared|\\.\\.)/network/(mailbox|network|reducer|rider)\\.ts$',
  message: 'All that leaves a site goes through the gate in shared/release.',
};
const SENDING = { selector: 'MemberExpression[property.name="send"]', message: SENDERS.message };
/** The gate, and the plumbing behind it, which passes on what the gate has let through. */
const MAY_SEND = [
  'shared/{release,network,mesh}/**',
  'shared/worker/bridge.ts',
  'client/src/room/late-dial.ts',
];

/** Each folder of `shared`, with the folders that it may import. */
const LAYERS = {
  optim: [],
  graph: [],
  data: [],
  masking: [],
  formula: ['data'],
  families: ['optim'],
  protocol: ['graph'],
  network: ['graph', 'masking', 'protocol'],
  mesh: ['graph', 'masking', 'protocol', 'network'],
  study: ['optim', 'data', 'formula', 'families'],
  cohort: ['optim', 'data', 'formula', 'families', 'study'],
  plan: ['optim', 'data', 'masking', 'formula', 'families', 'study', 'cohort'],
};
// Each of these may import all that stands before it, but only a room reaches the mesh.
for (const layer of 'privacy release design solvers model record analyses agent room site worker lab'.split(
  ' ',
))
  LAYERS[layer] = Object.keys(LAYERS).filter((inner) => inner !== 'mesh' || layer === 'room');

const forbid = (files, folders, extra = []) => ({
  files,
  ignores: TESTS,
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          { regex: `^(#|#shared/|(\\.\\./)+)(${folders.join('|')})/`, message: 'Imports point inward.' },
          { regex: '^\\.\\./(\\.\\.|shared)/', message: 'Import by subpath, as in #shared/….' },
          ...(files[0] === 'shared/release/**' ? [] : [SENDERS]),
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
  {
    plugins: { p2d2: { rules: { 'no-import-circle': noImportCircle } } },
    rules: { 'p2d2/no-import-circle': 'error' },
  },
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
    const outer = Object.keys(LAYERS).filter((other) => ![layer, ...allowed].includes(other));
    return forbid([`shared/${layer}/**`], [...APPS, ...outer], [noNode]);
  }),
  {
    files: ['shared/**', 'client/**', 'cli/**'],
    ignores: [...TESTS, ...MAY_SEND],
    rules: { 'no-restricted-syntax': ['error', SENDING] },
  },
  forbid(['cli/**'], ['client', 'bench']),
  forbid(['client/**'], ['cli', 'server', 'signaling-server', 'bench']),
  forbid(['signaling-server/**'], ['cli', 'client', 'bench']),
);
