import { expect, test } from 'vitest';
import { draftStudy } from '#shared/study/draft.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { describeDisclosure } from './consent.ts';
import { disclosureWarnings } from './disclosure.ts';

const siteOf = (rows: number, ward = (row: number) => ['a', 'b'][row % 2]) => {
  const all = [...Array(rows).keys()];
  return tableOf('site', { y: all.map(Math.sin), x: all.map(Math.cos), ward: all.map(ward) });
};
const studyOf = (table, options = {}) => draftStudy({ target: 'y', ...options }, [table]).study;
const warningsOf = (table, peers = 3, options = {}) =>
  disclosureWarnings(table, studyOf(table, options), peers);

test('each risk is warned of at its threshold, and not before', () => {
  expect(warningsOf(siteOf(10))).toEqual([]);
  expect(warningsOf(siteOf(9))).toEqual([expect.stringContaining('only 9 usable rows')]);
  expect(warningsOf(siteOf(10), 2)).toEqual([expect.stringContaining('only two peers')]);

  const threeWards = (row: number) => 'abc'[row % 3];
  expect(warningsOf(siteOf(12, threeWards))).toEqual([]);
  expect(warningsOf(siteOf(11, threeWards))).toEqual([expect.stringContaining('4 parameters')]);

  expect(warningsOf(siteOf(30, (row) => (row < 3 ? 'rare' : 'a')))).toEqual([]);
  expect(warningsOf(siteOf(30, (row) => (row < 2 ? 'rare' : 'a')))).toEqual([
    expect.stringContaining('ward=rare'),
  ]);
});

test('an identifier is warned of once the study uses it', () => {
  const table = siteOf(30);
  table.columns[2].unsuitable = 'identifier';
  expect(warningsOf(table)).toEqual([]);
  expect(warningsOf(table, 3, { categorical: ['ward'] })).toEqual([expect.stringContaining('identifier')]);
});

test.each([
  [{}, 2, 'subtracts its own part'],
  [{}, 3, 'It takes 2 of them'],
  [{}, 50, 'It takes 4 of them'],
  [{ method: 'p2d2-plain' }, 3, 'Your exact gradient'],
  [{ crossValidation: { folds: 'sites' } }, 3, 'your own site’s sums'],
  [{ dropSilentPeers: true }, 3, 'If you fall silent'],
  [{ privacy: { epsilon: 2 } }, 3, 'ε = 2'],
])('the consent text for %j among %d says "%s"', (options, peers, words) => {
  expect(JSON.stringify(describeDisclosure(studyOf(siteOf(30), options), peers))).toContain(words);
});
