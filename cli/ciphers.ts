// shared/masking/ciphers.ts from Node's own library, which is about ten times as fast.
import {
  createCipheriv,
  createPrivateKey,
  createPublicKey,
  diffieHellman,
  generateKeyPairSync,
  sign as signWith,
  verify as verifyWith,
  type KeyObject,
} from 'node:crypto';
import type * as portable from '#shared/masking/ciphers.ts';

export type KeyPair = portable.KeyPair;
export type Keystream = portable.Keystream;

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

const PKCS8 = Buffer.from('302e020100300506032b657004220420', 'hex');
/** To import a key takes ten times as long as to sign with it. */
const imported = new WeakMap<Uint8Array, KeyObject>();

function signingKeyOf(secret: Uint8Array): KeyObject {
  const key =
    imported.get(secret) ??
    createPrivateKey({ key: Buffer.concat([PKCS8, secret]), format: 'der', type: 'pkcs8' });
  imported.set(secret, key);
  return key;
}

export const identityKeyOf: typeof portable.identityKeyOf = (secret) =>
  Buffer.from(createPublicKey(signingKeyOf(secret)).export({ format: 'jwk' }).x ?? '', 'base64url');

export const sign: typeof portable.sign = (secret, message) => signWith(null, message, signingKeyOf(secret));

export const verify: typeof portable.verify = async (identity, message, signature) => {
  const key = { kty: 'OKP', crv: 'Ed25519', x: Buffer.from(identity).toString('base64url') };
  return verifyWith(null, message, createPublicKey({ key, format: 'jwk' }), signature);
};

let zeros = new Uint8Array();

function streamOf(name: string, key: Uint8Array, start: Uint8Array): ReturnType<Keystream> {
  const cipher = createCipheriv(name, key, start);
  return (blocks) => {
    if (zeros.length < 64 * blocks) zeros = new Uint8Array(64 * blocks);
    const { buffer, byteOffset } = cipher.update(zeros.subarray(0, 64 * blocks));
    return new Uint32Array(buffer, byteOffset, 16 * blocks);
  };
}

const COUNTER = new Uint8Array(4);

export const keystream: Keystream = (key, nonce) =>
  streamOf('chacha20', key, Buffer.concat([COUNTER, nonce]));

/** After 64 GB the counter carries into the nonce's end, which masks leave 0. */
export const aesKeystream: typeof portable.aesKeystream = (key, nonce) =>
  streamOf('aes-256-ctr', key, Buffer.concat([nonce, COUNTER]));
