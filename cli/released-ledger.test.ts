import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { Account } from '#shared/privacy/ledger.ts';
import { ledgerFile } from './ledger-file.ts';

// The default budget has a limit, two runs, and a third that was cancelled. The limit of "trial" was lifted.
const LEDGER_1 = fileURLToPath(new URL('../shared/testing/released/ledger-1.jsonl', import.meta.url));

test('ledger 1 opens whole', async () => {
  const lines = readFileSync(LEDGER_1, 'utf8').trim().split('\n');
  const entries = lines.map((line) =>
    JSON.parse(line, (key, value) => (['version', 'time'].includes(key) ? undefined : value)),
  );
  expect(await ledgerFile(LEDGER_1).read()).toMatchObject(entries);
});

test.each([
  ['north.csv', { name: 'default', limit: { epsilon: 5, delta: 5e-5 }, isOver: true, others: ['trial'] }],
  ['trial.csv', { name: 'trial', limit: null, isOver: false, others: ['default'] }],
])('ledger 1 gives %s the balance that the release gave', async (file, standing) => {
  expect(await new Account(ledgerFile(LEDGER_1), file).balance({ epsilon: 3, delta: 1e-6 })).toMatchObject({
    ...standing,
    runs: 2,
    spent: { epsilon: expect.closeTo(4.285736085, 6), delta: 2e-6 },
    after: { epsilon: expect.closeTo(5.303326948, 6), delta: 3e-6 },
  });
});
