import { describe, expect, test } from 'vitest';
import { fit } from '../../../cli/api.ts';
import { withFlags } from '../../../cli/remedies.ts';
import { parseNumber } from './numbers.ts';
import { remapTable } from '#shared/data/remap.ts';
import { cellsOf, contentOf, read, times } from '#shared/data/testing/files.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { remarksFor } from '#shared/study/remarks.ts';
import { reviewShard } from '#shared/study/review.ts';

const cycle = (...cells) => times(60, (row) => cells[row % cells.length]);
const ages = times(60, (row) => 20 + ((row * 7) % 61));
const fileOf = (cells, name = 'x') =>
  [`${name},y,z`, ...cells.map((cell, row) => `"${cell}",${(row * 13) % 17}.5,${row % 4}`)].join('\n');

async function told(cells, study = {}, options = {}) {
  const { table } = await read(fileOf(cells), options);
  const drafted = draftStudy({ target: 'y', ...study }, [table]).study;
  return remarksFor(table.columns, drafted).map((remark) => withFlags(remark));
}

describe('missing values', () => {
  test.each([
    '.',
    '.b',
    '<NA>',
    'NaT',
    '\\N',
    '#N/A',
    '#NULL!',
    '#DIV/0!',
    '#NAME?',
    '#WERT!',
    '#¡VALOR!',
    '#NV',
    'Err:502',
  ])('%s is missing among words and numbers, with one notice', async (token) => {
    const { table, notices } = await read(`a,b,c\nlow,1,1\n${token},${token},2\nhigh,3,3\nlow,4,4\n`);
    expect(contentOf(table)).toMatchObject({ a: ['low', null, 'high', 'low'], b: [1, null, 3, 4] });
    expect(notices).toEqual([expect.stringContaining(`"a", "b": "${token}" is read as a missing value`)]);
  });

  test.each(['#1', '#FF0000', '#####', '...', 'Nat'])('%s is a value', async (cell) => {
    expect((await cellsOf(fileOf(['low', cell]))).x).toEqual(['low', cell]);
  });

  test('a code is missing, or is not, in one column only', async () => {
    const content = 'age,educ,region\n99,99,NA\nNA,2,EU\n40,refused,AS\n';
    const [educ, age] = ['EDUC', 'age'].map((column) => ({ column, token: '99' }));
    const region = { column: 'region', token: 'NA' };
    const expected = { age: [99, null, 40], educ: [null, 2, null], region: ['NA', 'EU', 'AS'] };
    const naIn = [educ, { column: 'educ', token: 'Refused' }];
    expect(await cellsOf(content, { naIn, notNa: [region] })).toEqual(expected);
    expect(await cellsOf(content, { na: ['99', 'refused'], notNa: [region, age] })).toEqual(expected);
    expect((await read(content)).remarks.map((remark) => withFlags(remark)).join()).toContain(
      '--not-na region=NA',
    );
    expect((await read(content, { naIn: [{ column: 'edu', token: '9' }] })).notices[0]).toMatch(
      /"edu".*lacks/,
    );
    expect(await cellsOf('9 1:9\n1 1:2\n', { naIn: [{ column: '1', token: '9' }] })).toEqual({
      label: [9, 1],
      1: [null, 2],
    });
  });

  test.each([
    [999, ages],
    [-999, ages.map((age) => age * 1000)],
    [-1, ages],
    [999.9, ages],
    [888, ages],
    [999, ages.map((age) => age * 5)],
    [9, cycle(0, 1)],
    [99, cycle(1, 2, 3, 4, 5)],
  ])('%d far from the rest is pointed out (%#)', async (code, rest) => {
    const [cells, entry] = [[...rest, code], [{ column: 'x', token: String(code) }]];
    expect(await told(cells)).toEqual([expect.stringContaining(`(--na-in x=${code})`)]);
    expect(await told(cells, {}, { naIn: entry })).toEqual([]);
    expect(await told(cells, {}, { notNa: entry })).toEqual([]);
  });
});

test.each([
  ['an age of 99', [...ages, 99]],
  ['signs', cycle(-1, 0, 1)],
  ['a scale to 9', cycle(1, 2, 3, 4, 5, 6, 7, 9)],
  ['a long tail', [...ages, 300, 700, 999]],
  ['fixed decimals', cycle('1.50', '2.00', '12.25', '0.10')],
  ['three significant digits', cycle('9.50', '10.5', '1.25')],
  ['whole numbers with a point', cycle('1.0', '2.0', '3.0')],
])('nothing is said of %s', async (_, cells) => {
  expect(await told(cells)).toEqual([]);
  expect(await told(cells, { categorical: ['x'] })).toEqual([]);
});

describe('codes', () => {
  test.each([
    [cycle('01067', '80331', '20095'), '01067 has a leading zero'],
    [cycle('007 ', '120 '), '007 has a leading zero'],
    [cycle('428.0', '410.10', '401.9'), '410.10 is written like a code'],
    [cycle('1', '2,4', '3'), '2,4 is read as 2.4'],
    [cycle('18-', '40-', '65-'), '18- is read as a negative'],
  ])('are pointed out while they are used as numbers (%#)', async (cells, words) => {
    expect(await told(cells)).toEqual([expect.stringMatching(`${words}.*--codes x`)]);
    expect(await told(cells, { features: ['z'] })).toEqual([]);
    expect(await told(cells, {}, { codes: ['x'] })).toEqual([]);
  });

  test('a category says which spellings it merges', async () => {
    expect(await told(cycle('042', '42', '7'), { categorical: ['x'] })).toEqual([
      expect.stringMatching(/042 and 42 are read as one level/),
    ]);
    expect(await told(cycle('042', '107'), { categorical: ['x'] })).toEqual([]);
    expect((await told(cycle('V10', 'E8.1', '8.1', '8.10'))).join()).toMatch(/8.1 and 8.10 are/);
    expect(await told(cycle('AA', 'Aa', 'b'))).toEqual([expect.stringContaining('"AA" and "Aa"')]);
  });

  test('stay apart in the model, once declared', async () => {
    const rows = cycle('8.1,1', '8.10,3', '08.1,7', '8.1,2', '8.10,6', '08.1,8');
    const { table } = await read(['x,y', ...rows].join('\n'), { codes: ['x'] });
    const { intercept, coefficients } = await fit([table], { target: 'y' });
    expect(intercept).toBeCloseTo(7.5);
    expect(coefficients).toEqual({ 'x=[8.1]': expect.closeTo(-6), 'x=[8.10]': expect.closeTo(-3) });
  });
});

describe('detection limits', () => {
  const cells = ['<0.5', '< 2', '>=90', ...ages];

  test('are named, and stop a study that uses them', async () => {
    const { table } = await read(fileOf(cells));
    const { fault } = reviewShard(table, draftStudy({ target: 'y' }, [table]).study);
    expect(withFlags(fault)).toMatch(/"<0.5" is a detection limit.*--detection-limit half/);
    expect(fault.shareable).not.toContain('0.5');
  });

  test.each([
    ['half', [0.25, 1, 90]],
    ['root2', [0.5 * Math.SQRT1_2, Math.SQRT2, 90]],
    ['limit', [0.5, 2, 90]],
    ['zero', [0, 0, 90]],
    ['missing', [null, null, null]],
  ])('are replaced by %s', async (detectionLimit, values) => {
    expect((await cellsOf(fileOf(cells), { detectionLimit })).x).toEqual([...values, ...ages]);
  });

  test('are not bands', async () => {
    for (const bands of [cycle('<50', '>=50'), cycle('<2', '2', '3-5')]) {
      expect((await cellsOf(fileOf(bands), { detectionLimit: 'half' })).x).toEqual(bands);
    }
  });
});

test.each([
  ['12.5-', -12.5],
  ['1.234,50-', -1234.5],
  ['$3-', -3],
  ['12.-', undefined],
  ['-1-', undefined],
  ['1-2', undefined],
])('%s is %s', (cell, value) => expect(parseNumber(cell)?.value).toBe(value));

test('a remark follows a rename, and goes once a recoding answers it', async () => {
  const { table } = await read(fileOf([...ages, 999, -999], 'alter'));
  const mapped = remapTable(table, {
    columns: [{ from: 'alter', to: 'age' }],
    levels: [{ column: 'age', from: '999', to: '' }],
  });
  const remarks = remarksFor(mapped.columns, draftStudy({ target: 'y' }, [mapped]).study);
  expect(remarks.map((remark) => withFlags(remark))).toEqual([
    expect.stringMatching(/^"age": -999 .*--na-in alter=-999/),
  ]);
});

test('a duplicate name stops only a study that needs it', async () => {
  const { table } = await read('done,x,done,y\nyes,1,no,2\nno,2,no,5\nyes,3,yes,4\n');
  const { study, notices } = draftStudy({ target: 'y' }, [table]);
  expect(study.features.map(({ name }) => name)).toEqual(['x']);
  expect(notices[0].message).toMatch(/Left out "done".*duplicate/);
  const other = (await read('done,x,y\nyes,1,2\nno,2,3\n')).table;
  for (const needs of [
    draftStudy({ target: 'y', features: ['done'] }, [table]),
    draftStudy({ target: 'y' }, [table, other]),
  ]) {
    expect(reviewShard(table, needs.study).fault.message).toMatch(/"done" is a duplicate/);
  }
});
