import { expect, test } from 'vitest';
import { draftPlan, planFileOf } from '#shared/analyses/plan-file.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { Approval } from './approval.ts';

const approvalOf = (...given) => Approval.of(...given).then((approval) => (plan) => approval.check(plan));

const rows = [...Array(30).keys()];
const siteOf = (wards: string, outcomes = ['no', 'yes']) =>
  tableOf('site', {
    died: rows.map((row) => outcomes[row % outcomes.length]),
    age: rows.map((row) => 40 + row * 1.5),
    bmi: rows.map((row) => 25 + Math.sin(row)),
    ward: rows.map((row) => wards[row % wards.length]),
  });
const model = { name: 'model', formula: 'died ~ age + ward' };
const file = { include: ['age > 45'], analyses: [model] };
const offer = (changes = {}) => draftPlan({ ...file, ...changes }, [siteOf('abc')]).plan;

test('a site with other levels approves the plan that the host drafted from the same file', async () => {
  const check = await approvalOf(file, siteOf('cde'));
  expect(() => check(offer())).not.toThrow();
});

test('a saved plan is approved even by a site whose rows could not settle it', async () => {
  const check = await approvalOf(JSON.parse(JSON.stringify(planFileOf(offer()))), siteOf('a', ['no']));
  expect(() => check(offer())).not.toThrow();
  expect(() => check(offer({ include: [] }))).toThrow(/approved one/);
});

test('so is a plan that leaves the loss open, by a site with one outcome only', async () => {
  const hosts = { ...siteOf('abc', [0, 1]), name: 'host' };
  const check = await approvalOf(file, siteOf('a', [0]));
  expect(() => check(draftPlan(file, [hosts]).plan)).not.toThrow();
});

test.each([
  [{ include: ['age > 46'] }, /include.*age > 46.*approved.*age > 45/],
  [{ derive: { old: 'age > 70' } }, /derive.*age > 70.*absent/],
  [{ minCount: 0 }, 'minCount is 0'],
  [{ analyses: [{ ...model, where: 'bmi > 25' }] }, 'analysis 1: where is "bmi > 25"'],
  [{ analyses: [{ ...model, formula: 'died ~ age + bmi' }] }, /analysis 1: .*bmi/],
  [{ analyses: [model, { name: 'more', formula: 'died ~ bmi' }] }, 'analysis 2 is'],
])('%j is refused by name', async (changes, words) => {
  const check = await approvalOf(file, siteOf('abc'));
  expect(() => check(offer(changes))).toThrow(words);
});
