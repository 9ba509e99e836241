import { chacha20 } from '@noble/ciphers/chacha.js';
import { sha256 } from '@noble/hashes/sha2.js';
import type { Random } from '#shared/random.ts';

const WORDS = 1_024;

/** Box and Muller's. It takes two numbers each time, so that all sites stay in step on a common stream. */
export const normal = (random: Random): number =>
  Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

export function chiSquared(random: Random, freedom: number): number {
  let sum = freedom % 2 === 1 ? normal(random) ** 2 : 0;
  for (let pairs = freedom >> 1; pairs > 0; pairs--) sum -= 2 * Math.log(1 - random());
  return sum;
}

/**
 * Gives a stream for each imputation. Whoever knew a site's draws could solve the totals for its rows, so the key is
 * a hash of all its cells, which also makes a second run the same as the first.
 */
export function secretStreams(cells: readonly Float64Array[]): (imputation: number) => Random {
  const hash = sha256.create();
  for (const { buffer, byteOffset, byteLength } of cells)
    hash.update(new Uint8Array(buffer, byteOffset, byteLength));
  const key = hash.digest();
  return (imputation) => {
    let [words, next, block] = [new Uint32Array(), 0, 0];
    return () => {
      if (next === words.length) {
        const nonce = new Uint8Array(Uint32Array.of(imputation, block++, 0).buffer);
        [words, next] = [new Uint32Array(chacha20(key, nonce, new Uint8Array(4 * WORDS)).buffer), 0];
      }
      return words[next++] / 2 ** 32;
    };
  };
}
