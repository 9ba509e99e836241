import { expect, test } from 'vitest';
import { ownTarget } from './own-target.ts';

const summary = {
  columns: [
    { name: 'ward', type: 'text', values: ['a', 'b', 'c'] },
    { name: 'note', type: 'text' },
    { name: 'y', type: 'numeric' },
  ],
};

test('one class of several is set against the rest', () => {
  expect(ownTarget(summary, { target: 'ward', positive: 'b' }).positive).toEqual(['b']);
  expect(ownTarget(summary, { target: 'ward', positive: 'gone' }).positive).toEqual(['a']);
  expect(ownTarget(summary, { target: '', positive: 'b' })).toEqual({
    target: 'y',
    classes: [],
    positive: [],
  });
});

test('free text is refused as a target', () => {
  expect(ownTarget(summary, { target: 'note', positive: '' }).fault).toContain('another target');
});
