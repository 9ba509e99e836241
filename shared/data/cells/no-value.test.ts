import { expect, test } from 'vitest';
import { cellsOf, read, readColumn, times } from '#shared/data/testing/files.ts';
import { naming } from '#shared/testing/naming.ts';

const fileOf = (cell: string) => `stage,y\nI,1\n${cell},5\nII,2\nI,7\n`;

test.each(
  '[Not Available]|[Not Applicable]|[Not Evaluated]|[Unknown]|[Discrepancy]|not available|NOT_RECORDED|Missing|--|k.A.|k. A.|n.a.|non renseigné|Sin datos|não informado|нет данных'.split(
    '|',
  ),
)('%s is missing, unless kept', async (token) => {
  expect((await cellsOf(fileOf(token))).stage).toEqual(['I', null, 'II', 'I']);
  expect((await read(fileOf(token))).remarks).toMatchObject([
    { remedies: [{ reading: 'notNa', value: token }] },
  ]);
  expect((await cellsOf(fileOf(token), { notNa: [{ column: 'stage', token }] })).stage[1]).toBe(token);
});

test.each(['Unknown', 'Not applicable', 'Refused', 'unbekannt', 'Ne sait pas'])(
  '%s stays a level, with a remark',
  async (token) => {
    expect((await cellsOf(fileOf(token))).stage[1]).toBe(token);
    expect((await read(fileOf(token))).remarks).toMatchObject([
      { remedies: [{ reading: 'naIn', value: token }] },
    ]);
    expect((await read(fileOf(token), { notNa: [{ column: 'stage', token }] })).remarks).toEqual([]);
  },
);

test.each(['None', 'KA', 'Other', '-', 'Not married'])('%s is an ordinary level', async (cell) => {
  expect((await cellsOf(fileOf(cell))).stage[1]).toBe(cell);
  expect((await read(fileOf(cell))).notices).toEqual([]);
});

test('remarks of one kind share a line', async () => {
  const { notices } = await read('a,b,y\nI,x,1\n[Unknown],--,5\nII,z,2\n--,x,7\n');
  expect(notices).toEqual([expect.stringMatching(naming('"a"', '"b"', '"[Unknown]"', '"--"', 'missing'))]);
});

test.each([
  ['a small site', [1, 2, 3, 4, 5, 5, 4, 3, 2, 5, 4, 9], 0],
  ['a small site, from 0', [0, 0, 1, 0, 2, 0, 1, 0, 9], 0],
  ['a thin tail', [...times(200, () => 1), ...times(20, () => 2), 3, 3, 3, 4, 5, 9], 0],
  ['a scale to 10', [...times(100, (row) => 1 + (row % 5)), 9, 10], 0],
  ['a scale to 5', [...times(100, (row) => 1 + (row % 5)), 9], 1],
])('a 9 in %s', async (_, cells, remarks) => {
  expect((await readColumn('pain', cells)).remarks ?? []).toHaveLength(remarks);
});
