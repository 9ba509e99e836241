import { expect, test } from 'vitest';
import { lapseOf } from './partners.ts';

const peers = (keys: Iterable<string>) => [...keys].map((identity) => ({ identity, name: 'Site' }));
const strangers = (count: number) => [...Array(count).keys()].map(String);

test.each([
  ['the same company', 'abc', 4, 'cba', false],
  ['a newcomer', 'abc', 4, 'abcx', false],
  ['nobody', 'abc', 4, '', false],
  ['one gone', 'abc', 4, 'ab', true],
  ['one replaced', 'abc', 4, 'abx', true],
  ['one replaced by many', 'abc', 4, 'abxyz', true],
  ['a partner’s key in two seats', 'abc', 4, 'abb', true],
  ['half gone, as the study said', 'abcdefg', 4, 'abc', false],
  ['more than half gone', 'abcdefg', 4, 'ab', true],
  ['one replaced, although half may go', 'abcdefg', 4, 'abcdefx', true],
  ['anyone, after consent given alone', '', 3, 'xy', true],
  ['15 strangers, who cannot be all of 16 mask partners', 'ab', 3, ['a', 'b', ...strangers(15)], false],
  ['16 strangers, who can', 'ab', 3, ['a', 'b', ...strangers(16)], true],
])('among %s', (_, named, fewest, now, lapses) => {
  expect(lapseOf(peers(named), fewest, peers(now)) !== undefined).toBe(lapses);
});
