import { expect, test } from 'vitest';
import { draftPlan } from '#shared/analyses/plan-file.ts';
import { reachOf } from '#shared/analyses/review.ts';
import { planOf } from '#shared/plan/plan.ts';
import { remapTable } from '#shared/data/remap.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { lineOf, parseLedger } from './ledger-lines.ts';
import { additionsTo } from './ledger-merge.ts';
import { Account } from './ledger.ts';
import { breachOf, NO_STANDING } from './standing.ts';

const rows = [...Array(12).keys()];
const table = tableOf('a.csv', {
  y: rows.map((row) => row + 1),
  x: rows.map(Math.cos),
  dose: rows.map((row) => 1 + (row % 2)),
});
const studyOf = (options) => draftStudy({ target: 'y', features: ['x'], ...options }, [table]).study;
const kindOf = (standing, study, own = table) =>
  breachOf({ ...NO_STANDING, ...standing }, reachOf(own, planOf(study)), 2)?.kind;

test.each([
  { target: 'dose' },
  { features: ['dose'] },
  { weights: 'dose' },
  { loss: 'poisson', exposure: 'dose' },
  { loss: 'cox', event: 'dose' },
  { features: undefined, formula: 'y ~ x + offset(log(dose))' },
])('a barred column is barred as %j', (options) => {
  expect(kindOf({ barred: ['ＤＯＳＥ '] }, studyOf(options))).toBe('column');
  expect(kindOf({ barred: ['other'] }, studyOf(options))).toBeUndefined();
});

test.each([
  { derive: { twice: '2 * dose', more: 'twice + x' }, analyses: [{ formula: 'y ~ more' }] },
  { derive: { unused: 'log(dose)' }, analyses: [{ formula: 'y ~ x' }] },
  { include: ['dose > 1'], analyses: [{ formula: 'y ~ x' }] },
  { analyses: [{ formula: 'y ~ x' }, { formula: 'y ~ x', where: 'dose > 1' }] },
])('limits see through the steps of %j', (file) => {
  const reach = reachOf(table, draftPlan(file, [table]).plan);
  const kinds = [{ barred: ['dose'] }, { computedTerms: 'refuse' }, { barred: ['twice'] }].map(
    (standing) => breachOf({ ...NO_STANDING, ...standing }, reach, 2)?.kind,
  );
  expect(kinds).toEqual(['column', 'computed', undefined]);
});

test('Table 1 reaches its columns, and computes nothing', () => {
  const { plan } = draftPlan({ analyses: [{ kind: 'describe', by: 'dose', columns: ['x'] }] }, [table]);
  expect(reachOf(table, plan)).toEqual({
    columns: new Set(['dose', 'x']),
    isOpenEnded: false,
    isComputed: false,
  });
});

test('a column stays barred when it is recoded, displaced, or numbered in an open-ended study', () => {
  const columns = [{ from: 'dose', to: 'x' }];
  const mapped = remapTable(table, { columns, levels: [{ column: 'x', from: '1', to: '3' }] });
  expect(kindOf({ barred: ['dose'] }, studyOf({}), mapped)).toBe('column');
  const displaced = { ...studyOf({}), features: [{ name: 'x (replaced)', type: 'numeric' }] };
  expect(kindOf({ barred: ['x'] }, displaced, mapped)).toBe('column');
  expect(kindOf({ barred: ['90'] }, { ...studyOf({}), openEnded: true })).toBe('column');
});

test.each([
  ['y ~ x + factor(dose) - 1', undefined],
  ['y ~ x * dose', 'computed'],
  ['y ~ I(x > 0)', 'computed'],
  ['y ~ ns(x, 2)', 'computed'],
  ['y ~ x + offset(dose)', 'computed'],
  ['log(y) ~ x', 'computed'],
])('without computed terms, %s gives %s', (formula, kind) => {
  expect(kindOf({ computedTerms: 'refuse' }, studyOf({ features: undefined, formula }))).toBe(kind);
});

const ONE = { epsilon: 1, delta: 1e-6 };

function ledger() {
  const entries = [];
  const book = { read: async () => [...entries], append: async (added) => void entries.push(...added) };
  const load = (text) => book.append(additionsTo(entries, parseLedger(text, 'saved')));
  return {
    entries,
    book,
    load,
    account: new Account(book, 'a.csv'),
    text: () => entries.map(lineOf).join('\r\n'),
  };
}

test('a saved ledger loads whole, once, and only its standing limits are beyond version 1', async () => {
  const [saved, fresh] = [ledger(), ledger()];
  await saved.account.settle({ epsilon: 1.2, delta: 1e-4 });
  await saved.account.charge(ONE);
  await saved.account.charge(ONE).catch(() => {});
  await saved.account.amend((standing) => ({ ...standing, barred: ['hiv'] }));
  for (const text of [saved.text(), `\ufeff${saved.text()}\n${saved.text()}`]) await fresh.load(text);
  expect(fresh.text()).toBe(saved.text());
  expect(saved.entries.map((entry) => JSON.parse(lineOf(entry)).version)).toEqual([1, 1, 1, 1, 2]);
});

test('loading undoes no run, loosens no limit, and moves no file to another budget', async () => {
  const [own, other] = [ledger(), ledger()];
  await own.account.settle({ epsilon: 2, delta: 1e-4 });
  await own.account.charge(ONE);
  await own.account.amend(() => ({ barred: ['hiv'], minPartners: 3, computedTerms: 'refuse' }));
  await other.account.charge(ONE);
  await other.account.settle({ epsilon: 9, delta: 1e-5 });
  await other.account.amend((standing) => ({ ...standing, barred: ['zip'] }));
  await new Account(other.book, 'a.csv', 'empty').settle();
  other.entries.push({ id: 'forged', budget: 'default', cancels: own.entries[1].id });
  await own.load(other.text());
  expect(await own.account.limits(null)).toMatchObject({
    balance: { name: 'default', runs: 2, limit: { epsilon: 2, delta: 1e-5 } },
    standing: { barred: ['hiv', 'zip'], minPartners: 3, computedTerms: 'refuse' },
  });
});

test.each([
  ['{"version":3}', /line 2 was written by a later version/],
  ['{"version":2,"id":"a","budget":"b","standing":{"barred":"hiv"}}', /line 2 is damaged/],
  ['{"version":1,"id":"a","budget":"b","run":{"epsilon":1,"delta":1e-6,"mu":1e200}}', /line 2 is damaged/],
  ['null', /line 2 is damaged/],
])('a ledger with the line %s is refused', (line, words) => {
  expect(() => parseLedger(`\n${line}`, 'saved')).toThrow(words);
});
