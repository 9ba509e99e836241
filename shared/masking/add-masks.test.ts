import fc from 'fast-check';
import { expect, test } from 'vitest';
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
