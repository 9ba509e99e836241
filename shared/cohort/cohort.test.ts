import { describe, expect, test } from 'vitest';
import { isOwnFault } from '#shared/errors.ts';
import { releasedRowsOf } from '#shared/release/row-sets.ts';
import { bindShard } from '#shared/study/bind.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { cellAt } from '#shared/study/levels.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { naming } from '#shared/testing/naming.ts';
import { applyCohort, narrow } from './apply.ts';
import { checkCohort } from './check.ts';
import { NO_STEPS } from './cohort.ts';
import { draftCohort } from './draft.ts';
import { cohortInR, conditionInR } from './in-r.ts';
import { columnsRead } from './parse.ts';
import fromR from './testing/expressions.json';

const file = tableOf('a.csv', fromR.rows);
const draft = (steps, tables = [file], isPrivate = false) =>
  draftCohort({ derive: {}, include: [], filters: [], ...steps }, tables, isPrivate);
const apply = (steps, table = file) => applyCohort(table, draft(steps), false);
const lastCells = ({ columns, lines }) => [...lines.keys()].map((row) => cellAt(columns.at(-1), row) ?? null);
const bind = (table, formula) => bindShard(table, draftStudy({ formula, loss: 'squared' }, [table]).study);

test.each(fromR.cases.map(([text, ...rest]) => [text, rest]))('%s is as in R', (z, [values, levels]) => {
  const { table } = apply({ derive: { z } });
  expect(lastCells(table)).toEqual(
    values.map((x) => (typeof x === 'number' ? expect.closeTo(x + 0, 12) : x)),
  );
  expect(table.columns.at(-1).doubt).toBeUndefined();
  if (levels) expect(table.columns.at(-1).order).toEqual(levels);
});

test('steps keep rows in turn, and the table remembers its lines and its file', () => {
  const steps = {
    derive: { big: 'X > 1', both: 'big & y > 0' },
    include: ['!is.na(sex)', 'both'],
    filters: ['y < 3'],
  };
  const { table, flow } = apply(steps);
  expect([flow, [...table.lines]]).toEqual([
    [10, 8, 2],
    [7, 11],
  ]);
  const narrowed = narrow(table, 'y < 3', draft(steps), false);
  expect([...narrowed.lines]).toEqual([11]);
  expect(narrowed.origin).toBe(file);
  expect(releasedRowsOf(narrowed, []).mark).toEqual(releasedRowsOf(file, []).mark);
  expect(apply({ include: ['x > 1e6'] }).table.rows).toBe(0);
  expect(applyCohort(file, NO_STEPS, false).table).toBe(file);
  expect(columnsRead(draft(steps), { columns: ['Both'], expressions: ['sex == "m"'] }).sort()).toEqual([
    'sex',
    'x',
    'y',
  ]);
});

test('all sites read a column alike, whatever their cells', () => {
  const sites = [
    [' A', '2.0', 'TRUE'],
    [1, 2, null],
    [null, null, null],
  ].map((g) => tableOf('g.csv', { g }));
  for (const known of [sites, sites.slice(1), sites.slice(2), []]) {
    const cohort = draft({ derive: { ['__proto__']: 'g %in% c("a", "2") | g == TRUE' } }, known);
    expect(sites.map((site) => lastCells(applyCohort(site, cohort, false).table))).toEqual([
      [1, 1, 1],
      [0, 1, null],
      [null, null, null],
    ]);
  }
});

test.each([
  [{ include: ['x > 0', 'sexx == "m"'] }, /include step 2.*no column "sexx".*mean "sex"/],
  [{ derive: { a: 'pmn(x, 1)' } }, /derive "a".*"pmn".*mean "pmin"/],
  [{ derive: { a: 'constructor(x)' } }, /no function "constructor"/],
  [{ derive: { X: 'y' } }, /file has a column of that name/],
  [{ derive: { a: 'b', b: 'x' } }, /"b" is used before/],
  [{ derive: { a: 'x', A: 'x' } }, /derived already/],
  [{ derive: { a: 'log(0)' } }, /no finite value/],
  [{ derive: { a: 'cut(x, 3)' } }, /state 2 to 200 breaks/],
  [{ derive: { a: 'cut(x, 1:3, "a")' } }, /one label for each/],
  [{ derive: { a: 'ifelse(x > 1, "a", 2)' } }, /text belongs here/],
  [{ filters: ['x + 1'] }, /where "x \+ 1".*no condition/],
  [{ filters: ['x = 1'] }, /write ==/],
  [{ filters: ['x > 1 && y > 1'] }, /write &,/],
  [{ filters: ['1 < x < 3'] }, /join two comparisons/],
  [{ filters: ['x == NA'] }, /is\.na/],
  [{ filters: ['sex < "m"'] }, /this is text/],
  [{ filters: ['sex == 1'] }, /"sex" holds text/],
  [{ filters: ['x == "m"'] }, /"x" holds numbers/],
  [{ filters: ['sex == "m'] }, /never closed/],
  [{ filters: ['x %in% c(y, 1)'] }, /stated values/],
  [{ filters: [`x > ${'1'.repeat(4_000)}`] }, /at most 4000 characters/],
])('%j is refused', (steps, words) => expect(() => draft(steps)).toThrow(words));

test('a peer’s cohort is checked with no table, and a long chain costs little', () => {
  const cohort = draft({ include: ['x > 1'] });
  expect(() => checkCohort(cohort, ['y > 1'])).toThrow(/no column "y"/);
  expect(() => checkCohort({ ...cohort, types: [{ name: 'x', type: 'text' }] }, [])).toThrow(/category/);
  const links = Array.from({ length: 199 }, (_, k) => [`a${k + 1}`, `ifelse(y > 1, a${k}, a${k})`]);
  const { flow } = apply({ derive: { a0: 'x', ...Object.fromEntries(links) }, include: ['a199 > 1'] });
  expect(flow).toEqual([10, 4]);
});

describe('a row with no value', () => {
  const faultOf = (act) => {
    try {
      act();
    } catch (error) {
      expect(isOwnFault(error)).toBe(true);
      return error.message;
    }
  };
  const stray = tableOf('b.csv', { x: ['1', 'high', '3'], y: [1, 2, 3], sex: ['m', 'm', 'm'] });

  test('is the site’s own fault where it is kept and used', () => {
    expect(faultOf(() => apply({ include: ['log(x) > 1'] }))).toMatch(
      naming('row 2', '"x"', '"0"', 'log(x)', 'step 1'),
    );
    expect(faultOf(() => apply({ include: ['x > 1'] }, stray))).toMatch(
      /row 3, column "x": "high" is not a number/,
    );
    expect(faultOf(() => apply({ include: ['x > 1'] }, tableOf('c.csv', { y: [1] })))).toMatch(
      /no column "x"/,
    );
    const { table } = apply({ derive: { a: 'sqrt(x)', b: 'is.na(a)' }, include: ['y > 1'] });
    expect(faultOf(() => bind(table, 'y ~ b'))).toMatch(/row 8, .*sqrt\(x\) no finite value in derive "a"/);
    expect(faultOf(() => bind(table, 'y ~ x'))).toBeUndefined();
  });

  test('is no fault where a step drops it', () => {
    expect(apply({ include: ['log(x) > 1', 'x > 0'] }).flow).toEqual([10, 5, 5]);
    expect(apply({ include: ['x > 1', 'y != 2'] }, stray).table.rows).toBe(1);
    const steps = { derive: { a: 'log(x)' }, filters: ['x > 0'] };
    expect(bind(narrow(apply(steps).table, 'x > 0', draft(steps), false), 'y ~ a').usable).toHaveLength(5);
  });

  test('is missing under differential privacy', () => {
    const cohort = draft({ derive: { a: 'log(x - 1)' }, include: ['is.na(a) | x > 0'] }, [stray], true);
    const { table } = applyCohort(stray, cohort, true);
    expect([lastCells(table), table.columns.at(-1).doubt]).toEqual([[null, null, Math.log(2)], undefined]);
  });
});

test('in R, text stays text and compares as levels do', () => {
  const cohort = draft({ derive: { 'a"b': 'SEX == \'M"); q("\'' }, include: ['`a"b`'] });
  expect([...cohortInR(cohort), conditionInR('x>1&y%in%c(2,3)')]).toEqual([
    'd[["a\\"b"]] <- with(d, as.numeric(tolower(trimws(sex)) == "m\\"); q(\\""))',
    'd <- subset(d, as.logical(`a"b`))',
    'd <- subset(d, x > 1 & y %in% c(2, 3))',
  ]);
});
