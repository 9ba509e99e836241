import * as v from 'valibot';
import { expect, test } from 'vitest';
import { newSecret, Seal } from './seal.ts';

const secret = newSecret();
const seal = new Seal(secret);

test('a box opens only with its secret, under its label, whole and in the right shape', () => {
  const box = seal.close('card a', 'North clinic');
  const altered = box.slice(0, 50) + (box[50] === 'A' ? 'B' : 'A') + box.slice(51);
  expect(new Seal(secret).open('card a', box, v.string())).toBe('North clinic');
  expect([
    new Seal(newSecret()).open('card a', box, v.string()),
    new Seal(seal.room).open('card a', box, v.string()),
    seal.open('card b', box, v.string()),
    seal.open('card a', altered, v.string()),
    seal.open('card a', box, v.number()),
  ]).toEqual(Array(5).fill(undefined));
});

test('boxes show neither that two texts are equal nor how long a name is', () => {
  const [first, again, longer] = ['Ann', 'Ann', 'A much longer name'].map((name) => seal.close('card', name));
  expect(again).not.toBe(first);
  expect(longer).toHaveLength(first.length);
});
