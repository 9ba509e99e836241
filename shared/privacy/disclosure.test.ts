import { expect, test } from 'vitest';
import { loneRowsBefore } from '#shared/design/lone-rows/find.ts';
import { describeStudy } from '#shared/study/describe.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { describeDisclosure } from '#shared/analyses/disclosure.ts';
import { disclosureWarnings as planWarnings } from '#shared/analyses/risks.ts';
import { planOf } from '#shared/plan/plan.ts';

const siteOf = (rows: number, ward = (row: number) => ['a', 'b'][row % 2]) => {
  const all = [...Array(rows).keys()];
  return tableOf('site', { y: all.map(Math.sin), x: all.map(Math.cos), ward: all.map(ward) });
};
const studyOf = (table, options = {}) => draftStudy({ target: 'y', ...options }, [table]).study;
const disclosureWarnings = (table, study, ...rest) => planWarnings(table, planOf(study), ...rest);
const warningsOf = (table, peers = 3, options = {}) =>
  disclosureWarnings(table, studyOf(table, options), peers);

const disclosureOf = (study, ...rest) => describeDisclosure(planOf(study), ...rest);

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

const consentOf = (options, peers, topology) =>
  JSON.stringify(disclosureOf(studyOf(siteOf(30), options), peers, topology));

test.each([
  [{}, 2, 'auto', /Your vector, unmasked.*subtracts its own part/],
  [{}, 2, 'auto', /One unmasked vector a round/],
  [{}, 3, 'auto', /all the others’ vectors. It takes 2 peers.*It takes 2 of them/],
  [{}, 6, 'auto', /It takes 5 peers.*left with one link.*It takes 5 of them/],
  [{}, 7, 'auto', /over many rounds/],
  [{}, 50, 'complete', /It takes 19 peers.*It takes 18 of them/],
  [{}, 3, 'ring', /all the others’ vectors/],
  [{}, 8, 'ring', /2 or more vectors. 2 peers together.*left with one link/],
  [{}, 5, 'star', /4 have one link/],
  [{}, 5, 'line', /2 have one link/],
  [{}, 15, 'random', /1 has one link/],
  [{}, 3, 'auto', /largest curvature.*final check, and at each step if Newton steps take over/],
  [{ roundMasks: false }, 5, 'auto', /One unmasked vector.*every round, in the clear/],
  [{ method: 'p2d2-plain' }, 3, 'auto', /your exact gradient.*Hessian at the final check\./],
  [{ balancedStart: false }, 3, 'auto', /your exact gradient, a sum of your rows weighted by their labels/],
  [{ method: 'newton' }, 5, 'star', /only masked sums.*Hessian at each Newton step/],
  [{ crossValidation: { folds: 'sites' } }, 3, 'auto', /your own site’s sums.*each step of cross-validation/],
  [{}, 5, 'auto', /It takes 4 of them.*holds down to 5 peers\. Among fewer/],
  [{}, 30, 'auto', /It takes 16 of them.*holds down to 30 peers\. Among fewer/],
  [{ dropSilentPeers: true }, 8, 'auto', /It takes 7 of them.*down to 4 peers, where it takes only 3\./],
  [{}, 4, 'random', /test a guess at the study’s seed/],
  [{ method: 'newton' }, 3, 'auto', /Unmasked: the names of the category.*which levels or classes you name/],
  [{ minCount: 0 }, 3, 'auto', /only if some peer asks for a minimum count/],
  [{ formula: 'x * ward' }, 3, 'auto', /even a refusal answers it/],
  [{ dropSilentPeers: true }, 3, 'auto', /If you fall silent/],
  [{ privacy: { epsilon: 2 } }, 5, 'star', /only masked sums, with noise.*Even all together.*ε = 2/],
  [{ privacy: { epsilon: 2, colluders: 2 } }, 5, 'star', /group of up to 2.*1\/3 of its variance.*3 or more/],
])('the consent text for %j among %d on %s says %s', (options, peers, topology, words) => {
  expect(consentOf(options, peers, topology)).toMatch(words);
});

test.each([
  [{ method: 'newton' }, /vector|largest curvature/],
  [{ balancedStart: false }, /labels enter only/],
  [{ holdout: 0.2 }, /by score|predicted class/],
  [{ features: ['x'] }, /level names|names of the category|you name/],
  [{ roundMasks: false }, /only the sum|One masked/],
  [{ privacy: { epsilon: 2 } }, /Hessian/],
  [{ privacy: { epsilon: 2 }, levels: { ward: ['a', 'b'] } }, /category levels|you name/],
])('the consent text for %j does not say %s', (options, words) => {
  expect(consentOf(options, 5, 'auto')).not.toMatch(words);
});

test('the study’s description names every feature, and a held-out share however small', () => {
  const study = studyOf(siteOf(30), { holdout: 0.004 });
  const features = Array.from({ length: 700 }, (_, j) => ({ name: `gene ${j}`, type: 'numeric' }));
  const lines = new Map(describeStudy({ ...study, features }).map(({ label, value }) => [label, value]));
  expect(lines.get('Features').split(', ')).toEqual(features.map(({ name }) => name));
  expect(lines.get('Rows')).toContain('0.4% are held out');
});
