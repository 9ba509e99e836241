import { describe, expect, test } from 'vitest';
import { remapTable } from '#shared/data/remap.ts';
import { cellsOf, read, times } from '#shared/data/testing/files.ts';
import { seededRandom } from '#shared/random.ts';
import { bindShard } from './bind.ts';
import { remarksFor } from './remarks.ts';
import { noticesRowByRow } from './row-by-row.ts';
import { parseStudy } from './study.ts';

const FIXED = { rowByRow: true };

const studyOn = ([x, g, y], more = {}) =>
  parseStudy({
    target: y,
    loss: 'logistic',
    positive: ['1'],
    features: [
      { name: x, type: 'numeric' },
      { name: g, type: 'text' },
    ],
    privacy: { epsilon: 1 },
    ...more,
  });

/** Each usable row as the study sees it, by its line. */
function boundRows(table, study) {
  const { usable, features, target } = bindShard(table, study);
  const cellsAt = (row, at) =>
    [...features, target].map((bound) =>
      bound.type === 'numeric' ? bound.values[row] : bound.levels[bound.codes[at]],
    );
  return [...usable].map((row, at) => ({ line: table.lines[row], cells: cellsAt(row, at) }));
}

async function toldOf(text, options = {}) {
  const { table } = await read(text, { ...FIXED, ...options });
  const study = studyOn(['x', 'g', 'y']);
  return [...table.statement.remarks, ...remarksFor(table.columns, study), ...noticesRowByRow(table, study)];
}

test('a 2,5 in an unused column leaves another column as it was', async () => {
  const lines = ['x\tnote\ty', ...times(30, (i) => `${1 + (i % 7)}.${125 + i}\t${i}\t${i % 2}`)];
  const added = [...lines, '1.500\t2,5\t1'].join('\n');
  expect((await cellsOf(added)).x[0]).toBe(1125);
  expect((await cellsOf(added, FIXED)).x).toEqual([...(await cellsOf(lines.join('\n'), FIXED)).x, 1.5]);
  expect((await cellsOf(added, FIXED)).x[0]).toBe(1.125);
});

test('one arbitrary row more or less changes no other row of the bound shard', async () => {
  const random = seededRandom(16);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const NUMBERS = [
    '1.234',
    '2.500',
    '7',
    '1,234',
    '2,5',
    '45%',
    '$3',
    '<0.5',
    '-999',
    'NA',
    '',
    '1e30',
    '007',
  ];
  const WORDS = ['a', 'A', 'b', 'TRUE', 'yes', '1.0', '1', 'é', '\xc3\xa9', 'NA'];
  const JUNK = [
    '"',
    '"a',
    'b"',
    '\\"',
    'Total',
    'x',
    'g',
    '# c',
    ';',
    '|',
    '\t',
    ',',
    ' ',
    '\0',
    '\x01',
    '1:2',
    '\xff',
    'w'.repeat(300),
  ];
  let compared = 0;
  for (let trial = 0; trial < 200; trial++) {
    const [separator, hasHeader] = [pick([',', ';', '\t', '|']), random() < 0.7];
    const cell = (list) => pick(list).replace(/.*,.*/, (text) => (separator === ',' ? `"${text}"` : text));
    const [numbers, words] = [times(3, () => pick(NUMBERS)), times(3, () => pick(WORDS))];
    const rows = times(pick([1, 2, 5, 30]), () =>
      [cell(numbers), cell(words), pick(['0', '1']), cell(numbers)].join(separator),
    );
    const extra = times(pick([1, 3, 4, 4, 4, 5]), () => pick([...NUMBERS, ...WORDS, ...JUNK])).join(
      random() < 0.8 ? separator : pick([',', ';', ' ']),
    );
    const top = hasHeader ? [...pick([[], ['Clinic export', '']]), ['x', 'g', 'y', 'z'].join(separator)] : [];
    const at = top.length + Math.floor(random() * (rows.length + 1));
    const options = {
      ...FIXED,
      decimal: pick([undefined, 'point', 'comma']),
      ...(at === 0 && { header: false }),
    };
    const names = hasHeader ? ['x', 'g', 'y'] : ['1', '2', '3'];
    const study = studyOn(names, { missing: pick(['drop', 'mean']) });
    const remapping = { levels: pick([[], [{ column: names[1], from: 'a', to: '1' }]]) };
    const bound = async (lines) => {
      const { table } = await read(Buffer.from(lines.join('\n'), 'latin1'), options);
      return boundRows(remapTable(table, remapping), study);
    };
    const before = await bound([...top, ...rows]);
    const after = await bound([...top, ...rows].toSpliced(at, 0, extra));
    const others = after.filter(({ line }) => line !== at + 1);
    expect(
      others.map(({ cells }) => cells),
      `${extra} in ${rows}`,
    ).toEqual(before.map(({ cells }) => cells));
    compared += before.length;
  }
  expect(compared).toBeGreaterThan(1000);
});

test('a bad line of LIBSVM costs only itself', async () => {
  expect(await cellsOf('1 1:2\n0 1:x\n0 2:3\n', FIXED)).toEqual({ label: [1, 0], 1: [2, 0], 2: [0, 3] });
  await expect(read('1 3:1\n1,2,3\n4,5,6\n', FIXED)).rejects.toThrow(/line 2/);
});

test('amounts with thousands commas wait for the decimal mark, and are not taken for levels', async () => {
  const text = `x,g,y\n${times(12, (i) => `"${i * i + 1},250",a,${i % 2}`).join('\n')}`;
  expect((await read(text, FIXED)).table.columns[0].type).toBe('numeric');
  for (const { remedies } of await toldOf(text))
    expect(remedies).toContainEqual({ reading: 'decimal', value: 'point' });
  expect((await cellsOf(text, { ...FIXED, decimal: 'point' })).x[0]).toBe(1250);
});

describe('its own site is told', () => {
  const body = (make) => times(12, (i) => make(i, 'ab'[i % 2], i % 2)).join('\n');
  const clean = body((i, g, y) => `${i * i}.5,${g},${y}`);

  test.each([
    ['a plain file', `x,g,y\n${clean}`],
    ['a title and decimal commas', `Export;;\n\nx;g;y\n${body((i, g, y) => `${i * i},5;${g};${y}`)}`],
    ['a sep= line', `sep=,\nx,g,y\n${clean}`],
  ])('nothing of %s', async (_, text) => {
    expect(await toldOf(text)).toEqual([]);
    expect((await cellsOf(text, FIXED)).x).toEqual(times(12, (i) => i * i + 0.5));
  });

  test.each([
    [
      'thousands points',
      `x;g;y\n2,5;a;1\n${body((i, g, y) => `${i + 1}.200;${g};${y}`)}`,
      /decimal point.*1.200 on line 3/,
    ],
    ['a word among numbers', `x,g,y\n${clean}\nhigh,a,1`, /missing in 1 cell.*"high" on line 14/],
    ['a ragged row', `x,g,y\n${clean}\n2,5,a,1`, /Left out 1 row .* line 14/],
    [
      'a cell of two lines',
      `x,y,g\n1,0,"a\nb"\n${body((i, g, y) => `${i},${y},${g}`)}`,
      /Left out 1 row .* line 3/,
    ],
    ['codes for words', `x,g,y\n${body((i, g, y) => `${i * i},${y},${y}`)}`, /holds numbers here/],
  ])('of %s', async (_, text, words) => {
    expect((await toldOf(text)).map(({ message }) => message).join()).toMatch(words);
  });

  test.each([
    [`Export, March\n\nx,g,y\n${clean}`, 'skip', 2],
    [`x g y\n${clean.replaceAll(',', ' ')}`, 'delimiter', 'spaces'],
    [`x,g,y\n${body((i, g, y) => `r${i},${i * i},${g},${y}`)}`, 'rowNames', true],
    [`x,g,y,2019\n${body((i, g, y) => `${i * i},${g},${y},3`)}`, 'header', true],
  ])('what to state where the first line misleads: %#', async (text, reading, value) => {
    const [{ remedies }] = await toldOf(text).catch((error) => [error]);
    expect(remedies).toEqual([{ reading, value }]);
    expect((await cellsOf(text, { ...FIXED, [reading]: value })).g).toHaveLength(12);
  });
});
