import { expect, test } from 'vitest';
import { cellsOf, contentOf, read } from '#shared/data/testing/files.ts';

const fileOf = (notes: string[]) =>
  ['dose,arm,note', ...notes.map((note, row) => `${row * row + 0.5},a,${note}`)].join('\n');

test.each([
  [['ok', '"pale', 'ok', '', 'cut of 2"', 'ok']],
  [['"pale', 'cut of 2"']],
  [['ok', '"', '"', 'ok', '"', '"']],
])('stray quotes in %j swallow no row', async (notes) => {
  const { table, notices } = await read(fileOf(notes));
  expect(contentOf(table).note).toEqual(notes.map((note) => note || null));
  expect(notices[0]).toMatch(/quotes on lines \d and \d/);
  expect((await read(fileOf(notes), { quotes: 'multi-line' })).table.rows).toBeLessThan(notes.length);
});

test('a swallowed row that is ragged is reported', () =>
  expect(read(fileOf(['ok', '"pale, tired', 'ok', 'ok', '2"']))).rejects.toThrow(/line 3 has 4 cells/));

test.each(['one\ntwo', 'red, green, blue\nup, down, left\nin, out, over', 'list:\n\n1, 2\n3, 4'])(
  'the cell %j keeps its lines, in any column',
  async (cell) => {
    for (const column of [0, 1, 2]) {
      const line = (text: string, ...others: string[]) => others.toSpliced(column, 0, text).join();
      const { table, notices } = await read(
        [line('note', 'x', 'y'), line('ok', '5', '7'), line(`"${cell}"`, '2', '9')].join('\n'),
      );
      expect(contentOf(table)).toEqual({ note: ['ok', cell.replace(/\s+/g, ' ')], x: [5, 2], y: [7, 9] });
      expect(notices.join()).not.toMatch(/quotes/);
    }
  },
);

test.each([
  [String.raw`"said \"no\", left"`, 'said "no", left'],
  [String.raw`"cut of 2\""`, 'cut of 2"'],
  [String.raw`"2\", deep"`, '2", deep'],
  ['"a \\"b\\"\nc"', 'a "b" c'],
  [String.raw`"C:\data\"`, 'C:\\data\\'],
])('%s is one cell', async (written, meant) => {
  expect((await cellsOf(fileOf(['ok', written, 'ok']))).note).toEqual(['ok', meant, 'ok']);
});

test('a quote that never closes is text on request', async () => {
  expect(await cellsOf('a,b,c\n1,"x,y","open\n2,z,w\n', { quotes: 'one-line' })).toEqual({
    a: [1, 2],
    b: ['x,y', 'z'],
    c: ['"open', 'w'],
  });
});
