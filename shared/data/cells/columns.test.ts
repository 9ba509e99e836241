import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withFlags } from '../../../cli/remedies.ts';
import { parseNumber, scanPlain } from './numbers.ts';
import { remapTable } from '#shared/data/remap.ts';
import { cellsOf, contentOf, read, readColumn, times } from '#shared/data/testing/files.ts';

describe('numbers', () => {
  test('the quick scan rounds as Number does', () => {
    const digits = fc.string({ unit: fc.constantFrom(...'0123456789'), minLength: 1, maxLength: 12 });
    const property = fc.property(digits, digits, (whole, decimals) => {
      const [text, result] = [`${whole}.${decimals}`, { value: NaN, form: 0 }];
      expect(scanPlain(text, Buffer.from(text), 0, text.length, result) && result.value).toBe(Number(text));
    });
    fc.assert(property, { seed: 1, numRuns: 2_000 });
  });

  test.each([
    '0x1F',
    '1e999',
    'Infinity',
    '14.6 9',
    '1,23,4',
    '1.2.3',
    '10²',
    '--1',
    '$5%',
    '<5',
    '5 kg',
    '.',
    '-',
    '1 2',
  ])('%s is none', (cell) => expect(parseNumber(cell)).toBeUndefined());

  test.each([
    ['by its own column', 'a;b\n1.234;1,5\n0.5;2\n', [1.234, 0.5]],
    ['by the other columns', 'a;b\n1.234;1,5\n987;2\n', [1234, 987]],
    ['by decimal points elsewhere', 'a,b\n"1,234",1.5\n987,2\n', [1234, 987]],
    ['by decimal commas elsewhere', 'a;b\n1,234;1,5\n987;2\n', [1.234, 987]],
    ['by the comma delimiter', 'a,b\n1.234,1\n2.345,2\n', [1.234, 2.345]],
    ['by a leading zero', 'a;b\n0,234;1\n2,345;2\n', [0.234, 2.345]],
  ])('1.234 and 1,234 are settled %s', async (_, content, a) => {
    const { table, ambiguities } = await read(content);
    expect(contentOf(table).a).toEqual(a);
    expect(ambiguities).toEqual([]);
  });

  test.each([
    ['beside quoted decimal commas', 'a,b\n25.461,"27,3"\n', 25.461],
    ['among semicolons, with no other clue', 'a;b\n1,234;1\n', 1.234],
    ['with both marks elsewhere', 'a;b;c\n1.234;1,5;1.5\n', 1.234],
  ])('they are a question %s', async (_, content, small) => {
    const { table, ambiguities } = await read(content);
    expect(table.columns.filter(({ doubt }) => doubt).map(({ name }) => name)).toEqual(['a']);
    expect(withFlags(table.columns[0].doubt)).toMatch(/line 2.*--decimal/);
    expect(table.columns[0].doubt?.shareable).not.toMatch(/\d/);
    const answers = await Promise.all(ambiguities[0].choices.map(({ options }) => cellsOf(content, options)));
    expect(answers.map(({ a }) => a[0])).toEqual([small, Math.round(small * 1000)]);
    expect(answers[0].b).toEqual(answers[1].b);
  });

  test('one slip of the mark is a stray, and does not turn the rest into thousands', async () => {
    const cells = ['2,5', ...times(30, (row) => (1.001 + row).toFixed(3))];
    expect((await readColumn('a', cells)).doubt?.message).toMatch(/ambiguous/);
    expect(await readColumn('a', cells, { decimal: 'point' })).toMatchObject({
      strays: new Map([[0, '2,5']]),
    });
    expect((await cellsOf('a;b\n1.5;1\n2,5;1\n3.5;1\n')).a).toEqual([1.5, '2,5', 3.5]);
  });

  test('percentages keep their number unless told, and a mix is a question', async () => {
    expect((await cellsOf('a,b\n45%,1\n0.5,1\n', { percent: 'fraction' })).a).toEqual([0.45, 0.5]);
    expect(withFlags((await readColumn('a', ['45%', '0.5'])).doubt)).toMatch(/--percent/);
    expect((await readColumn('a', ['45%', '0'])).doubt).toBeUndefined();
  });

  test('an amount in another currency is a stray', async () => {
    expect((await cellsOf('a,b\n$5,1\n€6,1\n$7,1\n')).a).toEqual([5, '€6', 7]);
  });

  test('--na matches numbers by value and words in any case; None stays a level', async () => {
    const content = 'a;b;c\n-200,0;None;9.999\n-200;Refused;1.200\n1,5;x;5\n';
    expect(await cellsOf(content, { na: ['-200', 'refused', '9999'] })).toEqual({
      a: [null, null, 1.5],
      b: ['None', null, 'x'],
      c: [null, 1200, 5],
    });
  });
});

describe('types', () => {
  test.each([
    ['a word among measurements', [...times(200, (row) => row / 2), 'see note'], 'numeric'],
    ['one word in most rows of a measurement', times(300, (row) => (row % 3 ? 'unknown' : row)), 'numeric'],
    ['a word among zeros and ones', [...times(50, (row) => row % 2), 'x'], 'numeric'],
    ['SAS’s dot among zeros and ones', times(60, (row) => (row % 3 ? row % 2 : '.')), 'numeric'],
    ['a word in three rows', [1, 'two', 3], 'numeric'],
    ['levels, some of them numbers', times(60, (row) => ['1', '2', '3+'][row % 3]), 'text'],
    ['a number among words', [...times(30, (row) => 'abc'[row % 3]), 7], 'text'],
  ])('%s', async (_, cells, type) => expect((await readColumn('a', cells)).type).toBe(type));

  test('spellings of a level merge under the commonest', async () => {
    expect(await readColumn('a', ['CAFÉ', 'café', 'cafe\u0301', 'tea'])).toMatchObject({
      levels: ['café', 'tea'],
      codes: Int32Array.of(0, 0, 0, 1),
    });
  });

  test('truth values merge, and no sorts before yes', async () => {
    expect(await cellsOf('a,b\nTRUE,Yes\nfalse,no\nyes,Yes\n')).toEqual({
      a: ['true', 'false', 'true'],
      b: ['yes', 'no', 'yes'],
    });
  });

  test('levels that differ by a full stop are pointed out', async () => {
    expect((await read('a,b\n>50K,1\n<=50K,1\n>50K.,2\n')).notices).toEqual([
      expect.stringContaining('">50K" and ">50K."'),
    ]);
  });
});

describe('unsuitable columns', () => {
  const remarks = [
    'The sample was lost.',
    'Came in late today.',
    'Scale was not zeroed.',
    'Ask about the dose.',
    'Moved to ward two.',
    'Did not want to say.',
  ];
  test.each<[string, (row: number) => unknown, string | undefined]>([
    ['id', (row) => row + 1, 'identifier'],
    ['PatientID', (row) => 9000 - 7 * (row >> 1), 'identifier'],
    ['Sample Number', (row) => row % 30, 'identifier'],
    ['code', (row) => `N${row}A`, 'identifier'],
    ['seen', (row) => `2024-01-${10 + (row % 5)}`, 'date'],
    ['seen', (row) => `${1 + (row % 5)}.01.2024 10:30`, 'date'],
    ['seen', (row) => `${1 + (row % 5)} Jan 2024`, 'date'],
    ['seen', (row) => `${row % 24}:00`, 'date'],
    ['visit_date', (row) => 45_000 + row, 'date'],
    ['extra', (row) => remarks[row] ?? '', 'free text'],
    ['Comments', (row) => ['late', ''][row % 2], 'free text'],
    ['length', (row) => `${30 + row / 4} mm`, 'numbers with a unit'],
    ['year', (row) => 1947 + row, undefined],
    ['x', (row) => row + 1, undefined],
    ['weight', (row) => 77_516 + row * row * 13, undefined],
    ['index', (row) => 20 + row / 8, undefined],
    ['lipid', (row) => 100 + row, undefined],
    ['number of visits', (row) => row, undefined],
    ['case', (row) => row % 2, undefined],
    ['month', (row) => ['may', 'jun', 'oct'][row % 3], undefined],
    ['band', (row) => ['10-19', '20-29'][row % 2], undefined],
    ['answer', (row) => ['I do not agree.', 'I agree in full.'][row % 2], undefined],
  ])('%s (%#)', async (name, cell, reason) => {
    expect((await readColumn(name, times(60, cell))).unsuitable).toBe(reason);
  });
});

describe('remapping', () => {
  test('renames without copying, and moves a column that is in the way', async () => {
    const { table } = await read('Alter,age\n61,1\n');
    const mapped = remapTable(table, {
      columns: [
        { from: ' alter', to: 'age' },
        { from: 'absent', to: 'x' },
      ],
    });
    expect(contentOf(mapped)).toEqual({ age: [61], 'age (replaced)': [1] });
    expect(mapped.columns[0].values).toBe(table.columns[0].values);
  });

  test('recodes levels, and the type follows', async () => {
    const { table } = await read('sex,smoker,town\n1.0,Yes,Berne\n2,No,Bern\n,No,unknown\n');
    const levels = [
      ['sex', '1', 'male'],
      ['sex', '2', 'female'],
      ['smoker', 'yes', '1'],
      ['smoker', 'no', '0'],
      ['town', 'berne', 'Bern'],
      ['town', 'unknown', ''],
    ].map(([column, from, to]) => ({ column, from, to }));
    expect(contentOf(remapTable(table, { levels }))).toEqual({
      sex: ['male', 'female', null],
      smoker: [1, 0, 0],
      town: ['Bern', 'Bern', null],
    });
    expect(contentOf(table).town[0]).toBe('Berne');
  });
});
