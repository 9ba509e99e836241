import { hexToBytes } from '@noble/hashes/utils.js';
import { afterEach, expect, test, vi } from 'vitest';
import * as portable from '#shared/masking/ciphers.ts';
import * as native from './ciphers.ts';

test.each([native, portable])('the keystream is that of RFC 8439, A.1', ({ keystream }) => {
  const expected = new Uint32Array(hexToBytes('76b8e0ada0f13d90405d6ae55386bd28').buffer);
  expect(keystream(new Uint8Array(32), new Uint8Array(12), 4)).toEqual(expected);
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
  for (const words of [1, 17, 5_000])
    expect(native.keystream(secret, nonce, words)).toEqual(portable.keystream(secret, nonce, words));
});

test.each(PAGES)('a key of low order is refused, on $page and headless', async (page) => {
  vi.stubGlobal('crypto', page.crypto);
  for (const { newKeyPair } of [native, portable])
    await expect((await newKeyPair()).secretWith(new Uint8Array(32))).rejects.toThrow();
});
