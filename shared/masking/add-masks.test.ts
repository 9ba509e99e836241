import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { addMasks } from './add-masks.ts';

const integerOf = (words) => words.reduceRight((value, word) => (value << 32n) | BigInt(word), 0n);
const word = fc.oneof(fc.constantFrom(0, 2 ** 32 - 1), fc.nat(2 ** 32 - 1));
const message = fc.array(word, { minLength: 5, maxLength: 5 }).map((words) => Uint32Array.from(words));
const masks = fc.array(message, { maxLength: 20, size: 'max' });

test('any number of masks add and subtract as long integers do', () => {
  fc.assert(
    fc.property(message, masks, masks, (target, added, subtracted) => {
      const total = (some) => some.reduce((sum, words) => sum + integerOf(words), 0n);
      const due = BigInt.asUintN(160, total([target, ...added]) - total(subtracted));
      addMasks(target, added, subtracted);
      expect(integerOf(target)).toBe(due);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('a carry runs through a long message, with WebAssembly and without', async () => {
  vi.resetModules();
  vi.stubGlobal('WebAssembly', undefined);
  const plain = await import('./add-masks.ts');
  plain.addMasks(new Uint32Array(), [], []);
  vi.unstubAllGlobals();
  const one = new Uint32Array(20_000).fill(1, 0, 1);
  for (const add of [addMasks, plain.addMasks]) {
    const words = new Uint32Array(one.length);
    add(words, [], [one]);
    expect(new Set(words)).toEqual(new Set([2 ** 32 - 1]));
    add(words, [one, one], []);
    expect(words).toEqual(one);
  }
});
