import { expect, test } from 'vitest';
import { fit, readTable } from './api.ts';
import { withFlags } from './remedies.ts';

test.each([
  [{ reading: 'header', value: false }, '--no-header'],
  [{ reading: 'skip', value: 0 }, '--skip 0'],
  [{ reading: 'na', value: "it's $(x)" }, "--na 'it'\\''s $(x)'"],
  [{ reading: 'recode', column: 'pay', from: '>50K.', value: '>50K' }, "--recode 'pay:>50K.=>50K'"],
  [{ setting: 'missing', value: 'mean' }, '--missing mean'],
  [{ setting: 'ranges' }, '--range'],
])('%o is worded as %s', (remedy, flag) => {
  expect(withFlags({ message: 'Mend it.', remedies: [remedy] })).toBe(`Mend it (${flag}).`);
});

test('the API says which option to set, in words and as data', async () => {
  const rows = Array.from({ length: 40 }, (_, row) => `${row === 7 ? 'refused' : row % 9},${row % 5}%`);
  const { table, notices } = await readTable(new File([['x,y', ...rows].join('\n')], 'a.csv'));
  expect(notices).toEqual([expect.stringContaining('--percent fraction')]);
  const error = await fit([table], { target: 'y' }).catch((error) => error);
  expect(error.message).toContain('(--na refused or --categorical x)');
  expect(error.remedies).toContainEqual({ reading: 'na', value: 'refused' });
  expect(error.shareable).not.toContain('refused');
  expect(withFlags({ message: 'No.', remedies: error.remedies }, false)).toBe('No (--na refused).');
});
