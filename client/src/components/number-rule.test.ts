import { expect, test } from 'vitest';
import { numberFault } from './number-rule.ts';

const agents = { min: 2, max: 200, isWhole: true, isRequired: true };

test.each([1, 201, 2.5, NaN, undefined])('%s is refused with the range', (typed) => {
  expect(numberFault(typed, agents)).toMatch(/whole.* 2 to 200/);
});

test('the ends of a range are taken, and so is nothing where that has a meaning', () => {
  expect([2, 200].map((typed) => numberFault(typed, agents))).toEqual([undefined, undefined]);
  expect(numberFault(undefined, { min: 0 })).toBeUndefined();
  expect(numberFault(-0.1, { min: 0 })).toMatch(/0 or more/);
  expect(numberFault(NaN, {})).toBeDefined();
});
