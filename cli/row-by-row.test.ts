import { expect, test } from 'vitest';
import { readTable, remapTable } from './api.ts';
import { rowByRow } from './row-by-row.ts';

const read = async (options = {}) =>
  (await readTable(new File(['x,g\n1,a\n,b\n3,a\n4,b\n'], 'a.csv'), options)).table;

async function taken(table) {
  const said = [];
  return { table: await rowByRow(table, (notice) => said.push(notice)), said };
}

test('a private study reads a table again, under the names that it has been given', async () => {
  const given = remapTable(await read(), { levels: [{ column: 'g', from: 'a', to: 'c' }] });
  given.name = 'North';
  const { table, said } = await taken(given);
  expect(said).toEqual([]);
  expect(table).toMatchObject({ name: 'North', statement: {}, columns: [{}, { levels: ['c', 'b'] }] });
});

test('options that a program uses again for another file do not change that reading', async () => {
  const options = { na: ['3'] };
  const given = await read(options);
  options.na = ['4'];
  const { table, said } = await taken(given);
  expect(said).toEqual([]);
  expect(table.columns[0]).toMatchObject({ values: Float64Array.of(1, NaN, NaN, 4) });
});

test.each([
  ['a number', ({ columns }) => (columns[0].values[0] = 100)],
  ['a missing cell', ({ columns }) => (columns[0].values[1] = 0)],
  ['a level', ({ columns }) => (columns[1].levels[0] = 'c')],
  ['a name', ({ columns }) => (columns[0].name = 'z')],
  ['the columns', ({ columns }) => columns.pop()],
])('what a program did to %s is not undone by reading the file again', async (_, change) => {
  const given = await read();
  change(given);
  for (const each of [given, remapTable(given, {})]) {
    const { table, said } = await taken(each);
    expect(table).toBe(each);
    expect(said).toEqual([expect.stringContaining('taken as they stand')]);
  }
});
