import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '#shared/errors.ts';
import { readTable } from './read.ts';
import { cellsOf, contentOf, read, sourceOf, times } from './testing/files.ts';

const CLEAN = `age,town,fee,smoker
61,Zürich,1250.5,yes
47,Côte d’Or,80.25,no
,Zürich,-3.5,no
55,Bern,12000,yes
`;
const TRUTH = {
  age: [61, 47, null, 55],
  town: ['Zürich', 'Côte d’Or', 'Zürich', 'Bern'],
  fee: [1250.5, 80.25, -3.5, 12000],
  smoker: ['yes', 'no', 'no', 'yes'],
};
const semicolons = CLEAN.replaceAll(',', ';');
const eachCell = (change: (cell: string) => string, separator = ',') =>
  CLEAN.replace(/.+/g, (line) => line.split(',').map(change).join(separator));
const withFees = (text: string, ...fees: string[]) =>
  TRUTH.fee.reduce((sofar, fee, row) => sofar.replace(String(fee), () => fees[row]), text);

const RESAVED = {
  'as it is': CLEAN,
  'with a byte-order mark': `\ufeff${CLEAN}`,
  'as UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
  'as big-endian UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16(),
  'as UTF-16 with no mark': Buffer.from(CLEAN, 'utf16le'),
  'as Windows-1252': Buffer.from(CLEAN.replace('’', '\x92'), 'latin1'),
  'with accents as separate characters': CLEAN.normalize('NFD'),
  gzipped: gzipSync(CLEAN),
  'as gzipped UTF-16': gzipSync(Buffer.from(`\ufeff${CLEAN}`, 'utf16le')),
  'with Windows line ends': CLEAN.replaceAll('\n', '\r\n'),
  'with old Mac line ends': CLEAN.replaceAll('\n', '\r'),
  'with mixed line ends and none at the end': CLEAN.replace('\n', '\r\n').trimEnd(),
  'with a DOS end-of-file mark': `${CLEAN}\x1a`,
  'with semicolons': semicolons,
  'with tabs': CLEAN.replaceAll(',', '\t'),
  'with bars': CLEAN.replaceAll(',', '|'),
  'with runs of spaces': eachCell(
    (cell) => (cell.includes(' ') ? `"${cell}"` : cell || 'NA').padStart(14),
    ' ',
  ),
  'with a sep= line': `sep=;\n${semicolons}`,
  'with every cell quoted': eachCell((cell) => `"${cell}"`),
  'with padded cells': eachCell((cell) => ` ${cell}  `),
  'with padding around quotes': eachCell((cell) => ` "${cell}" `),
  'with a line break in a cell': CLEAN.replace('Côte d’Or', '"Côte\nd’Or"'),
  'with a title': `Patients, spring\n\n${CLEAN}`,
  'with a padded title': `Patients,,,\nRows,4,,\n,,,\n${CLEAN}`,
  'with comments': `# exported by night, from the old system, as is, in full, again\n${CLEAN}`,
  'with group names above the header': `who,,what,\n${CLEAN}`,
  'with empty rows': `${CLEAN.replace('yes\n', 'yes\n\n   \n')},,,\n,,,\n`,
  'with empty columns': CLEAN.replace(/.+/g, ',$&,,'),
  'with a separator after each row of data': CLEAN.replace(/(yes|no)\n/g, '$1,\n'),
  'with a separator after the header': CLEAN.replace('\n', ',\n'),
  'with a row of totals': `${CLEAN},Total,13327.25,\n`,
  'with decimal commas': semicolons.replaceAll('.', ','),
  'with quoted decimal commas': CLEAN.replace(/-?\d+\.\d+/g, (fee) => `"${fee.replace('.', ',')}"`),
  'with thousands commas': withFees(CLEAN, '"1,250.5"', '80.25', '-3.5', '"12,000"'),
  'with thousands points': withFees(semicolons, '1.250,5', '80,25', '-3,5', '12.000'),
  'with thousands spaces': withFees(semicolons, '1\u00a0250,5', '80,25', '−3,5', '12\u202f000'),
  'with apostrophes': withFees(semicolons, "1'250.5", '80.25', '-3.5', '12’000'),
  'with dollars': withFees(CLEAN, '"$1,250.50"', '$80.25', '($3.50)', '$12000'),
  'with euros': withFees(semicolons, '1.250,50 €', '80,25 €', '-3,50 €', '12.000,00 €'),
  'with percent signs': withFees(CLEAN, '1250.5%', '80.25 %', '-3.5%', '12000%'),
  'with exponents': withFees(CLEAN, '1.2505E+03', '8.025e1', '-35e-1', '1.200e4'),
  'with a level in another case': `${CLEAN.replace('80.25,no', '80.25,no ').replace('12000,yes', '12000,YES')}`,
  ...Object.fromEntries(
    ['NA', 'N/A', 'n/a', 'NaN', 'null', 'NULL', '?'].map((word) => [
      `with ${word}`,
      CLEAN.replace('\n,', `\n${word},`),
    ]),
  ),
};

describe('one table, however it was saved', () => {
  test.each(Object.entries(RESAVED))('%s', async (_, content) => {
    for (const piece of [1, 7, 1 << 20]) {
      const { table, ambiguities } = await readTable(sourceOf(content, piece));
      expect(contentOf(table)).toEqual(TRUTH);
      expect(ambiguities).toEqual([]);
    }
  });

  test('any table survives being written and read', async () => {
    const word = fc.constantFrom('a b', 'x,y', 'say "hi"', 'p;q', 'None', 'é|è');
    const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
    const rows = fc.array(fc.tuple(number, word, fc.integer()), { minLength: 1, maxLength: 30 });
    const property = fc.asyncProperty(
      rows,
      fc.constantFrom(',', ';', '\t', '|'),
      async (table, separator) => {
        const lines = table.map(([x, w, n]) => [x, `"${w.replaceAll('"', '""')}"`, n].join(separator));
        const [x, w, n] = times(3, (column) => table.map((row) => row[column]));
        expect(await cellsOf([['x', 'w', 'n'].join(separator), ...lines].join('\n'))).toEqual({ x, w, n });
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test('says what it detected', async () => {
    const { detected, notices, preview, table } = await read(
      gzipSync(Buffer.from('Title\n\na;b\n1,5;é\n\n2,5;\n', 'latin1')),
    );
    expect(detected).toEqual({
      format: 'delimited',
      gzip: true,
      encoding: 'windows-1252',
      delimiter: 'semicolon',
      skip: 2,
      header: true,
      decimal: 'comma',
    });
    expect(notices.join()).toMatch(/starts on line 3.*Windows-1252/);
    expect([...table.lines]).toEqual([4, 6]);
    expect(preview.rows).toEqual([
      ['1.5', 'é'],
      ['2.5', ''],
    ]);
    expect(preview.columns[1]).toMatchObject({ type: 'text', missing: 1, levels: ['é'] });
  });

  test('follows each override', async () => {
    expect(await cellsOf('a;b,c\n1;2,3\n', { delimiter: 'comma' })).toEqual({ 'a;b': ['1;2'], c: [3] });
    expect(await cellsOf('a,b\n1,2\nc,d\n3,4\n', { skip: 2 })).toEqual({ c: [3], d: [4] });
    expect(await cellsOf('a,b\nc,d\n', { header: false })).toEqual({ 1: ['a', 'c'], 2: ['b', 'd'] });
    expect(await cellsOf('1 12:30\n', { format: 'delimited', header: false })).toEqual({
      1: [1],
      2: ['12:30'],
    });
    const cyrillic = Buffer.from('a,b\n1,\xcc\xee\xf1\xea\xe2\xe0\n', 'latin1');
    expect(await cellsOf(cyrillic, { encoding: 'windows-1251' })).toEqual({ a: [1], b: ['Москва'] });
  });
});

describe('a long file', () => {
  const rows = times(30_000, (row) => `${row / 4},${row % 7},p${row}`);
  const long = (last: string) => ['x,n,id', ...rows, last].join('\n');

  test('keeps every value, and few identifiers', async () => {
    const [x, , id] = (await read(gzipSync(long('1,2,last')))).table.columns;
    expect(x).toMatchObject({ values: Float64Array.from([...times(30_000, (row) => row / 4), 1]) });
    expect(id.type === 'text' && id.levels.length).toBeLessThan(6_000);
    expect(id.unsuitable).toBe('identifier');
  });

  test('is judged by its last row too', async () => {
    const { table, detected } = await read(Buffer.from(long('1,zwölf,last'), 'latin1'));
    expect(detected.encoding).toBe('windows-1252');
    expect(table.columns[1]).toMatchObject({ type: 'numeric', strays: new Map([[30_000, 'zwölf']]) });
  });

  test('reports progress, and stops when cancelled', async () => {
    const stop = new AbortController();
    let cancelled = false;
    const chunk = new TextEncoder().encode(`1,${'2'.repeat(200)}\n`.repeat(100));
    const stream = () =>
      new ReadableStream({ pull: (c) => c.enqueue(chunk), cancel: () => void (cancelled = true) });
    const onProgress = (share: number) =>
      stop.abort(new Error(share > 0 && share < 1 ? 'under way' : 'wrong share'));
    await expect(
      readTable({ name: 'endless', size: 3e9, stream }, {}, { signal: stop.signal, onProgress }),
    ).rejects.toThrow('under way');
    expect(cancelled).toBe(true);
  });
});

describe('refuses, and names the cause', () => {
  const packed = gzipSync(times(5_000, (row) => `${row},${row * row}`).join('\n'));
  test.each([
    ['an empty file', ' \n\n', /site.csv is empty/],
    ['a header alone', 'a,b\n', /no rows/],
    ['a short row', 'a,b,c\n1,2,3\n4,5\n6,7,8\n', /line 3\b.* 2 cells.* 3\b/],
    ['a short first row', 'a,b,c\n1\n4,5,6\n6,7,8\n', /line 2 has 1 cell where/],
    ['a long row', 'a,b\n1,2\n4,5,\n6,7\n', /line 3\b.* 3 cells.* 2\b/],
    ['a short header', 'a,b\n1,2,3,4\n5,6,7,8\n', /line 2\b.* 4 cells.* 2\b/],
    ['decimal commas among commas', 'a,b\n7,5,1\n3,25,0\n4,5,1\n', /line 2 has 3 cells/],
    ['an unclosed quote', 'a,b\n1,x\n2,"y\n3,z\n', /line 3: a quote/],
    ['a quote closed by the next', 'a,b\n1,"x\n2,"y"\n3,"z"\n', /line 2: a quote/],
    [
      'two tables',
      'North,\na,b\n1,2\n3,4\n,\nSouth,\na,b\n5,6 7\n8,9\n',
      /: line 7 is a second header[^;]*; line 8 has "6 7"/,
    ],
    ['another code page', Buffer.from('a,b\n1,\xcc\xee\xf1\xea\xe2\xe0\n', 'latin1'), /line 2: .*encoding/],
    [
      'mixed encodings',
      Buffer.concat([Buffer.from('a,b\n1,é\n'), Buffer.from('2,é\n', 'latin1')]),
      /encoding/,
    ],
    ['gzip cut short', packed.subarray(0, -100), /cut short/],
    [
      'gzip with a wrong checksum',
      packed.map((byte, at) => (at === packed.length - 6 ? ~byte : byte)),
      /damaged/,
    ],
    ['an old workbook', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old or password-protected/],
    ['a SAS transport file', 'HEADER RECORD*******LIBRARY HEADER RECORD!!!!!!!000', /a SAS transport file/],
    ['a SAS data set', Buffer.from(`${'00'.repeat(12)}c2ea8160b31411cf`, 'hex'), /a SAS data set/],
    ['a packed SPSS file', '$FL3@(#) IBM SPSS STATISTICS', /an SPSS file/],
    ['an old Stata file', Buffer.from('720201000300', 'hex'), /a Stata file/],
    ['an rds file', gzipSync(Buffer.from('580a00000003', 'hex')), /an R data file/],
    ['a flat OpenDocument file', '<?xml version="1.0"?>\n<office:document xmlns:a="b">', /OpenDocument/],
    ['a last gzip member cut short', Buffer.concat([packed, packed.subarray(0, -9)]), /cut short/],
    ['a web page', '<!DOCTYPE html><p>Sign in', /web page/],
    ['JSON', '[{"a":1,"b":2}]', /JSON/],
    ['too many columns', `${'1,'.repeat(60_000)}\n`, /limit of 50,000 columns/],
    ['an endless line', gzipSync('x'.repeat(11e6)), /line 1: .*limit/],
    ['a gzip bomb', gzipSync(`a,b\n${`1,${'x'.repeat(1e6)}\n`.repeat(80)}`), /over 500 times/],
  ])('%s', async (_, content, message) => {
    const error = await read(content).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
    expect(error.shareable).not.toContain('6 7');
  });

  test('a file that is too large, unread', async () => {
    await expect(readTable({ ...sourceOf(''), size: 5e9 })).rejects.toThrow('limit of 4,000,000,000 bytes');
  });

  test('arbitrary text gives a table or an InputError', async () => {
    const text = fc.string({ unit: fc.constantFrom(...'ab12,,;.:" \t\n\n%#-'), size: 'medium' });
    const property = fc.asyncProperty(text, async (content) => {
      const outcome = await read(content).catch((error) => error);
      if (outcome instanceof InputError) return;
      for (const cells of Object.values(contentOf(outcome.table)))
        expect(cells).toHaveLength(outcome.table.rows);
    });
    await fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
