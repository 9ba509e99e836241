import { describe, expect, test } from 'vitest';
import writeWorkbook from 'write-excel-file/node';
import { cleanTable } from '#shared/data/testing/clean-tables.ts';
import { cellsOf, contentOf, read, times } from '#shared/data/testing/files.ts';
import { seededRandom } from '#shared/random.ts';

type Line = (string | number)[];

const random = seededRandom(7);
const HEADER = ['shop', 'staff', 'sales', 'visits'];
const shops = (count: number): Line[] =>
  times(count, (row) => [
    `Shop ${row}`,
    3 + Math.floor(40 * random()),
    +(100 + 900 * random()).toFixed(2),
    50 + Math.floor(400 * random()),
  ]);
const ROWS = shops(24);
const csv = (lines: Line[]) => [HEADER, ...lines].map((line) => line.join()).join('\n');
const summary = (label: string, rows: Line[], show: (sum: number) => string | number): Line => [
  label,
  ...times(3, (column) => show(rows.reduce((sum, row) => sum + +row[column + 1], 0))),
];
const sum = (label: string, rows = ROWS) => summary(label, rows, (value) => +value.toFixed(2));
const mean = (label: string, rows = ROWS) =>
  summary(label, rows, (value) => +(value / rows.length).toFixed(2));
const inGroups = (sizes: number[], wrap: (rows: Line[], index: number) => Line[]) => {
  const rest = [...ROWS];
  return sizes.flatMap((size, index) => wrap(rest.splice(0, size), index));
};
const truthOf = (rows: Line[]) =>
  Object.fromEntries(HEADER.map((name, column) => [name, rows.map((row) => row[column])]));

describe('totals', () => {
  const SHAPES: Record<string, Line[]> = {
    last: [...ROWS, sum('Chain')],
    first: [sum(''), ...ROWS],
    inside: ROWS.toSpliced(9, 0, sum('Chain')),
    'a mean': [...ROWS, mean('Typical')],
    'a mean inside': ROWS.toSpliced(9, 0, mean('Typical')),
    'a mean in whole numbers': [...ROWS, summary('Mean', ROWS, (value) => Math.round(value / 24))],
    'a sum and a mean': [...ROWS, sum('Chain'), mean('Typical')],
    'a mean and a sum': [...ROWS, mean(''), sum('')],
    'a sum first and a mean last': [sum('Chain'), ...ROWS, mean('Typical')],
    'a sum and a mean inside': ROWS.toSpliced(15, 0, sum('Chain')).toSpliced(8, 0, mean('Typical')),
    'one sum first and last': [sum('Chain'), ...ROWS, sum('Chain')],
    'rounded to tens': [...ROWS, summary('Chain', ROWS, (value) => 10 * Math.round(value / 10))],
    'of rounded parts': [...ROWS, summary('Chain', ROWS, (value) => Math.round(value) + 2)],
    'with separators': [...ROWS, summary('', ROWS, (value) => `"${Math.round(value).toLocaleString('en')}"`)],
    'under one column': [...ROWS, ['', '', sum('')[2], '']],
    'beside a rate': [...ROWS, sum('Chain').with(1, 17)],
    'with other statistics': [...ROWS, ['Median', 20, 500, 250], mean('Mean'), ['SD', 11.2, 260.1, 99.5]],
    'gone stale': [...ROWS, ['Total', 900, 20_000, 9_000]],
    'before notes': [...ROWS, sum('Chain'), [''], ['Source: tills', '', '', ''], ['* in euros']],
    'under groups': inGroups([8, 10, 6], (rows, index) => [...rows, sum(`Area ${index}`, rows)]),
    'above groups': inGroups([8, 10, 6], (rows, index) => [sum(`Area ${index}`, rows), ...rows]),
    'under small groups, and of all': [
      ...inGroups([2, 3, 1, 4, 2, 3, 2, 4, 3], (rows, index) => [...rows, sum(`Area ${index}`, rows)]),
      sum('Chain'),
    ],
    'named subtotals': [...inGroups([1, 12, 11], (rows) => [...rows, sum('Subtotal', rows)]), sum('Total')],
    'means of groups': inGroups([8, 10, 6], (rows) => [...rows, mean('', rows)]),
    'sums and means of groups': inGroups([12, 12], (rows, index) => [
      ...rows,
      sum(`S${index}`, rows),
      mean(`M${index}`, rows),
    ]),
    'in three tiers': [
      ...inGroups([12, 12], (rows, index) => [
        ...[rows.slice(0, 5), rows.slice(5)].flatMap((part, at) => [
          ...part,
          sum(`Town ${index}${at}`, part),
        ]),
        sum(`Area ${index}`, rows),
      ]),
      sum('Chain'),
    ],
  };
  test.each(Object.entries(SHAPES))('%s', async (_, lines) => {
    const { table, notices } = await read(csv(lines));
    expect(contentOf(table)).toEqual(truthOf(ROWS));
    expect([...table.lines]).toEqual(ROWS.map((row) => lines.indexOf(row) + 2));
    expect(notices.join()).toMatch(/total.*left out/);
  });

  test('in a sheet, with units and a footnote', async () => {
    const lines = [HEADER, ['', 'people', 'EUR', ''], ...ROWS, sum('Chain'), ['Counted at the end of May']];
    expect(await cellsOf(await writeWorkbook(lines).toBuffer())).toEqual(truthOf(ROWS));
  });

  test('in a long file', async () => {
    const rows = shops(6_000);
    const { table } = await read(csv([...rows.toSpliced(4_000, 0, sum('Chain', rows)), mean('', rows)]));
    expect(table.rows).toBe(6_000);
  });

  test('a real row beside a total stays, whatever its name', async () => {
    const rows = [...ROWS, ['Max', 12, 400.5, 300]];
    expect(await cellsOf(csv([...rows, sum('Total', rows)]))).toEqual(truthOf(rows));
  });

  test('the notice’s remedy keeps them', async () => {
    const file = csv(SHAPES.last);
    expect((await read(file)).remarks[0].remedies).toEqual([{ reading: 'totals', value: 'keep' }]);
    expect(await read(file, { totals: 'keep' })).toMatchObject({ table: { rows: 25 }, notices: [] });
  });

  test('on weak evidence a row is pointed out and kept', async () => {
    const file = 'a,b\n12,31\n25,9\n18,22\n55,62\n';
    const { table, remarks } = await read(file);
    expect(table.rows).toBe(4);
    expect(remarks[0]).toMatchObject({ message: /Line 5 may be/, remedies: [{ value: 'drop' }] });
    expect((await read(file, { totals: 'drop' })).table.rows).toBe(3);
  });

  test.each([
    ['a firm called Total', csv(ROWS.toSpliced(9, 0, ['Total', 12, 400.5, 300]))],
    ['a person called Max', csv([...ROWS, ['Max', 12, 400.5, 300]])],
    ['a row with gaps filled by means', csv([...ROWS, mean('Shop 99').with(2, 120.5)])],
    ['a centre point', 'a,b,y\n10,100,41\n30,100,52\n10,300,48\n30,300,59\n20,200,50'],
    ['points on a line', ['x,y,z', ...times(201, (x) => [3 * x, 6 * x + 0.25, 900 - x])].join('\n')],
    ['a doubling series', ['a,b', ...times(20, (x) => [2 ** x, 3 * 2 ** x])].join('\n')],
  ])('%s is data', async (_, file) => {
    const { table, notices } = await read(file);
    expect(table.rows).toBe(file.split('\n').length - 1);
    expect(notices.join()).not.toMatch(/total/);
  });

  test('clean tables lose no row, and are seldom doubted', { tags: ['long'] }, async () => {
    const next = seededRandom(1);
    let doubted = 0;
    for (const { text, rows } of times(2_000, () => cleanTable(next))) {
      const { table, notices } = await read(text);
      expect(table.rows, text).toBe(rows);
      if (notices.join().includes('total')) doubted += 1;
    }
    expect(doubted).toBeLessThan(4);
  });
});

describe('notes', () => {
  test.each([
    ['Source: tills, 2021, all, 4, pages'],
    ['Figures for May are provisional,,,'],
    ['\nConfidential'],
    ['(24 rows)'],
    ['* estimated\n** closed in May, or June\n\nExported,2021'],
    [times(30, (index) => `Remark number ${index} on the shops`).join('\n')],
  ])('the footnote %j is left out', async (note) => {
    const { table, notices } = await read(`${csv(ROWS)}\n${note}\n`);
    expect(contentOf(table)).toEqual(truthOf(ROWS));
    expect(notices).toEqual([expect.stringMatching(/notes?, and (is|are) left out/)]);
  });

  test('a last row with gaps is data, and one cut short is an error', async () => {
    for (const last of ['Shop 99,,,', 'Shop 99,NA,NA,NA', '#7 Shop,1,2,3', 'Shop: new,1,,'])
      expect((await read(`${csv(ROWS)}\n${last}`)).table.rows).toBe(25);
    for (const last of ['Shop 99,12', 'Sho', 'Words between the rows here\nShop 99,1,2,3'])
      await expect(read(`${csv(ROWS)}\n${last}`)).rejects.toThrow(/line 26 has/);
  });

  test.each([
    ['units', [['', 'people', '€', 'n/day']]],
    ['one unit', [['', '', '[EUR]', '']]],
    ['a rule', [['----', '-----', '-----', '-----']]],
    [
      'labels and units',
      [
        ['Name', 'Head count', 'Turnover', 'Callers'],
        ['', '', '%', ''],
      ],
    ],
    [
      'Qualtrics’ rows',
      [
        ['Name', '"How many\nwork here?"', 'Sales?', 'Visits?'],
        times(4, (index) => `"{""ImportId"":""QID${index}""}"`),
      ],
    ],
  ])('%s under the header', async (_, lines) => {
    for (const rows of [ROWS, ROWS.slice(0, 3)]) {
      const { table, notices } = await read(csv([...lines, ...rows]));
      expect(contentOf(table)).toEqual(truthOf(rows));
      expect(notices).toEqual([expect.stringMatching(/units or labels/)]);
    }
  });

  test.each(['Shop 99,refused,refused,', 'Shop 99,<1,<0.5,-', 'Shop 99,few,many,3'])(
    '%s is no row of units',
    async (first) => {
      expect((await read(csv([[first], ...ROWS]))).table.rows).toBe(25);
    },
  );
});

test.each([
  'land,2019,2020,2021\nx,5,3,1\ny,2,8,0\n',
  'land,2021,2020\nx,5,3\ny,2,8\n',
  '2020,2021\n5,3\n2,8\n',
  'Source,Census\n\nUpdated,May\n\nland,code,2000,2010,2015,2020,2021\nx,a,1,5,3,1,2\ny,b,7,2,8,0,2\n',
])('years name the columns of %j', async (file) => {
  const { table, ambiguities } = await read(file);
  expect([table.rows, ambiguities]).toEqual([2, []]);
  expect(contentOf(table)).toHaveProperty('2020');
});
