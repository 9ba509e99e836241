import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { Account, runOf, totalSpent } from '#shared/privacy/ledger.ts';
import { vetted } from '#shared/room/vetting.ts';
import { defaultLedgerPath, ledgerFile } from './ledger-file.ts';

const folder = mkdtempSync(join(tmpdir(), 'p2d2-ledger-'));
afterAll(() => rmSync(folder, { recursive: true }));

const ONE = { epsilon: 1, delta: 1e-6 };
const accountIn = (ledger, file = 'a.csv', name?) =>
  new Account(ledgerFile(join(folder, ledger)), file, name);

test('runs compose to the ε at which the summed privacy loss leaves half of δ', () => {
  const runs = [ONE, ONE, { epsilon: 3, delta: 1e-5 }].map(runOf);
  const { epsilon, delta } = totalSpent(runs);
  // The loss of each run is normal, with mean μ²/2 and variance μ².
  const variance = runs.reduce((sum, { mu }) => sum + mu * mu, 0);
  let excess = 0;
  for (let loss = epsilon + 5e-4; loss < 20; loss += 1e-3) {
    const density =
      Math.exp(-((loss - variance / 2) ** 2) / variance / 2) / Math.sqrt(2 * Math.PI * variance);
    excess += (1 - Math.exp(epsilon - loss)) * density * 1e-3;
  }
  expect(delta).toBe(1.2e-5);
  expect(excess / (delta / 2)).toBeCloseTo(1, 3);
  expect(epsilon).toBeLessThan(3.5);
  expect(totalSpent(Array(50).fill(runOf({ epsilon: 100, delta: 1e-6 }))).epsilon).toBeGreaterThan(2000);
});

test('the count and the limit last, whatever the file is called, unless another budget is named', async () => {
  await accountIn('lasting').settle({ epsilon: 1.5, delta: 1e-4 });
  await accountIn('lasting').charge(ONE);
  await accountIn('lasting', 'renamed.csv').charge(ONE);
  await expect(accountIn('lasting', 'edited.csv').charge(ONE)).rejects.toThrow(/in 2 runs.*over your limit/);
  await accountIn('lasting', 'b.csv', 'trial').charge(ONE);
  expect(await accountIn('lasting', 'b.csv').balance(ONE)).toMatchObject({
    name: 'trial',
    runs: 1,
    others: ['default'],
  });
  await accountIn('lasting').settle(null);
  expect(await accountIn('lasting').balance(ONE)).toMatchObject({ runs: 2, isOver: false });
});

test('a large δ does not get a run under the limit, and a limit must be a number', async () => {
  await accountIn('delta').settle({ epsilon: 5, delta: 1e-4 });
  await expect(accountIn('delta').charge({ epsilon: 1, delta: 0.01 })).rejects.toThrow(/over your limit/);
  await expect(accountIn('delta').settle({ epsilon: NaN, delta: 1e-4 })).rejects.toThrow(/needs an ε/);
});

test('of runs that start at once, only as many begin as the limit allows', async () => {
  await accountIn('race').settle({ epsilon: 1.5, delta: 1e-4 });
  const runner = vi.fn(() => ({ outcome: Promise.resolve('model') }));
  const start = () =>
    vetted(runner, (job) =>
      accountIn('race')
        .charge(ONE)
        .then(() => ({ job })),
    )({});
  const ends = await Promise.allSettled(Array.from({ length: 8 }, () => start().outcome));
  expect(ends.filter(({ value }) => value === 'model')).toHaveLength(2);
  expect(runner).toHaveBeenCalledTimes(2);
  expect((await accountIn('race').balance(ONE)).runs).toBe(2);
});

test.each([
  ['{"version":1,"id":"a","bud', /line 1 is damaged/],
  ['{"version":1,"id":"a","budget":"default","run":{"epsilon":-1}}', /line 1 is damaged/],
  ['{"version":3}', /later version/],
])('a ledger that holds %s is not taken for an empty one', async (text, words) => {
  writeFileSync(join(folder, 'bad'), text);
  await expect(accountIn('bad').charge(ONE)).rejects.toThrow(words);
});

test('the ledger lies in the state directory, unless it is placed', () => {
  const pathIn = (env) => defaultLedgerPath({ env, platform: 'linux' });
  expect(pathIn({ XDG_STATE_HOME: folder })).toBe(join(folder, 'p2d2', 'ledger.jsonl'));
  expect(pathIn({ XDG_STATE_HOME: folder, P2D2_LEDGER: 'here' })).toBe('here');
});
