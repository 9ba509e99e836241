import { hexToBytes } from '@noble/hashes/utils.js';
import { expect, test } from 'vitest';
import * as portable from '#shared/masking/ciphers.ts';
import * as native from './ciphers.ts';

test.each([native, portable])('the keystream is that of RFC 8439, A.1', ({ keystream }) => {
  const expected = new Uint32Array(hexToBytes('76b8e0ada0f13d90405d6ae55386bd28').buffer);
  expect(keystream(new Uint8Array(32), new Uint8Array(12), 4)).toEqual(expected);
});

test('a tab and a headless peer reach the same secret and the same masks', () => {
  const [tab, headless] = [portable.newKeyPair(), native.newKeyPair()];
  const secret = tab.secretWith(headless.publicKey);
  expect([...headless.secretWith(tab.publicKey)]).toEqual([...secret]);
  const nonce = Uint8Array.from({ length: 12 }, (_, i) => i + 1);
  for (const words of [1, 17, 5_000])
    expect(native.keystream(secret, nonce, words)).toEqual(portable.keystream(secret, nonce, words));
});

test.each([native, portable])('a key of low order is refused', ({ newKeyPair }) => {
  expect(() => newKeyPair().secretWith(new Uint8Array(32))).toThrow();
});
