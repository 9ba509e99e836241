import { strToU8, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { cellsOf, contentOf, read, times } from '#shared/data/testing/files.ts';
import { naming } from '#shared/testing/naming.ts';

const zip = (parts: Record<string, string>) =>
  zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])));
const links = (...targets: [string, string][]) =>
  `<Relationships>${targets.map(([kind, path], id) => `<Relationship Id="r${id}" Type="a/${kind}" Target="${path}"/>`).join('')}</Relationships>`;
/** A cell is a number, a word, null for none, or its own XML. */
const cell = (value) =>
  typeof value === 'number'
    ? `<c><v>${value}</v></c>`
    : value === null
      ? '<c/>'
      : value.startsWith('<')
        ? value
        : `<c t="inlineStr"><is><t>${value}</t></is></c>`;
const row = (cells: unknown[], attributes = '') => `<row ${attributes}>${cells.map(cell).join('')}</row>`;
const sheet = (rows: (unknown[] | string)[], rest = '') =>
  `<worksheet><sheetData>${rows.map((cells) => (Array.isArray(cells) ? row(cells) : cells)).join('')}</sheetData>${rest}</worksheet>`;
const book = (xml: string, parts = {}, settings = '') =>
  zip({
    'xl/workbook.xml': `<workbook><sheet name="Data" r:id="r0"/>${settings}</workbook>`,
    'xl/_rels/workbook.xml.rels': links(['worksheet', '/xl/any/data.xml']),
    'xl/any/data.xml': xml,
    ...parts,
  });
const styles = (code: string | number) => ({
  'xl/styles.xml': `<styleSheet><numFmts><numFmt numFmtId="164" formatCode='${code}'/></numFmts><cellXfs><xf/><xf numFmtId="${typeof code === 'number' ? code : 164}"/></cellXfs></styleSheet>`,
});
const merges = (...ranges: string[]) => ranges.map((range) => `<mergeCell ref="${range}"/>`).join('');
const formula = (text: string, value: unknown = '') => `<c><f>${text}</f><v>${value}</v></c>`;
const PLAIN = [
  ['a', 'b'],
  [3, 10],
  [8, 25],
  [4, 17],
];
const CONTENT = { a: [3, 8, 4], b: [10, 25, 17] };

test('a visible sheet comes before a larger hidden one, and a chart is passed over', async () => {
  const file = book(sheet(PLAIN), {
    'xl/workbook.xml': `<workbook><sheet name="Plot" r:id="r0"/><sheet name="Old" state="veryHidden" r:id="r1"/><sheet name="New" r:id="r2"/></workbook>`,
    'xl/_rels/workbook.xml.rels': links(
      ['chartsheet', 'c.xml'],
      ['worksheet', 'old.xml'],
      ['worksheet', 'any/data.xml'],
    ),
    'xl/old.xml': sheet([['z'], ...times(90, (index) => [index % 7])]),
  });
  const { table, notices } = await read(file);
  expect(contentOf(table)).toEqual(CONTENT);
  expect(notices).toEqual([expect.stringMatching(/hidden: "Old".*"New" is read/)]);
  expect((await read(file, { sheet: '2' })).table.rows).toBe(90);
  await expect(read(file, { sheet: 'Plot' })).rejects.toThrow(/no cells in sheet "Plot"/);
});

test('styled cells far from the table cost nothing, and get no notice', async () => {
  const { table, notices } = await read(
    book(sheet([...PLAIN, row(['<c r="XFD1048576" s="0"></c>'], 'r="1048576"')])),
  );
  expect([contentOf(table), notices]).toEqual([CONTENT, []]);
});

test('joins the runs of a string, without phonetic guides', async () => {
  const strings =
    '<x:sst><x:si><x:r><x:t>R&amp;</x:t></x:r><x:r><x:t>D_x0031_</x:t></x:r><x:rPh><x:t>no</x:t></x:rPh></x:si></x:sst>';
  const file = book(sheet([['<c t="s"><v>0</v></c>'], [1], [5]]), { 'xl/sharedStrings.xml': strings });
  expect(await cellsOf(file)).toEqual({ 'R&D1': [1, 5] });
});

test('a total row is left out, as a table declares it or as its formulas show', async () => {
  const declared = book(sheet([...PLAIN, ['All', 99]]), {
    'xl/any/_rels/data.xml.rels': links(['table', '../tables/t.xml']),
    'xl/tables/t.xml': '<table ref="A1:B5" totalsRowCount="1"/>',
  });
  const computed = book(sheet([...PLAIN, [formula('MAX(A2:A4)', 8), formula('STDEV.S(B$2:B$4)', 7.5)]]));
  for (const file of [declared, computed]) {
    const { table, notices } = await read(file);
    expect([contentOf(table), notices]).toEqual([
      CONTENT,
      [expect.stringMatching(naming('Line 5', 'totals'))],
    ]);
  }
  const imputed = book(sheet([...PLAIN, [formula('AVERAGE(A2:A4)', 5), 11]]));
  expect((await cellsOf(imputed)).a).toEqual([3, 8, 4, 5]);
});

test('a merged cell counts for each of its rows, but a merged title stays a title', async () => {
  const rows = [
    ['Trial'],
    ['ward', 'Pressure'],
    [null, 'high', 'low'],
    ['N', 120, 80],
    [null, 131, 85],
    ['S', 140, 70],
    [null, 125, 77],
  ];
  const { table, notices } = await read(
    book(sheet(rows, merges('A1:C1', 'A2:A3', 'B2:C2', 'A4:A5', 'A6:A1048576'))),
  );
  expect(contentOf(table)).toEqual({
    ward: ['N', 'N', 'S', 'S'],
    high: [120, 131, 140, 125],
    low: [80, 85, 70, 77],
  });
  expect(notices).toContainEqual(expect.stringMatching(/Merged cells .* 2 rows/));
});

test('hidden rows are counted, and left out on request', async () => {
  const file = book(
    sheet(
      [...PLAIN, row([9, 1], 'hidden="1"'), row([2, 6], 'hidden="true"')],
      '<col min="2" max="9" hidden="1"/>',
    ),
  );
  const { table, remarks } = await read(file);
  expect(table.rows).toBe(5);
  expect(remarks).toMatchObject([
    {
      message: expect.stringMatching(/2 hidden or filtered rows/),
      remedies: [{ reading: 'hidden', value: 'skip' }],
    },
    { message: expect.stringMatching(/^"b": hidden/) },
  ]);
  expect(await cellsOf(file, { hidden: 'skip' })).toEqual(CONTENT);
});

test.each([
  ['0.0_%', 0.5],
  ['0.0*%', 0.5],
  ['0.0\\%', 0.5],
  ['0.0"%"', 0.5],
  ['0.0 [$%-409]', 0.5],
  ['[Red]0.0 "days"', 0.5],
  ['General', 0.5],
  ['0.00E+00', 0.5],
  ['0.0%_);\\(0.0%\\)', 50],
  ['0.0_"%', 50],
  [10, 50],
  ['[h]:mm', 12],
  ['[mm]:ss.0', 12],
  [46, 12],
  ['h:mm AM/PM', '12:00:00'],
  ['[$-409]d-mmm-yy;@', '1899-12-30T12:00:00'],
])('0.5 in the format %s is %s', async (code, shown) => {
  const file = book(
    sheet([['a', 'b'], ...times(2, (index) => ['<c s="1"><v>0.5</v></c>', index])]),
    styles(code),
  );
  expect((await cellsOf(file)).a).toEqual([shown, shown]);
});

test('an error is missing, among words too, with a notice', async () => {
  const error = (text: string) => `<c t="e"><v>${text}</v></c>`;
  const { table, notices } = await read(
    book(
      sheet([
        ['a', 'b', 'c'],
        [formula('5+6', 11), 'x', 1],
        [error('#SPILL!'), 'y', 5],
        [2, error('#N/A'), 3],
      ]),
    ),
  );
  expect(contentOf(table)).toMatchObject({ a: [11, null, 2], b: ['x', 'y', null] });
  expect(notices).toEqual([expect.stringMatching(/"a", "b": read as missing in 2 cells/)]);
});

test('a formula with no saved value, or with a 0 in its place, bars its column', async () => {
  const doubts = async (cells: unknown[], settings = '') => {
    const { table } = await read(
      book(sheet([['a', 'b'], ...cells.map((b, a) => [a * a + 2, b])]), {}, settings),
    );
    return table.columns.map(({ doubt }) => /formulas with no saved value/.test(doubt?.message ?? ''));
  };
  const onLoad = '<calcPr fullCalcOnLoad="1"/>';
  expect(await doubts([1, 7, formula('A4'), 3])).toEqual([false, true]);
  expect(await doubts(['x', 'y', formula('A4'), 'x'])).toEqual([false, true]);
  expect(
    await doubts(
      times(4, () => formula('A2', 0)),
      onLoad,
    ),
  ).toEqual([false, true]);
  expect(await doubts(times(4, () => formula('A2', 0)))).toEqual([false, false]);
  expect(
    await doubts(
      times(4, (index) => formula('A2', index % 2)),
      onLoad,
    ),
  ).toEqual([false, false]);
});

describe('refuses', () => {
  const far = [...PLAIN, row([1], 'r="1000000"')];
  const long = { 'xl/sharedStrings.xml': `<sst><si><t>${'x'.repeat(1e6)}</t></si></sst>` };
  test.each([
    ['a far cell', book(sheet([...PLAIN, row([1], "r='1e9'")])), /limit of .* cells/],
    ['merges over merges', book(sheet(far, merges(...times(99, () => 'A1:B1000000')))), /limit of .* cells/],
    [
      'one long string in many cells',
      book(sheet([times(99, () => '<c t="s"><v>0</v></c>')]), long),
      /limit of .* characters/,
    ],
    ['a sheet cut short', book(sheet(PLAIN).slice(0, -40)), /damaged/],
    ['a sheet cut after a row', book(sheet(PLAIN).replace('</sheetData></worksheet>', '')), /damaged/],
    ['an OpenDocument file', zip({ mimetype: '', 'content.xml': '<a/>' }), /is an OpenDocument file/],
    ['a binary workbook', zip({ 'xl/workbook.bin': '' }), /xlsb/],
  ])('%s', (_, file, message) => expect(read(file)).rejects.toThrow(message));
});
