// Sites that code things differently: what `fit` says with all files at hand, and what a room says with none.
import { Command } from 'commander';
import { describe, expect, test } from 'vitest';
import { mergesOf, remapTable } from '#shared/data/remap.ts';
import { sliceTable } from '#shared/data/table.ts';
import { seededRandom } from '#shared/random.ts';
import { distanceFrom, pooledFit } from '#shared/testing/pooled.ts';
import { runOn } from '#shared/testing/runs.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { naming } from '#shared/testing/naming.ts';
import { fit, readTable, remapTable as remapped } from './api.ts';
import { addFileScopes } from './file-scopes.ts';
import { addReadOptions } from './read.ts';

function rowsAt(site) {
  const random = seededRandom(site);
  return Array.from({ length: 60 }, () => [random(), random(), Math.round(random() * 900) / 10]);
}

/** Each site writes its values of `g` and `y` as listed, such as 'F/M'. */
function sites(groups, outcomes = groups.replace(/\S+/g, '0/1')) {
  return groups.split(' ').map((group, site) => {
    const pick = (list, u) => {
      const value = list.split('/').at(Math.floor(u * list.split('/').length));
      return Number.isNaN(Number(value)) ? value : Number(value);
    };
    const rows = rowsAt(site);
    return tableOf(`${'abcd'[site]}.csv`, {
      g: rows.map(([u]) => pick(group, u)),
      y: rows.map(([, u]) => pick(outcomes.split(' ')[site], u)),
      x: rows.map(([, , x]) => x),
    });
  });
}

const FAST = { target: 'y', method: 'newton', l2: 0.01 };

async function fitSays(tables, options = {}) {
  const said = [];
  await fit(tables, { ...FAST, ...options, onNotice: (notice) => said.push(`note: ${notice}`) }).then(
    ({ warnings }) => said.push(...warnings.map((warning) => `warning: ${warning}`)),
    (error) => said.push(`error: ${error.message}`),
  );
  return said.filter((line) => !line.includes('is far from')).join('\n');
}

async function roomSays(tables, options = {}) {
  const told = new Set();
  const observe = (agent, { type, message }) =>
    type === 'notice' && !/is far from|site alone holds/.test(message) && told.add(agent);
  const outcomes = await runOn(tables, { ...FAST, ...options, observe });
  for (const { model } of outcomes) expect(model.warnings).toEqual(outcomes[0].model.warnings);
  return { warned: outcomes[0].model.warnings.join('\n'), told: [...told].sort() };
}

const SAME = 'F/M F/M F/M';
const CATEGORY = { categorical: ['g'] };

test.each([
  ['Female/Male F/M Female/Male', {}, /^error.*--for b.csv --recode g:F=Female --recode g:M=Male/, [1]],
  ['0/1 0/1 1/2', {}, /^warning.*c.csv, but "0" and "1" in a.csv and b.csv.*g:1=0 --recode g:2=1/, [2]],
  ['1/2 0/1 0/1', CATEGORY, /^warning.*--for a.csv --recode g:1=0 --recode g:2=1/, [0]],
  ['F/M F/M 1/2', CATEGORY, /^warning.*"1" and "2" in c.csv/, [2]],
  ['No/Yes No/Yes Y', {}, /^warning.*--for c.csv --recode g:Y=Yes/, [2]],
  ['never/ex/now never/former/now never/former/now', {}, /^warning.*"ex" in a.csv, but "former"/, [0]],
  ['F/M F/M Female/Male Female/Male', {}, /^error.*"F" and "M" in [ab].csv|in [cd].csv, but "F"/, undefined],
])('a feature written %s', async (groups, options, words, told) => {
  expect(await fitSays(sites(groups), options)).toMatch(words);
  const room = await roomSays(sites(groups), options);
  expect(room.warned).toMatch(/"g" do not overlap/);
  expect(room.told).toEqual(told ?? [expect.anything(), expect.anything()]);
});

test.each([
  ['No/Yes No/Yes N/Y', 'Yes', /^error.*--for c.csv --recode y:N=No --recode y:Y=Yes/, /"y" do not overlap/],
  ['0/1 1/2 0/1', '1', /^error.*--for b.csv --recode y:1=0 --recode y:2=1/, /"y" that counts as 0/],
  ['alive/dead No/Yes No/Yes', 'Yes', /^warning: Every row of a.csv counts as 0/, /"y" do not overlap/],
])('a target written %s, with the positive value %s', async (outcomes, positive, words, warning) => {
  const tables = sites(SAME, outcomes);
  expect(await fitSays(tables, { positive: [positive] })).toMatch(words);
  expect((await roomSays(tables, { positive: [positive] })).warned).toMatch(warning);
});

test.each([
  ['0/1 0/1 1/2', {}, /^error.*--for c.csv --recode y:1=0 --recode y:2=1 or --loss squared/],
  ['0/1 0/1/0/1/0/1/9 0/1', {}, /^error.*"9" in \d+ rows of b.csv.*--recode y:9= or --loss squared/],
  ['0/1 0/1/0/1/0/1/9 0/1', { positive: ['1'] }, /^warning.*"9" in b.csv, which counts as 0/],
  ['No/Yes 0/1 No/Yes', {}, /^error.*--for b.csv --recode y:0=No --recode y:1=Yes/],
  ['left/right left right', {}, /^note: "right" counts as the event.*--positive left\)\.$/],
])('fit on a target written %s, %o', async (outcomes, options, words) => {
  expect(await fitSays(sites(SAME, outcomes), options)).toMatch(words);
});

test.each([
  ['a site lacks a level', 'a/b/c a/b c', undefined, {}],
  ['a site has one more', 'a/b a/b a/b/c', undefined, {}],
  ['the column names the site', 'north south south', undefined, {}],
  ['sites cover different seasons', 'a/b b/c c/d c/d', undefined, {}],
  ['each site has its wards', 'a/b/c d/e/f g/h/i', undefined, {}],
  ['some site holds the whole scale', '0/1 1/2 0/1/2', undefined, {}],
  ['the same, as levels', '0/1 1/2 0/1/2', undefined, CATEGORY],
  ['sites hold one class', SAME, 'No Yes No/Yes', {}],
  ['sites hold one class, and one is listed', SAME, 'No Yes No/Yes', { positive: ['Yes'] }],
  ['both spellings are listed', SAME, 'No/Yes N/Y No/Yes', { positive: ['Yes', 'Y'] }],
  ['there are many classes', SAME, 'a/b a/b/c/d c/d', { positive: ['a'] }],
])('nothing is said where %s', async (_, groups, outcomes, options) => {
  expect(await fitSays(sites(groups, outcomes), options)).toBe('');
  expect(await roomSays(sites(groups, outcomes), options)).toEqual({ warned: '', told: [] });
});

test('the remedy of a refusal gives the pooled model', async () => {
  const tables = sites(SAME, '0/1 0/1 1/2');
  const { remedies } = await fit(tables, { target: 'y' }).catch((error) => error);
  const [{ column, mapping }] = remedies;
  tables[2] = remapTable(tables[2], { levels: mapping.map(([from, to]) => ({ column, from, to })) });
  const rows = [0, 1, 2].flatMap(rowsAt);
  const truth = pooledFit(
    rows.map(([u, , x]) => [Math.round(u), x]),
    rows.map(([, u]) => Math.round(u)),
    { loss: 'logistic' },
  );
  expect(distanceFrom(truth, await fit(tables, { target: 'y' }), ['g=M', 'x'])).toBeLessThan(1e-6);
});

test('a room is told of a guessed event', async () => {
  expect(await roomSays(sites('F/M F/M', 'left/right left/right'))).toEqual({ warned: '', told: [0, 1] });
});

describe('the same rows', () => {
  const [a, b] = sites(SAME);

  test('are found in any order', async () => {
    const reversed = b.columns.map((column) =>
      column.type === 'text'
        ? { ...column, codes: column.codes.toReversed() }
        : { ...column, values: column.values.toReversed() },
    );
    const tables = [b, a, { ...b, name: 'copy.csv', columns: reversed }];
    expect(await fitSays(tables)).toMatch(naming('warning:', 60, 'copy.csv', 'b.csv'));
    expect((await roomSays(tables)).warned).toMatch(/same rows/);
  });

  test('are told from rows that differ in one column of many', async () => {
    const wide = (name, seed) => {
      const [random, own] = [seededRandom(7), seededRandom(seed)];
      const columns = Array.from({ length: 70 }, (_, j) => [
        `x${j}`,
        Array.from({ length: 30 }, () => (j === 1 ? own() : random())),
      ]);
      return tableOf(name, { ...Object.fromEntries(columns), y: columns[0][1].map(Math.round) });
    };
    expect((await roomSays([wide('a', 1), wide('b', 1)])).warned).toMatch(/the same rows/);
    expect((await roomSays([wide('a', 1), wide('b', 2)])).warned).toBe('');
  });

  test('are found by fit in part, but not where chance explains them', async () => {
    const parts = [sliceTable(a, 0, 45, 'early'), sliceTable(a, 20, 60, 'late')];
    expect(await fitSays(parts)).toMatch(naming(25, 40, 'late', 'early'));
    expect(await fitSays(sites('a/b/c/d a/b/c/d'), { ignore: ['x'] })).toBe('');
  });

  test('stay out of a private model', async () => {
    const notices = [];
    const options = { target: 'y', privacy: { epsilon: 5, delta: 1e-6 }, onNotice: (n) => notices.push(n) };
    const { warnings } = await fit([a, { ...a, name: 'copy.csv' }], options);
    expect([notices, warnings].map((lines) => lines.join().includes('also in'))).toEqual([true, false]);
  });
});

test('a private fit reads its tables again row by row, and keeps their mapping', async () => {
  const rows = rowsAt(1).map(
    ([u, v], i) => `${(1 + u).toFixed(3)}\t${i === 0 ? '2,5' : i}\t${Math.round(v)}`,
  );
  const { table } = await readTable(new File([['dose\tnote\ty', ...rows].join('\n')], 'a.tsv'));
  const notices = [];
  const options = {
    target: 'y',
    features: ['x'],
    agents: 2,
    privacy: { epsilon: 1 },
    onNotice: (n) => notices.push(n),
  };
  await fit([remapped(table, { columns: [{ from: 'dose', to: 'x' }] })], options);
  expect(notices.join()).toMatch(/"x".*line 2\b.*"1\.\d+".*\b1\d{3}/);
});

test('a recode says what it merges, and a shift of codes merges nothing', () => {
  const levels = [
    { column: 'g', from: '1', to: '0' },
    { column: 'g', from: '2', to: '1' },
  ];
  expect(sites('0/1 1/2').map((table) => mergesOf(table, { levels }))).toEqual([
    [{ message: 'The recode merges "0" and "1" of "g" into "0".' }],
    [],
  ]);
});

test('reading options after --for are for that file', () => {
  const readings = (line) => {
    const command = addReadOptions(new Command());
    const readingsOf = addFileScopes(command);
    command.parse(line.split(' '), { from: 'user' });
    return readingsOf(['x/a.csv', 'x/b.csv', 'y/b.csv']);
  };
  expect(readings('--na ? --skip 1 --for a.csv --na 9 --no-header --for y/b.csv --skip 2')).toEqual([
    { na: ['?', '9'], skip: 1, header: false },
    { na: ['?'], skip: 1 },
    { na: ['?'], skip: 2 },
  ]);
  expect(() => readings('--for b.csv --skip 1')).toThrow(/must name one of the files/);
  expect(() => readings('--skip 1 --for a.csv')).toThrow(/No reading option follows/);
});
