import { expect, test } from 'vitest';
import { identityOf, newKeySecret } from '#shared/masking/identity.ts';
import { isSameRun, signedAt, verdictsOn, withSignatures } from './signatures.ts';

const secrets = [0, 1, 2].map(newKeySecret);
const keys = secrets.map(identityOf);
const unsigned = {
  sites: ['a', 'b', 'c'],
  results: { model: { slope: 0.1, error: NaN, absent: undefined } },
};

async function gathered(copies = [unsigned, unsigned, unsigned]) {
  const own = await Promise.all(copies.map((copy, seat) => signedAt(copy, keys, seat, secrets[seat])));
  const record = await withSignatures(
    own[0],
    new Map(own.map(({ signatures }, seat) => [keys[seat], signatures[seat].signature])),
  );
  expect(isSameRun(own[0], record)).toBe(true);
  return JSON.parse(JSON.stringify(record));
}

test('signatures hold through JSON, in any order of its keys', async () => {
  const reordered = Object.fromEntries(Object.entries(await gathered()).reverse());
  expect(await verdictsOn(reordered)).toEqual(['signed', 'signed', 'signed']);
});

test.each([
  ['a number', (record) => (record.results.model.slope += 1e-16)],
  ['an added field', (record) => (record.approved = true)],
  ['a site’s name', (record) => (record.sites[1] = 'd')],
  ['the order of the signatures', (record) => record.signatures.reverse()],
  ['a site that is struck out', (record) => [record.sites.pop(), record.signatures.pop()]],
  ['a key', (record) => (record.signatures[2].key = identityOf(newKeySecret()))],
])('every signature fails over %s', async (_, alter) => {
  const record = await gathered();
  alter(record);
  expect(new Set(await verdictsOn(record))).toEqual(new Set(['altered']));
});

test('a signature on another record is not taken', async () => {
  const record = await gathered([unsigned, { ...unsigned, results: {} }, unsigned]);
  expect(await verdictsOn(record)).toEqual(['signed', 'unsigned', 'signed']);
});
