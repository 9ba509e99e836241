import { expect, test } from 'vitest';
import { termRows } from './term-rows.ts';

const value = '0.993 (0.978 to 1.01)';
const textsOf = (name, width) =>
  [
    ...termRows([{ name, value }], width, 0)
      .draw(() => '')[0]
      .matchAll(/<text x="([\d.]+)" y="([\d.]+)"[^>]*>([^<]*)/g),
  ].map(([, x, y, text]) => ({ x: Number(x), y: Number(y), text }));

test('on a phone a long name stays whole, and its value moves down', () => {
  const [name, shown] = textsOf('systolic_blood_pressure_mmHg', 300);
  expect([name.x, name.text, shown.text]).toEqual([0, 'systolic_blood_pressure_mmHg', value]);
  expect(shown.y - name.y).toBeGreaterThan(12);
  const [short, beside] = textsOf('dose', 300);
  expect(beside.y).toBe(short.y);
});

test('only a name wider than the chart loses its middle', () => {
  const [{ text }] = textsOf(`start${'W'.repeat(60)}=end`, 300);
  expect(text).toMatch(/^startW+…W+=end$/);
  // A W of 12 pixels is 11.3 wide in Helvetica.
  expect(text.match(/W/g).length * 11.3).toBeLessThan(300);
});
