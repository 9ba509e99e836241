// Imported as #ciphers, which under Node is cli/ciphers.ts: the same bytes, from its built-in library.
import { chacha20 } from '@noble/ciphers/chacha.js';
import { x25519 } from '@noble/curves/ed25519.js';

/** An X25519 key pair, whose secret half cannot be read. */
export interface KeyPair {
  publicKey: Uint8Array;
  /** Throws if the other key cannot be used. */
  secretWith(publicKey: Uint8Array): Uint8Array;
}

export function newKeyPair(): KeyPair {
  const { secretKey, publicKey } = x25519.keygen();
  return { publicKey, secretWith: (other) => x25519.getSharedSecret(secretKey, other) };
}

/** The first words of ChaCha20's stream (RFC 8439). */
export function keystream(key: Uint8Array, nonce: Uint8Array, words: number): Uint32Array {
  const bytes = new Uint8Array(4 * words);
  return new Uint32Array(chacha20(key, nonce, bytes, bytes).buffer);
}
