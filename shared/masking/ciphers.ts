// Imported as #ciphers, which under Node is cli/ciphers.ts: the same bytes, from its built-in library.
import { chacha20 } from '@noble/ciphers/chacha.js';
import { x25519 } from '@noble/curves/ed25519.js';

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

/** The first words of ChaCha20's stream (RFC 8439). */
export function keystream(key: Uint8Array, nonce: Uint8Array, words: number): Uint32Array {
  const bytes = new Uint8Array(4 * words);
  return new Uint32Array(chacha20(key, nonce, bytes, bytes).buffer);
}
