import { ctr } from '@noble/ciphers/aes.js';
import { hexToBytes } from '@noble/hashes/utils.js';
import { afterEach, expect, test, vi } from 'vitest';
import * as portable from '#shared/masking/ciphers.ts';
import * as native from './ciphers.ts';

const wordsOf = (hex) => new Uint32Array(hexToBytes(hex).buffer);

test('the AES stream is that of the noble package, across calls', () => {
  const [key, nonce] = [32, 12].map((length) => Uint8Array.from({ length }, (_, i) => 7 * i + length));
  const expected = ctr(key, Uint8Array.of(...nonce, 0, 0, 0, 0)).encrypt(new Uint8Array(64 * 300));
  const next = native.aesKeystream(key, nonce);
  expect([1, 17, 282].flatMap((blocks) => [...next(blocks)])).toEqual([...new Uint32Array(expected.buffer)]);
});

test.each([native, portable])('the keystream is that of RFC 8439, A.1', ({ keystream }) => {
  const next = keystream(new Uint8Array(32), new Uint8Array(12));
  expect(next(1).subarray(0, 4)).toEqual(wordsOf('76b8e0ada0f13d90405d6ae55386bd28'));
  expect(next(1).subarray(0, 4)).toEqual(wordsOf('9f07e7be5551387a98ba977c732d080d'));
});

afterEach(() => void vi.unstubAllGlobals());

const getRandomValues = crypto.getRandomValues.bind(crypto);
const PAGES = [
  { page: 'https', crypto },
  { page: 'plain http', crypto: { getRandomValues } },
];

test.each(PAGES)('a tab on $page and a headless peer reach the same secret and masks', async (page) => {
  vi.stubGlobal('crypto', page.crypto);
  const [tab, headless] = [await portable.newKeyPair(), await native.newKeyPair()];
  const secret = await tab.secretWith(headless.publicKey);
  expect([...(await headless.secretWith(tab.publicKey))]).toEqual([...secret]);
  const nonce = Uint8Array.from({ length: 12 }, (_, i) => i + 1);
  const [ours, theirs] = [native, portable].map(({ keystream }) => keystream(secret, nonce));
  for (const blocks of [1, 17, 300, 2]) expect(ours(blocks)).toEqual(theirs(blocks));
});

test.each(PAGES)('a key of low order is refused, on $page and headless', async (page) => {
  vi.stubGlobal('crypto', page.crypto);
  for (const { newKeyPair } of [native, portable])
    await expect((await newKeyPair()).secretWith(new Uint8Array(32))).rejects.toThrow();
});

test.each(PAGES)('signatures are those of RFC 8032, 7.1, on $page and headless', async (page) => {
  vi.stubGlobal('crypto', page.crypto);
  const [secret, identity, message, signature] = [
    '4ccd089b28ff96da9db6c346ec114e0f5b8a319f35aba624da8cf6ed4fb8a6fb',
    '3d4017c3e843895a92b70aa74d1b7ebc9c982ccf2ec4968cc0cd55f12af4660c',
    '72',
    '92a009a9f0d4cab8720e820b5f642540a2b27b5416503f8fb3762223ebdb69da085ac1e43e15996e458f3613d0f11d8c387b2eaeb4302aeeb00d291612bb0c00',
  ].map(hexToBytes);
  for (const { identityKeyOf, sign, verify } of [native, portable]) {
    expect([...identityKeyOf(secret)]).toEqual([...identity]);
    expect([...(await sign(secret, message))]).toEqual([...signature]);
    expect(await verify(identity, message, signature)).toBe(true);
    expect(await verify(identity, Uint8Array.of(0x73), signature)).toBe(false);
  }
});
