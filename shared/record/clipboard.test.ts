import { expect, test } from 'vitest';
import { INDENT } from './blocks.ts';
import { clipboardForms } from './clipboard.ts';

const pasted = (cell) => clipboardForms({ title: '', rows: [[cell, 'x']] })['text/plain'].slice(0, -3);

test.each([
  ['=1+1', "'=1+1"],
  [`${INDENT}@SUM(A1)`, `'${INDENT}@SUM(A1)`],
  ['a\t=1\r\n=2', 'a =1 =2'],
  ['"=1"', '"""=1"""'],
  ['-1-1', "'-1-1"],
  ['-1.5e-7', '-1.5e-7'],
  ['-0.52 to -1e-5', '−0.52 to −1e-5'],
  ['-2 [-3, 1]', '−2 [−3, 1]'],
])('%j is pasted as %j', (cell, text) => expect(pasted(cell)).toBe(text));

test('a name stays text in the HTML', () => {
  const html = clipboardForms({ title: '', rows: [['<img src=x>'], ['=A1']], note: '<b>' })['text/html'];
  expect(html).not.toMatch(/<img|<b>|>=/);
  expect(html).toContain('&#60;img src=x&#62;</th>');
});
