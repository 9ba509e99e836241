// Imported as #ciphers, which under Node is cli/ciphers.ts: the same bytes, from its built-in library.
import { chacha20 } from '@noble/ciphers/chacha.js';
import { ed25519, x25519 } from '@noble/curves/ed25519.js';

/** An X25519 key pair, whose secret half cannot be read. */
export interface KeyPair {
  publicKey: Uint8Array;
  /** Rejects if the other key cannot be used. */
  secretWith(publicKey: Uint8Array): Promise<Uint8Array>;
}

/** The browser's own is many times as fast, but an older browser lacks it, as does a page on plain http. */
export const newKeyPair = (): Promise<KeyPair> => builtInKeyPair().catch(scriptedKeyPair);

async function builtInKeyPair(): Promise<KeyPair> {
  const [{ subtle }, name] = [crypto, 'X25519'];
  const own = (await subtle.generateKey({ name }, false, ['deriveBits'])) as CryptoKeyPair;
  return {
    publicKey: new Uint8Array(await subtle.exportKey('raw', own.publicKey)),
    async secretWith(other) {
      const key = await subtle.importKey('raw', new Uint8Array(other), { name }, true, []);
      const secret = new Uint8Array(await subtle.deriveBits({ name, public: key }, own.privateKey, 256));
      // Not every browser makes this check.
      if (secret.every((byte) => byte === 0)) throw new RangeError('The key is of low order');
      return secret;
    },
  };
}

function scriptedKeyPair(): KeyPair {
  const { secretKey, publicKey } = x25519.keygen();
  return { publicKey, secretWith: async (other) => x25519.getSharedSecret(secretKey, other) };
}

/** The Ed25519 key of a secret of 32 bytes. */
export const identityKeyOf = (secret: Uint8Array): Uint8Array => ed25519.getPublicKey(secret);

export const sign = (secret: Uint8Array, message: Uint8Array): Uint8Array => ed25519.sign(message, secret);

const ED25519 = { name: 'Ed25519' };

/** May reject if the key or the signature is malformed. */
export async function verify(
  identity: Uint8Array,
  message: Uint8Array,
  signature: Uint8Array,
): Promise<boolean> {
  try {
    const key = await crypto.subtle.importKey('raw', new Uint8Array(identity), ED25519, false, ['verify']);
    return await crypto.subtle.verify(ED25519, key, new Uint8Array(signature), new Uint8Array(message));
  } catch {
    return ed25519.verify(signature, message, identity, { zip215: false });
  }
}

/** Each call of the result gives the stream's next blocks, of 16 words each. */
export type Keystream = (key: Uint8Array, nonce: Uint8Array) => (blocks: number) => Uint32Array;

/** AES-256 in counter mode, which under Node is twice as fast as ChaCha20. A browser's own is not synchronous. */
export const aesKeystream: Keystream | undefined = undefined;

/** ChaCha20 (RFC 8439), which every peer has. */
export const keystream: Keystream = (key, nonce) => {
  let given = 0;
  return (blocks) => {
    const bytes = new Uint8Array(64 * blocks);
    chacha20(key, nonce, bytes, bytes, given);
    given += blocks;
    return new Uint32Array(bytes.buffer);
  };
};
