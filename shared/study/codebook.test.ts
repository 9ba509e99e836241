import { describe, expect, test } from 'vitest';
import { remapTable, withRecodes } from '#shared/data/remap.ts';
import { cellText } from '#shared/data/table.ts';
import { seededRandom } from '#shared/random.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { draftCodebook } from './codebook-draft.ts';
import { departuresOf } from './departures.ts';
import { describeStudy } from './describe.ts';
import { draftStudy } from './draft.ts';
import { openStudy, studyJson } from './saved.ts';
import { parseStudy } from './study.ts';

const cycle = (...values) => Array.from({ length: 60 }, (_, row) => values[row % values.length]);
const AGES = Array.from({ length: 60 }, (_, row) => 23.5 + row);
const COLUMNS = { died: cycle(0, 0, 1), sex: cycle('Female', 'Male'), smokes: cycle(0, 1), age: AGES };
const site = (changes = {}) => tableOf('site.csv', { ...COLUMNS, ...changes });
const plain = (table = site(), options = {}) => draftStudy({ target: 'died', ...options }, [table]).study;
function coded(table = site(), options = {}) {
  const study = plain(table, options);
  return parseStudy({ ...study, codebook: draftCodebook([table], study) });
}

describe('a codebook', () => {
  test('lists values and rounded ranges, is described, and is saved', () => {
    const study = coded();
    expect(study.codebook).toEqual([
      { column: 'died', levels: ['0', '1'] },
      { column: 'sex', levels: ['Female', 'Male'] },
      { column: 'smokes', levels: ['0', '1'] },
      { column: 'age', range: [20, 80] },
    ]);
    expect(describeStudy(study).find(({ label }) => label === 'Codebook').value).toContain(
      'sex: "Female" and "Male"; smokes: "0" and "1"; age: about 20 to 80',
    );
    expect(openStudy(studyJson(study), 'study.json')).toEqual(study);
    expect(studyJson(plain())).not.toContain('codebook');
  });

  test('shows no outlying row, no rare value unasked, and no range of few rows', () => {
    const odd = site({ age: AGES.with(59, 117), sex: COLUMNS.sex.with(0, 'Intersex') });
    const [, sex, , age] = coded(odd).codebook;
    expect(sex).toEqual({ column: 'sex', levels: ['Female', 'Male'], partial: true });
    expect(age.range).toEqual([20, 80]);
    expect(draftCodebook([odd], plain(odd), true)[1].levels).toContain('Intersex');
    const sparse = site({
      age: AGES.map((age, row) => (row < 19 ? age : null)),
      smokes: cycle(0).with(3, 7),
    });
    expect(coded(sparse).codebook.map(({ column }) => column)).toEqual(['died', 'sex']);
  });

  test.each([[{}], [{ range: [2, 1] }], [{ levels: [] }], [{ levels: ['a'], range: [0, 1] }]])(
    'with %j is refused',
    (entry) => {
      const codebook = [{ column: 'age', ...entry }];
      expect(() => parseStudy({ ...plain(), codebook })).toThrow(/Codebook.*levels, or a range/);
    },
  );
});

describe('departures', () => {
  test.each([
    ['sex', cycle('F', 'M'), false],
    ['smokes', cycle(1, 2), false],
    ['smokes', cycle('no', 'yes'), false],
    ['died', cycle(1, 1, 2), true],
    ['died', cycle('N', 'N', 'Y'), true],
  ])('the suggestion for %s gives the host’s coding (%#)', (column, cells, miscodesTarget) => {
    const table = site({ [column]: cells });
    const [departure, ...others] = departuresOf(table, coded());
    expect([departure, ...others]).toMatchObject([{ column, miscodesTarget }]);
    const mapped = remapTable(table, withRecodes({}, column, departure.mapping));
    const own = mapped.columns.find(({ name }) => name === column);
    expect(cells.map((_, row) => cellText(own, row))).toEqual(COLUMNS[column].map(String));
    expect(departuresOf(mapped, coded())).toEqual([]);
  });

  test.each([
    [{ died: COLUMNS.died.with(4, 9) }, /target "died" has "9" in 1 row/],
    [{ sex: cycle(1, 2) }, /"sex" has "1" and "2" in 60 rows.*"Female" and "Male"/],
    [{ age: AGES.map((age) => 12 * age) }, /"age" has 60 values far.*20 to 80.*units/],
    [{ age: AGES.with(7, -999) }, /"age" has 1 value far.*-999 in row 9/],
  ])('with no safe suggestion are named (%#)', (changes, message) => {
    expect(departuresOf(site(changes), coded())).toMatchObject([
      { message: expect.stringMatching(message), mapping: [] },
    ]);
  });

  test('a suggestion follows the peer’s own mapping', () => {
    const own = {
      levels: [
        { column: 'died', from: '1', to: '2' },
        { column: 'died', from: '5', to: '1' },
      ],
    };
    const table = site({ died: cycle(5, 5, 1) });
    const [{ mapping }] = departuresOf(remapTable(table, own), coded());
    const [died] = remapTable(table, withRecodes(own, 'died', mapping)).columns;
    expect([...died.values]).toEqual(COLUMNS.died);
  });

  test('without a codebook, the target is held against the values that count as 1', () => {
    const study = plain(site({ died: cycle('No', 'Yes') }), { positive: ['Yes'] });
    const found = (...values) => departuresOf(site({ died: cycle(...values) }), study);
    expect(found('N', 'Y')).toMatchObject([{ miscodesTarget: true, mapping: [['Y', 'Yes']] }]);
    expect(found(0, 1)).toMatchObject([{ miscodesTarget: true }]);
    expect([found('No'), found('no', 'YES')]).toEqual([[], []]);
  });

  test('rare values and a host with one class raise none', () => {
    const host = site({ died: cycle(0), sex: COLUMNS.sex.with(0, 'Other') });
    const study = coded(host, { loss: 'logistic' });
    for (const table of [host, site(), site({ died: cycle(1) })])
      expect(departuresOf(table, study)).toEqual([]);
    expect(departuresOf(site({ died: cycle(1, 2) }), study)).toMatchObject([{ miscodesTarget: true }]);
  });

  test('long tails raise none', () => {
    const random = seededRandom(3);
    const tailed = (length) => {
      const column = (draw) => Array.from({ length }, draw);
      const wait = () => -Math.log(1 - random());
      return tableOf('site.csv', { died: column(wait), cost: column(() => wait() ** 2) });
    };
    for (let trial = 0; trial < 10; trial++)
      expect(departuresOf(tailed(1000), coded(tailed(300)))).toEqual([]);
  });
});
