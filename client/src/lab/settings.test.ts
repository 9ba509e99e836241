import { expect, test } from 'vitest';
import { fragmentFor, garbledIn, settingsIn } from './settings.ts';

test('the address keeps the settings of both views', () => {
  const fragment = '#/lab?view=privacy&agents=10&digit=7&graph=star&seat=most&epsilon=0.5';
  expect(fragmentFor(settingsIn(fragment))).toBe(fragment);
  expect(garbledIn(fragment)).toEqual([]);
});

test('what a default stands in for is named, and a default that is spelt out is not', () => {
  expect(garbledIn('#/lab?l1=-1&seed=1.5&epsilon=2&agents=12.0&split=skewed&other=1')).toEqual([
    'l1=-1',
    'seed=1.5',
    'epsilon=2',
  ]);
});
