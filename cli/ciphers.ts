// shared/masking/ciphers.ts from Node's own library, which is about ten times as fast.
import { createCipheriv, createPublicKey, diffieHellman, generateKeyPairSync } from 'node:crypto';
import type * as portable from '#shared/masking/ciphers.ts';

export type KeyPair = portable.KeyPair;

export const newKeyPair: typeof portable.newKeyPair = async () => {
  const { privateKey, publicKey } = generateKeyPairSync('x25519');
  const jwk = publicKey.export({ format: 'jwk' });
  return {
    publicKey: Buffer.from(jwk.x ?? '', 'base64url'),
    async secretWith(other) {
      const key = { ...jwk, x: Buffer.from(other).toString('base64url') };
      return diffieHellman({ privateKey, publicKey: createPublicKey({ key, format: 'jwk' }) });
    },
  };
};

let zeros = new Uint8Array();

export const keystream: typeof portable.keystream = (key, nonce, words) => {
  if (zeros.length < 4 * words) zeros = new Uint8Array(4 * words);
  // OpenSSL takes the block counter in front of the nonce.
  const start = new Uint8Array(16);
  start.set(nonce, 4);
  const { buffer, byteOffset } = createCipheriv('chacha20', key, start).update(zeros.subarray(0, 4 * words));
  return new Uint32Array(buffer, byteOffset, words);
};
