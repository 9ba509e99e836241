import { gzipSync } from 'node:zlib';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import writeWorkbook from 'write-excel-file/node';
import { cellsOf, contentOf, read, times } from '#shared/data/testing/files.ts';

describe('xlsx', () => {
  const workbook = (sheets: Record<string, unknown[][]>) =>
    writeWorkbook(Object.entries(sheets).map(([sheet, data]) => ({ sheet, data }))).toBuffer();
  const edited = async (change: (xml: string) => string) => {
    const parts = unzipSync(await workbook({ data: [['a'], [11], [22], [33], [44], [55]] }));
    const path = 'xl/worksheets/sheet1.xml';
    return zipSync({ ...parts, [path]: strToU8(change(strFromU8(parts[path]))) });
  };

  test('reads cells as a spreadsheet shows them', async () => {
    const row = (dose: number, share: number, day: number, text: string) => [
      null,
      dose,
      { value: share, format: '0.0%' },
      { value: new Date(Date.UTC(2024, 0, day)), format: 'dd/mm/yyyy' },
      day > 1,
      text,
    ];
    const header = [null, 'dose', 'share', 'seen', 'cured', 'typed'];
    const { table } = await read(
      await workbook({
        data: [['Trial'], [], header, row(1.234, 0.07, 1, '1,5'), row(2, 0.12345, 2, '2,5')],
      }),
    );
    expect(contentOf(table)).toEqual({
      dose: [1.234, 2],
      share: [7, 12.345],
      seen: ['2024-01-01', '2024-01-02'],
      cured: ['FALSE', 'TRUE'],
      typed: [1.5, 2.5],
    });
    expect([...table.lines]).toEqual([4, 5]);
    expect(table.columns[2].unsuitable).toBe('date');
  });

  test('passes over a cover sheet, unless told', async () => {
    const file = await workbook({
      Notes: [['by'], ['us']],
      Empty: [],
      Data: [['a', 'b'], ...times(9, (row) => [row * 3, 1])],
    });
    const { detected, notices } = await read(file);
    expect(detected).toMatchObject({ format: 'xlsx', sheet: 'Data', sheets: ['Notes', 'Data'] });
    expect(notices[0]).toMatch(/"Data" is read/);
    for (const sheet of ['notes', '1']) expect(await cellsOf(file, { sheet })).toEqual({ by: ['us'] });
    await expect(read(file, { sheet: 'Dta' })).rejects.toThrow(/no sheet "Dta".*"Data"/);
  });

  test('refuses what is damaged, no workbook, or too large once unpacked', async () => {
    const file = await edited((xml) => xml);
    await expect(read(file.subarray(0, 500))).rejects.toThrow(/damaged or cut short/);
    await expect(read(zipSync({ 'a.csv': strToU8('a\n1') }))).rejects.toThrow(/not an xlsx workbook/);
    await expect(read(await edited((xml) => xml.replace('r="A6"', 'r="XFD1000000"')))).rejects.toThrow(
      /limit of .* cells/,
    );
    // The directory entry of a part has its unpacked size 22 bytes before its name.
    const bomb = Buffer.from(zipSync({ 'xl/workbook.xml': new Uint8Array(10) }, { level: 0 }));
    bomb.writeUInt32LE(2e9, bomb.lastIndexOf('xl/workbook.xml') - 22);
    await expect(read(bomb)).rejects.toThrow(/limit of .* unpacked bytes/);
  });
});

describe('LIBSVM', () => {
  test('fills in zeros, up to the highest index', async () => {
    const { table, detected } = await read(
      gzipSync('# made up\n+1 1:0.5 4:-2e1 \n-1\n\n1 qid:7 2:1.234 # last\n'),
    );
    expect(contentOf(table)).toEqual({
      label: [1, -1, 1],
      1: [0.5, 0, 0],
      2: [0, 0, 1.234],
      3: [0, 0, 0],
      4: [-20, 0, 0],
    });
    expect([detected.format, table.sparse, ...table.lines]).toEqual(['libsvm', true, 2, 3, 5]);
  });

  test.each([
    ['1 1:2\n0 1:x\n', /line 2: "x" is not a number/],
    ['1 1:2\n0 1:1 2:1 3\n', /line 2: "3" is not LIBSVM/],
    ['1 1:2 1:3\n', /line 1: "1:3" repeats/],
    ['1 999999999:1\n', /limit of 200,000 columns/],
  ])('refuses %j', (content, message) => expect(read(content)).rejects.toThrow(message));
});
