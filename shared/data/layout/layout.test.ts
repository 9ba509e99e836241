import { expect, test } from 'vitest';
import { withFlags } from '../../../cli/remedies.ts';
import { cellsOf, read } from '#shared/data/testing/files.ts';

test.each([
  ['numbers', '5,1.5,0\n3,2.5,1\n', { 1: [5, 3], 2: [1.5, 2.5], 3: [0, 1] }],
  ['numbers and words', '39, M, 2\n50, F, 1\n', { 1: [39, 50], 2: ['M', 'F'], 3: [2, 1] }],
  ['words alone', 'a,x\nb,x\na,y\n', { 1: ['a', 'b', 'a'], 2: ['x', 'x', 'y'] }],
  [
    'a first row with gaps',
    ',,u,4\n1,2,u,3\n3,1,v,2\n',
    { 1: [null, 1, 3], 2: [null, 2, 1], 3: ['u', 'u', 'v'], 4: [4, 3, 2] },
  ],
  ['decimal commas', '1,5;2,5\n3,5;0,5\n', { 1: [1.5, 3.5], 2: [2.5, 0.5] }],
])('a file of %s with no header loses no row', async (_, content, cells) => {
  expect(await cellsOf(content)).toEqual(cells);
  expect((await read(content)).notices[0]).toMatch(/looks like data/);
});

test('a header may hold years beside a name', async () => {
  const content = 'y,2019,2020\n1,5,3\n0,4,4\n';
  expect(await cellsOf(content)).toEqual({ y: [1, 0], 2019: [5, 4], 2020: [3, 4] });
  expect((await read(content)).ambiguities).toEqual([]);
});

test.each([
  ['0, 1, 2', '0,1,2\n5,3,1\n2,8,0\n'],
  ['years above years', 'land,2019,2020,2021\nx,2005,2003,2001\ny,2002,2008,2000\n'],
  ['a stray among numbers', '7,oops,2\n5,3,1\n2,8,0\n'],
])('a first row of %s is a question, which either choice answers', async (_, content) => {
  const { table, ambiguities } = await read(content);
  expect(table.columns.every(({ doubt }) => withFlags(doubt).includes('--no-header'))).toBe(true);
  const answers = await Promise.all(ambiguities[0].choices.map(({ options }) => read(content, options)));
  expect(answers.map(({ table }) => table.rows)).toEqual([2, 3]);
  expect(answers.flatMap(({ ambiguities }) => ambiguities)).toEqual([]);
});

test.each([
  ['unnamed', '"","x","y"\n"1",5,1\n"2",7,0\n"3",6,1\n'],
  ['unnamed and shuffled', ',x,y\n30,5,1\n2,7,0\n11,6,1\n'],
  ['left out of the header', '"x" "y"\n"1" 5 1\n"2" 7 0\n"3" 6 1\n'],
  ['left out, quoted and shuffled', '"x";"y"\n"9";5;1\n"2";7;0\n"4";6;1\n'],
  ['words', 'x\ty\nFiat 128\t5\t1\nVolvo\t7\t0\nSaab\t6\t1\n'],
])('R’s row names (%s) shift nothing, and are an identifier', async (_, content) => {
  expect(await cellsOf(content)).toMatchObject({ x: [5, 7, 6], y: [1, 0, 1] });
  expect((await read(content)).table.columns[0]).toMatchObject({
    name: 'row names',
    unsuitable: 'identifier',
  });
});

test('a row of units that is kept is reported, not taken for the header', async () => {
  expect(await cellsOf('h,w\ncm,kg\n170,60\n180,81\n175,70\n', { notes: 'keep' })).toEqual({
    h: ['cm', 170, 180, 175],
    w: ['kg', 60, 81, 70],
  });
});

test('one column, and one row, are tables too', async () => {
  expect(await cellsOf('body mass\n1.5\n2\n')).toEqual({ 'body mass': [1.5, 2] });
  expect(await cellsOf('a,b\n1,x\n')).toEqual({ a: [1], b: ['x'] });
  expect(await cellsOf('a,b\nu,x\n')).toEqual({ a: ['u'], b: ['x'] });
});

test('duplicate names are reported, and bar only their own columns', async () => {
  const { table, notices } = await read('Age,y,age \n1,2,3\n');
  expect(notices[0]).toMatch(/"Age" is a duplicate/);
  expect(table.columns.map(({ name, doubt }) => [name, Boolean(doubt)])).toEqual([
    ['Age', true],
    ['y', false],
    ['Age (duplicate 1)', true],
  ]);
});
