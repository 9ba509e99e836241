import { describe, expect, test } from 'vitest';
import writeExcelFile from 'write-excel-file/node';
import { keepRows } from '#shared/cohort/apply.ts';
import { asShown } from '#shared/data/formats/workbook/number-formats.ts';
import { LIMITS } from '#shared/data/limits.ts';
import type { ReadOptions } from '#shared/data/options.ts';
import { remapTable } from '#shared/data/remap.ts';
import { cellText, sliceTable, type NumericColumn } from '#shared/data/table.ts';
import { read, readColumn, times } from '#shared/data/testing/files.ts';
import { allRows, categoriesOf } from '#shared/study/levels.ts';
import { naming } from '#shared/testing/naming.ts';
import { daysIn } from './each.ts';

const day = (iso: string) => Date.parse(iso.length > 10 ? `${iso}Z` : iso) / 86_400_000;
const dates = async (cells: unknown[], options?: ReadOptions) =>
  (await readColumn('seen', cells, options)) as NumericColumn;

describe('spellings', () => {
  test.each(
    `2020-04-03|2020/4/3|2020. 04. 03.|2020年4月3日|2020년 4월 3일|03APR2020|3-Apr-20|3 April 2020|Apr 3, 2020|April 3rd, 2020|3rd of April 2020|Friday, April 3, 2020|Fri 3 Apr 2020|3. April 2020|Freitag, 3. April 2020|3 avr. 2020|3 de abril de 2020|3 kwietnia 2020|3 апреля 2020 г.|2020. április 3.|2020-Apr-03|03/04/2020|3.4.2020|3. 4. 2020|03-04-20`.split(
      '|',
    ),
  )('%s', (cell) => expect(daysIn(cell, 'dmy')).toBe(day('2020-04-03')));

  test.each(
    `2020-04-03T18:30|2020-04-03 18:30:00.000|2020-04-03T18:30:00Z|2020-04-04T00:00:00+05:30|2020-04-03 14:30:00 -0400|2020-04-03 18:30:00 UTC|20200403T183000Z|03APR2020:18:30:00|4/3/2020 6:30 PM|Fri Apr 3 18:30:00 UTC 2020|Fri, 03 Apr 2020 18:30:00 GMT|2020/4/3 下午6:30`.split(
      '|',
    ),
  )('%s', (cell) => expect(daysIn(cell, 'mdy')).toBe(day('2020-04-03T18:30')));

  test.each(
    `2020-04|Apr 2020|Apr-20|10:30|3 April|2021-02-29|31/04/2020|2020-04-03 25:00|1.2.3|10.0.12.20|3 jui 2020|Ward 3 2020|0000-00-00`.split(
      '|',
    ),
  )('%s is none', (cell) => expect(daysIn(cell, 'dmy')).toBeNaN());

  test.each('en de fr es it pt nl sv da nb fi pl cs hu ro tr ru uk el ca ja zh ko'.split(' '))(
    'every month as ICU writes it in %s',
    (locale) => {
      for (const month of ['long', 'short'] as const) {
        const format = new Intl.DateTimeFormat(locale, {
          day: 'numeric',
          month,
          year: 'numeric',
          timeZone: 'UTC',
        });
        const moments = times(12, (index) => Date.UTC(2021, index, 5));
        const found = moments.map((moment) => [format.format(moment), daysIn(format.format(moment), 'dmy')]);
        expect(found).toEqual(moments.map((moment) => [format.format(moment), moment / 86_400_000]));
      }
    },
  );
});

describe('order', () => {
  test('one cell settles a column, and nothing is said', async () => {
    const { table, notices, ambiguities } = await read('a,b\n03/04/2020,3.4.2020\n04/13/2020,13.4.2020\n');
    expect(table.columns).toMatchObject([
      { values: Float64Array.of(day('2020-03-04'), day('2020-04-13')), unsuitable: 'date', date: {} },
      { values: Float64Array.of(day('2020-04-03'), day('2020-04-13')) },
    ]);
    expect([...notices, ...ambiguities]).toEqual([]);
  });

  test('a column of the same shape settles another, and the rest are asked about', async () => {
    const file = 'a,b,c\n03/04/2020,04/13/2020,3.4.2020\n05/04/2020,04/14/2020,5.4.2020\n';
    const { table, ambiguities } = await read(file);
    expect(table.columns[0]).toMatchObject({ values: Float64Array.of(day('2020-03-04'), day('2020-05-04')) });
    expect(table.columns.map(({ doubt }) => Boolean(doubt))).toEqual([false, false, true]);
    expect(table.columns[2].doubt!.shareable).not.toMatch(/2020/);
    const answered = await read(file, ambiguities[0].choices[0].options);
    expect(answered.ambiguities).toEqual([]);
    expect((answered.table.columns[2] as NumericColumn).values[0]).toBe(day('2020-04-03'));
  });

  test('both orders are refused, whatever the option', async () => {
    const { doubt } = await dates(['13/04/2020', '04/14/2020', '01/02/2020'], { dates: 'dmy' });
    expect(doubt?.message).toMatch(naming('order', '13/04/2020', 'line 2', '04/14/2020', 'line 3'));
  });

  test('a column that a spreadsheet half converted is refused', async () => {
    const cells = times(24, (row) => (row < 12 ? `2020-${row + 1}-04` : `${row + 1}/04/2020`));
    expect((await dates(cells)).doubt?.message).toMatch(/swapped/);
  });

  test('years of two digits follow a stated rule, and may come first', async () => {
    const short = await dates(['13/04/29', '14/04/30', '15/04/30', '31/02/20']);
    expect([...short.values]).toEqual([day('2029-04-13'), day('1930-04-14'), day('1930-04-15'), NaN]);
    expect(short.remarks?.[0].message).toMatch(/1930 to 2029/);
    expect((await dates(['98-04-13', '99-04-14'])).values[0]).toBe(day('1998-04-13'));
    expect((await dates(['20/04/13', '20/05/14', '21/01/02'])).doubt?.message).toMatch(/year first/);
  });
});

test('impossible dates, words and numbers are strays, and stand-ins are pointed out', async () => {
  const good = times(6, (row) => `2020-04-1${row}`);
  const column = await dates(['2020-02-30', 'soon', '43924', 'NA', '9999-12-31', ...good]);
  expect([...column.strays.values()]).toEqual(['2020-02-30', 'soon', '43924']);
  expect(column.remarks).toMatchObject([{ remedies: [{ reading: 'naIn', value: '9999-12-31' }] }]);
});

test('there is no limit to how many differ, and a late cell may settle them', async () => {
  const moments = times(3 * LIMITS.spellings, (row) => Date.UTC(2020, 3, 1) + row * 71_000);
  const cells = moments.map((moment) =>
    new Date(moment).toJSON().replace(/(\d+)-(\d+)-(\d+)T(.{8}).*/, '$2/$3/$1 $4'),
  );
  const column = await dates([...cells, 'soon']);
  expect([...column.values]).toEqual([...moments.map((moment) => moment / 86_400_000), NaN]);
  expect([column.doubt, ...column.strays.values()]).toEqual([undefined, 'soon']);
});

test('a workbook gives its dates in either system', async () => {
  const cell = { value: new Date('2020-04-03T06:00Z'), format: 'mm/dd/yyyy' };
  const { table } = await read(
    await writeExcelFile([
      ['a', 'b'],
      [cell, 1],
      [cell, 2],
    ]).toBuffer(),
  );
  expect((table.columns[0] as NumericColumn).values[0]).toBe(day('2020-04-03T06:00'));
  expect([1, 61, 43924].map((serial) => asShown(serial, { kind: 'date' }, false))).toEqual([
    '1900-01-01',
    '1900-03-01',
    '2020-04-03',
  ]);
  expect(asShown(42462, { kind: 'date' }, true)).toBe('2020-04-03');
});

test.each([false, true])(
  'spellings, days and labels last through slices and recodes (row by row: %s)',
  async (rowByRow) => {
    const cells = ['lost', '3 Apr 2020', '2020-04-03', '13/04/2020'];
    const { table } = await read(`seen,y\n${cells.map((cell) => `${cell},1`).join('\n')}`, {
      rowByRow,
      dates: 'dmy',
    });
    table.columns[0].label = 'Visit';
    expect(categoriesOf(table.columns[0], allRows(4)).levels).toEqual(cells);
    const recoded = remapTable(table, { levels: [{ column: 'seen', from: 'lost', to: '' }] });
    for (const part of [sliceTable(recoded, 1, 4, ''), keepRows(recoded, Int32Array.of(1, 2, 3))]) {
      const values = Float64Array.from(['2020-04-03', '2020-04-03', '2020-04-13'], day);
      expect(part.columns[0]).toMatchObject({ values, date: {}, label: 'Visit' });
      expect(times(3, (row) => cellText(part.columns[0], row))).toEqual(cells.slice(1));
    }
  },
);

test('row by row, no other row changes how a cell is read', async () => {
  const own = ['2020-04-03', '03/04/2020', '3 Apr 2020', '7'];
  for (const other of ['13/04/2020', '04/13/2020', '03APR2020', '5', 'word']) {
    const column = await dates([...times(9, () => other), ...own], { rowByRow: true });
    expect(times(4, (row) => cellText(column, 9 + row))).toEqual(own);
    const numbers = times(4, (row) => Number(column.strays.get(9 + row) ?? column.values[9 + row]));
    expect(numbers).toEqual([day('2020-04-03'), NaN, day('2020-04-03'), 7]);
  }
  const open = await dates(['13/04/2020', '03/04/2020'], { rowByRow: true });
  expect(open.remarks).toMatchObject([{ remedies: [{ reading: 'dates', value: 'dmy' }] }]);
});
