import { expect, test } from 'vitest';
import { loneRowsBefore } from '#shared/design/lone-rows/find.ts';
import { describeStudy } from '#shared/study/describe.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { describeDisclosure, releasesOf } from '#shared/analyses/disclosure.ts';
import { disclosureWarnings as planWarnings } from '#shared/analyses/risks.ts';
import { planOf } from '#shared/plan/plan.ts';
import { naming } from '#shared/testing/naming.ts';

const siteOf = (rows: number, ward = (row: number) => ['a', 'b'][row % 2]) => {
  const all = [...Array(rows).keys()];
  return tableOf('site', { y: all.map(Math.sin), x: all.map(Math.cos), ward: all.map(ward) });
};
const studyOf = (table, options = {}) => draftStudy({ target: 'y', ...options }, [table]).study;
const disclosureWarnings = (table, study, ...rest) => planWarnings(table, planOf(study), ...rest);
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

test('under multinomial loss the parameters count once for each class but one', () => {
  const options = { target: 'ward', loss: 'multinomial' };
  const fourWards = (row: number) => 'abcd'[row % 4];
  expect(warningsOf(siteOf(27, fourWards), 3, options)).toEqual([]);
  expect(warningsOf(siteOf(26, fourWards), 3, options)).toEqual([
    expect.stringContaining('at least 9 parameters'),
  ]);
});

test('public rows run no risk, and are no cover for those added to them', () => {
  const table = siteOf(30);
  expect(disclosureWarnings(siteOf(5), studyOf(table), 2, undefined, 5)).toEqual([]);
  expect(disclosureWarnings(table, studyOf(table), 3, undefined, 25)).toEqual(
    ['You added 5 rows', 'only 5 usable rows', 'hold "ward=a"'].map((words) =>
      expect.stringContaining(words),
    ),
  );
});

test('nothing repeats what the warning of lone rows says', () => {
  const withLone = (table) =>
    disclosureWarnings(table, studyOf(table), 3, loneRowsBefore(table, studyOf(table)));
  expect(withLone(siteOf(4))).toEqual([expect.stringContaining('has too few for this study')]);
  expect(withLone(siteOf(30, (row) => ['one', 'two', 'two'][row] ?? 'a'))).toEqual([
    expect.stringContaining('rows hold "ward=two".'),
    expect.stringContaining('1 row stands alone'),
  ]);
});

test('an identifier is warned of once the study uses it', () => {
  const table = siteOf(30);
  table.columns[2].unsuitable = 'identifier';
  expect(warningsOf(table)).toEqual([]);
  expect(warningsOf(table, 3, { categorical: ['ward'] })).toEqual([expect.stringContaining('identifier')]);
});

const planFor = (options) => planOf(studyOf(siteOf(30), options));
const PRIVATE = { privacy: { epsilon: 2 } };
const [SERVER, NEIGHBOUR, PEERS] = [0, 1, 2];
const learnt = (who, options, peers, topology = 'auto') =>
  describeDisclosure(planFor(options), peers, topology).learns[who].what;

test.each([
  [{}, ['clear', 'masked', 'round']],
  [{ roundMasks: false }, ['clear', 'clear round', 'masked']],
  [{ method: 'newton' }, ['clear', 'masked']],
  [PRIVATE, ['clear', 'noisy']],
])('the consent text for %j lists every release, and their forms are %j', (options, forms) => {
  const releases = releasesOf(planFor(options), 5);
  expect([...new Set(releases.map(({ form }) => form))].sort()).toEqual(forms);
  const { leaves, learns } = describeDisclosure(planFor(options), 5, 'auto');
  for (const { holds, shows, form } of releases) {
    expect(leaves).toContainEqual(expect.stringContaining(holds.slice(1)));
    if (shows && /masked|round/.test(form)) expect(learns.map(({ what }) => what).join()).toContain(shows);
  }
});

test.each([
  [2, 'auto', ['unmasked']],
  [3, 'auto', ['all the others', '2 peers']],
  [3, 'ring', ['all the others', '2 peers']],
  [6, 'auto', ['5 peers', 'one link']],
  [7, 'auto', ['many rounds']],
  [50, 'complete', ['19 peers']],
  [8, 'ring', ['2 or more', '2 peers', 'one link']],
  [5, 'star', ['unmasked', '4 have']],
  [5, 'line', ['unmasked', '2 have']],
  [15, 'random', ['unmasked', '1 has']],
])('among %d on %s, a site is told who can unmask its rounds', (peers, topology, facts) => {
  expect(learnt(NEIGHBOUR, {}, peers, topology)).toMatch(naming(...facts));
});

test.each([
  [{}, 2, ['subtracts']],
  [{}, 3, ['2 of them']],
  [{}, 5, ['4 of them', '5 peers']],
  [{}, 30, ['16 of them', '30 peers']],
  [{}, 50, ['18 of them']],
  [{ dropSilentPeers: true }, 8, ['7 of them', '4 peers', 'only 3', 'silent']],
  [PRIVATE, 5, ['all together', 'ε = 2']],
  [{ privacy: { epsilon: 2, colluders: 2 } }, 5, ['up to 2', '1/3', '3 or more']],
])('under %j among %d, a site is told who can unmask its sums', (options, peers, facts) => {
  expect(learnt(PEERS, options, peers)).toMatch(naming(...facts));
});

test.each([
  [/unmasked vector/, { roundMasks: false }, {}],
  [/in the clear\. /, { roundMasks: false }, { method: 'newton' }],
  [/only the sum|One masked/, {}, { roundMasks: false }],
  [/vector|largest curvature/, {}, { method: 'newton' }],
  [/largest curvature.*final check/, {}, { method: 'newton' }],
  [/each Newton step/, { method: 'newton' }, { method: 'p2d2-plain' }],
  [/exact gradient.*Hessian at the final check/, { method: 'p2d2-plain' }, {}],
  [/exact gradient/, { method: 'p2d2-plain' }, {}],
  [/only masked sums, with noise/, PRIVATE, { method: 'newton' }],
  [/only masked sums/, { method: 'newton' }, {}],
  [/exact gradient/, { balancedStart: false }, {}],
  [/labels enter only/, {}, { balancedStart: false }],
  [/own site’s sums/, { crossValidation: { folds: 'sites' } }, { crossValidation: { folds: 5 } }],
  [/by score|predicted class/, { target: 'ward', holdout: 0.2 }, { holdout: 0.2 }],
  [/level names|names of the category|you name/, {}, { features: ['x'] }],
  [/category levels|you name/, PRIVATE, { ...PRIVATE, levels: { ward: ['a', 'b'] } }],
  [/only if some peer asks/, { minCount: 0 }, { minCount: 3 }],
  [/even a refusal/, { formula: 'x * ward' }, {}],
  [/Hessian/, {}, PRIVATE],
])('the consent text says %s for %j, and not for %j', (topic, having, lacking) => {
  const textFor = (options) => JSON.stringify(describeDisclosure(planFor(options), 5, 'auto'));
  expect(textFor(having)).toMatch(topic);
  expect(textFor(lacking)).not.toMatch(topic);
});

test('between two peers, the rounds are listed as unmasked', () => {
  expect(describeDisclosure(planFor({}), 2, 'auto').leaves.join()).toMatch(/unmasked vector/);
});

test('a site is told that a random topology lets the server test the seed', () => {
  expect(['random', 'ring'].map((topology) => /seed/.test(learnt(SERVER, {}, 4, topology)))).toEqual([
    true,
    false,
  ]);
});

test('the study’s description names every feature, and a held-out share however small', () => {
  const study = studyOf(siteOf(30), { holdout: 0.004 });
  const features = Array.from({ length: 700 }, (_, j) => ({ name: `gene ${j}`, type: 'numeric' }));
  const lines = new Map(describeStudy({ ...study, features }).map(({ label, value }) => [label, value]));
  expect(lines.get('Features').split(', ')).toEqual(features.map(({ name }) => name));
  expect(lines.get('Rows')).toContain('0.4% are held out');
});
