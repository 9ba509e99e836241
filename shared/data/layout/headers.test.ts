import { describe, expect, test } from 'vitest';
import { cellsOf, contentOf, read, times } from '#shared/data/testing/files.ts';

const BODY = '55,120\n61,135\n47,118\n';
const CONTENT = { age: [55, 61, 47], sbp: [120, 135, 118] };

describe('lines that start with #', () => {
  test.each([
    '# age,sbp',
    '#age,sbp',
    '# "age","sbp"',
    '# Made by hand, in May\n# age,sbp',
    '# age,sbp\n# years,mmHg',
    '# age,sbp\nyears,mmHg',
    '#Age,Pressure\n#NUMBER,NUMBER\n#1,1\nage,sbp',
    '# Trial 7, second wave\nage,sbp',
    `${times(400, (line) => `##key${line}=a;b;c`).join('\n')}\n#age,sbp`,
    'age,sbp\n-,-',
    'age,sbp\n--,--',
    'age,sbp\n-,Torr',
    'age,sbp\n[-],[mmHg]',
    'age,sbp\n───────',
  ])('%#', async (head) => expect(await cellsOf(`${head}\n${BODY}`)).toEqual(CONTENT));

  test('numpy’s header, between spaces, needs no remark', async () => {
    const { table, notices } = await read(`# age sbp\n${BODY.replaceAll(',', ' ')}`);
    expect([contentOf(table), notices]).toEqual([CONTENT, []]);
  });

  test.each(['#', '# of visits'])('"%s" is a name', async (name) => {
    expect(Object.keys(await cellsOf(`${name},sbp\n${BODY}`))).toEqual([name, 'sbp']);
  });

  test('a comment is no header, and a first row is no comment', async () => {
    expect(await cellsOf(`# made by hand\n${BODY}`)).toEqual({ 1: CONTENT.age, 2: CONTENT.sbp });
    expect((await cellsOf(`#A1,55,120\nB2,61,135\nB3,47,118\n`))[2]).toEqual(CONTENT.age);
  });

  test('among words alone, a sentence is no header', async () => {
    const [body, content] = ['M,a\nF,b\nM,b\n', { sex: ['M', 'F', 'M'], arm: ['a', 'b', 'b'] }];
    expect(await cellsOf(`# Trial 7, wave two\nsex,arm\n${body}`)).toEqual(content);
    expect(await cellsOf(`# sex,arm\n${body}`)).toEqual(content);
  });

  test('row by row, such a header is read once its line is stated', async () => {
    const file = `# age,sbp\n-,-\n${BODY}`;
    expect((await read(file, { rowByRow: true })).remarks[0].remedies).toEqual([
      { reading: 'skip', value: 0 },
    ]);
    expect(await cellsOf(file, { rowByRow: true, skip: 0 })).toEqual(CONTENT);
  });
});

describe('fixed width', () => {
  const truth = {
    id: [1, 2, 3, 4, 5],
    'home town': ['New York', 'Ely', null, 'San Luis Obispo', 'Ely'],
    age: [55, null, 61, 47, 102],
    'blood pressure': [120.5, 135, 118, null, 99],
    seen: times(5, (row) => `2020-04-1${row} 10:30`),
  };
  const rows = [
    Object.keys(truth),
    ...times(5, (row) => Object.values(truth).map((cells) => String(cells[row] ?? ''))),
  ];
  const widths = rows[0].map((_, at) => Math.max(...rows.map((cells) => cells[at].length)));
  const linesOf = (pad: 'padStart' | 'padEnd', gap: string) =>
    rows.map((cells) =>
      cells
        .map((cell, at) => cell[pad](widths[at]))
        .join(gap)
        .trimEnd(),
    );

  test.each([
    ['padStart', ' '],
    ['padStart', '  '],
    ['padEnd', ' '],
    ['padEnd', '   '],
  ] as const)('%s with gaps of "%s"', async (pad, gap) => {
    const lines = linesOf(pad, gap);
    const { table, detected, notices } = await read(lines.join('\n'));
    expect([contentOf(table), detected.delimiter, notices]).toEqual([truth, 'fixed', []]);
    const ruled = lines.toSpliced(1, 0, widths.map((width) => '-'.repeat(width)).join(gap));
    expect(
      await cellsOf(
        ['Patients seen in the spring of that year', '', ...ruled, '', '(5 rows affected)'].join('\n'),
      ),
    ).toEqual(truth);
  });

  test('a space in one cell does not make up for a gap in another', async () => {
    const file = 'town      age  sbp\nSpringdal  55  120\nNew York       135\nEly        47  118\n';
    expect(await cellsOf(file)).toMatchObject({ age: [55, null, 47], sbp: [120, 135, 118] });
  });

  test('decimal commas are no separators', async () => {
    const file = 'age  dose  sbp\n 55   1,5  120\n      2,5  135\n 47   0,5  118\n';
    expect(await cellsOf(file)).toEqual({ age: [55, null, 47], dose: [1.5, 2.5, 0.5], sbp: CONTENT.sbp });
  });

  test('a short row in text that is not aligned is still refused', async () => {
    await expect(read('a b c\n1 22 3\n44 5\n6 7 888\n1 2 3\n')).rejects.toThrow(/line 3 has 2 cells/);
  });
});
