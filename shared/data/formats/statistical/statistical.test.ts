import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readTable } from '#shared/data/read.ts';
import { contentOf, read, sourceOf, times } from '#shared/data/testing/files.ts';
import { naming } from '#shared/testing/naming.ts';
import { fuzz } from './testing/fuzz.ts';
import { fixture, samples, SAS_COLUMNS, SAS_LAYOUTS } from './testing/samples.ts';
import { writeSas } from './testing/write-sas.ts';

/** With dates as their days since 1970. */
const valuesOf = (table) =>
  contentOf({ ...table, columns: table.columns.map((column) => ({ ...column, date: undefined })) });
const cellsOf = async (file, options?) => valuesOf((await read(file, options)).table);
const columnOf = async (name, column, options?) =>
  (await read(fixture(name), options)).table.columns.find((found) => found.name === column);

/** A fixture with the first of some bytes overwritten. */
function edited(name, find, replacement, skip = 0) {
  const file = fixture(name);
  file.write(replacement, file.indexOf(find, 0, 'latin1') + skip, 'latin1');
  return file;
}

test.each(Object.entries(JSON.parse(fixture('haven.json'))))(
  '%s is read as haven reads it',
  async (name, cells) => {
    // The JSON has 15 digits.
    cells.at = cells.at.map((day) => day && expect.closeTo(day, 9));
    const { table } = await readTable(sourceOf(fixture(name), 7));
    expect(valuesOf(table)).toEqual(cells);
    expect(await cellsOf(gzipSync(fixture(name)))).toEqual(cells);
    expect(table.columns[0].label).toBe('Dose in µg');
    for (const column of table.columns.slice(2, 4))
      expect(column).toMatchObject({ date: {}, unsuitable: 'date' });
  },
);

test.each(['snappy', 'gzip', 'zstd', 'lz4', 'none'])('Parquet packed with %s', async (name) => {
  const { table, notices } = await read(fixture(`${name}.parquet`));
  const tenfold = (...cells) => times(40, (row) => cells[row % 4]);
  expect(valuesOf(table)).toEqual({
    dose: tenfold(1.5, null, -0.001, null),
    count: tenfold(-3, 2 ** 40, null, 0),
    large: tenfold(2 ** 32 - 1, 0, 1, 2),
    price: tenfold(0.3, -12.05, null, 1),
    town: tenfold('Zürich', null, 'Oslo', 'Osaka'),
    cured: tenfold('TRUE', 'FALSE', null, 'TRUE'),
    seen: tenfold(18_355, -1, null, 0),
    at: tenfold(1.25, null, -0.5, 18_355),
  });
  expect(notices[0]).toMatch(/Left out "nested"/);
});

test.each(SAS_LAYOUTS)('sas7bdat as %j, without its deleted rows', async (layout) => {
  const isDeleted = (row) => row % 9 === 2;
  const shown = (cell) => (cell === '' || Number.isNaN(cell) ? null : (cell.replace?.('\x80', '€') ?? cell));
  expect(await cellsOf(writeSas(SAS_COLUMNS, { ...layout, isDeleted }))).toEqual(
    Object.fromEntries(
      SAS_COLUMNS.map(({ name, cells }) => [name, cells.filter((_, row) => !isDeleted(row)).map(shown)]),
    ),
  );
});

describe('labels and options', () => {
  test('a lone value without a label is pointed out, and can be made missing', async () => {
    const { notices } = await read(fixture('bytes.sav'));
    expect(notices).toEqual([expect.stringMatching(/^"stage": 7 has no value label/)]);
    const naIn = [{ column: 'Stage', token: '7' }];
    expect((await columnOf('bytes.sav', 'stage', { naIn })).levels).toEqual(['I', 'II', 'III']);
  });

  test.each([false, true])('options name codes, labels and dates, with rowByRow %s', async (rowByRow) => {
    const cells = await cellsOf(fixture('bytes.sav'), {
      rowByRow,
      na: ['-99', '0', 'Oslo', '2020-04-03', 'Placebo'],
      notNa: [{ column: 'sex', token: '9' }],
      codes: ['stage'],
    });
    expect([cells.dose[7], cells.town[7], cells.seen[0], cells.arm[1]]).toEqual([null, null, null, null]);
    expect([cells.seen[3], cells.sex[4], cells.stage[0]]).toEqual([0, 'Refused', '[1]']);
  });

  test('row by row, a value without a label changes no other row', async () => {
    const { table, notices } = await read(fixture('bytes.sav'), { rowByRow: true });
    expect(valuesOf(table)).toMatchObject({
      stage: ['I', 'II', 'III', 'I', 'II', 'III', 7, 'I'],
      pain: [1, 2, 3, 4, 5, 2, 3, 4],
    });
    expect(notices[0]).toMatch(naming('codes', 'labels', '"pain"'));
  });

  test('text of no stated encoding is guessed at aloud, or read as chosen', async () => {
    const file = edited('stata12.dta', 'Oslo', '\xcc\xe8\xf0\0');
    expect((await read(file)).notices[0]).toMatch(/Windows-1252/);
    expect((await cellsOf(file, { encoding: 'windows-1251' })).town[5]).toBe('Мир');
  });

  test('duplicate names are left out', async () => {
    const { table } = await read(edited('stata14.dta', 'town', 'DOSE'));
    expect(table.columns[1].unsuitable).toBe('duplicate name');
  });

  test('a month in Stata is its first day', async () => {
    const file = edited('stata14.dta', '%td', '%tm');
    expect((await cellsOf(file)).seen[1]).toBe(Date.UTC(1959, 11, 1) / 864e5);
  });
});

describe('refusals', () => {
  const twice = Buffer.concat([fixture('five.xpt'), fixture('five.xpt').subarray(240)]);
  test.each([
    ['a catalog', edited('haven.sas7bdat', '\x81\x60', '\x81\x63'), /SAS catalog/],
    ['several data sets', twice, /several data sets/],
    ['Brotli', fixture('brotli.parquet'), /packed with BROTLI/],
    ['a claim of too many rows', edited('stata14.dta', '<N>', '\xff\xff\xff\x7f', 3), /over the limit/],
    ['a claim of more rows', edited('stata14.dta', '<N>', '\0\0\x80', 3), /damaged or cut short/],
    ['a claim of fewer rows', edited('bytes.sav', '$FL2', '\x07', 80), /damaged or cut short/],
  ])('%s', (_, file, message) => expect(read(file)).rejects.toThrow(message));

  test('a file that is not of the stated format', () =>
    expect(read('a,b\n1,2', { format: 'stata' })).rejects.toThrow('is not a Stata file'));

  test.each(samples())('%s, cut or changed, is refused or keeps its rows', async (name, file) =>
    expect(await fuzz(name, file, Math.ceil(file.length / 15), 30, 27)).toEqual([]),
  );
});
