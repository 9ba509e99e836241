import { appendFileSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { readDeclarations } from '#shared/analyses/declared-columns.ts';
import { draftPlan } from '#shared/analyses/plan-file.ts';
import { declaredTable } from '#shared/data/declared.ts';
import { fingerprintOf } from '#shared/masking/identity.ts';
import { acquaintancesIn, markVerified, meet, namesakeWarning } from '#shared/site/acquaintances.ts';
import { takeIdentity } from '#shared/site/identities.ts';
import { digestOfRows, saltedHash } from '#shared/site/log.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { naming } from '#shared/testing/naming.ts';
import { siteRecords } from './api.ts';
import { FileStorage } from './file-storage.ts';

function site() {
  const folder = mkdtempSync(join(tmpdir(), 'p2d2-site-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [ledger, warnings] = [join(folder, 'ledger'), []];
  return { ledger, warnings, storage: new FileStorage((words) => warnings.push(words), ledger) };
}

test('a key and a name outlast a call, and two calls in one room are two peers', async () => {
  const { storage, ledger } = site();
  const take = (room: string, name?: string) => takeIdentity(storage, () => room, { name });
  const [first, second, elsewhere] = [await take('a', 'North'), await take('a'), await take('b')];
  expect(second.identity.signer).not.toBe(first.identity.signer);
  expect(elsewhere.identity).toEqual(first.identity);
  first.release();
  second.release();
  expect((await take('a', 'South')).identity.signer).toBe(second.identity.signer);
  expect((await take('a', 'North')).identity).toEqual(first.identity);
  expect(statSync(`${ledger}.identities`).mode & 0o077).toBe(0);
});

test('an identity is carried by a file, and a damaged file or line loses nothing', async () => {
  const [here, there] = [site(), site()];
  const [from, to] = [here, there].map(({ ledger, warnings }) =>
    siteRecords({ ledger, onNotice: (words) => warnings.push(words) }),
  );
  const [saved, [before]] = [await from.saveIdentity(), await to.identities()];
  const damaged = saved.replace(
    /"secret": "./,
    (start) => start.slice(0, -1) + (start.endsWith('0') ? '1' : '0'),
  );
  await expect(to.loadIdentity(damaged)).rejects.toThrow('is damaged');
  await expect(to.loadIdentity(saved.replace('"format": 1', '"format": 2'))).rejects.toThrow('later version');
  appendFileSync(`${there.ledger}.identities`, '\n{"version":1,"sig');
  await to.loadIdentity(saved);
  expect(await to.identities()).toEqual([...(await from.identities()), before]);
  expect(there.warnings).toEqual([expect.stringContaining('is damaged')]);
  expect(readFileSync(`${there.ledger}.identities`, 'utf8')).toContain('"sig\n');
});

test('a namesake is warned of until its key is verified, and a numbered name never', async () => {
  const { storage } = site();
  const [north, namesake, numbered] = [
    ['1', 'North'],
    ['2', 'north '],
    ['3', 'Site 2'],
  ].map(([digit, name]) => ({ identity: digit.repeat(64), name }));
  const isWarnedOf = async (partner) => Boolean(namesakeWarning(await acquaintancesIn(storage), partner));
  await meet(storage, { partners: [north, numbered] });
  await meet(storage, { partners: [namesake] });
  expect(
    await Promise.all([north, namesake, { ...numbered, identity: north.identity }].map(isWarnedOf)),
  ).toEqual([false, true, false]);
  await markVerified(storage, fingerprintOf([namesake.identity]).replaceAll(' ', ''), true);
  expect(await isWarnedOf(namesake)).toBe(false);
});

test('the hash of the rows follows every cell and the site’s key, and not the file’s name', async () => {
  const hashOf = async (name, age, signer = 'a') =>
    saltedHash(signer, await digestOfRows(tableOf(name, { age, ward: ['x', 'y'] })));
  const hashes = [
    await hashOf('march', [1, 2]),
    await hashOf('march', [1, 3]),
    await hashOf('march', [1, 2], 'b'),
  ];
  expect(new Set(hashes).size).toBe(3);
  expect(await hashOf('may', [1, 2])).toBe(hashes[0]);
});

test('a plan is drafted from a codebook as from rows, and from headers only with its loss', async () => {
  const file = {
    derive: { old: 'age > 60' },
    analyses: [{ formula: 'died ~ old + ward' }, { formula: 'old ~ ward' }, { kind: 'describe', by: 'died' }],
  };
  const on = async (text) =>
    draftPlan(file, [declaredTable('columns', (await readDeclarations(new File([text], 'columns'))).columns)])
      .plan;
  const rows = tableOf('rows', { died: [0, 1, 1, 0], age: [50, 65, 70, 41], ward: ['a', 'b', 'c', 'a'] });
  const codebook = [
    { column: 'died', levels: ['0', '1'] },
    { column: 'age', range: [18, 90] },
    { column: 'ward', levels: ['a', 'b', 'c'] },
  ];
  expect(await on(JSON.stringify(codebook))).toEqual(draftPlan(file, [rows]).plan);
  await expect(on('\ufeffdied;age;"ward"\r\n')).rejects.toThrow(naming('"died"', 'yes or no'));
  await expect(on('[{ "name": "age" }]')).rejects.toThrow('is no codebook');
});
