import { readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { draftPlan, planFileOf } from '#shared/analyses/plan-file.ts';
import { readTable } from '#shared/data/read.ts';
import { onlyStudy } from '#shared/plan/plan.ts';
import { changed, defaultForm, studyOf } from '../study/form.ts';
import { summarize, summaryWith } from '../worker/shard-summary.ts';
import { draftForm, draftPlain, formOfPlan } from './draft.ts';
import { formOfStudy, remediedPlan, revised, studyIn, withAnalysis, withStudy } from './form.ts';

vi.mock('#shared/analyses/index.ts', async (original) => {
  const index = await original();
  index.ANALYSES.mean = (await import('#shared/analyses/testing/mean.ts')).mean;
  return index;
});

const paper = (name) =>
  readFileSync(new URL(`../../../shared/testing/paper/${name}`, import.meta.url), 'utf8');
const tableOf = async (text) => {
  const read = await readTable(new File([text], 'site.csv'));
  return [read.table, summarize(read, read.table)];
};
const rows = Array.from({ length: 30 }, (_, row) => [row % 2, 20 + row, Math.sin(row)]);
const [table, summary] = await tableOf(['y,age,x', ...rows].join('\n'));
const formFor = (file) => formOfPlan(draftPlan(file, [table]).plan, summary);
const faultsOf = (form) =>
  Object.fromEntries(
    [...draftForm(form, table, summary).faults].map(([field, { message }]) => [field, message]),
  );
const FILE = {
  derive: { old: 'age > 35' },
  include: ['x > -0.9'],
  analyses: [
    { name: 'crude', formula: 'y ~ old' },
    { name: 'more', target: 'y', features: ['x', 'old'] },
  ],
};

test('a whole paper comes back from the form as the same plan file', async () => {
  const [north, shard] = await tableOf(paper('north.csv'));
  const { plan } = draftPlan(JSON.parse(paper('plan.json')), [north]);
  expect(planFileOf(draftForm(formOfPlan(plan, shard), north, shard).plan)).toEqual(planFileOf(plan));
});

test('one regression gives the same study in the page and in the worker', () => {
  const form = formOfStudy(defaultForm(summary));
  expect(onlyStudy(draftPlain(form, summary).plan)).toEqual(studyOf(defaultForm(summary), summary).study);
  expect(draftForm(form, table, summary).plan).toEqual(draftPlain(form, summary).plan);
});

test('each fault is told at its own field', () => {
  const form = formFor(FILE);
  const [[crude, more], [step]] = [form.analyses, form.include];
  expect(
    faultsOf({
      ...form,
      derive: [
        ...form.derive,
        { id: 20, name: 'old', expression: 'age' },
        { id: 21, name: '', expression: '' },
      ],
      include: [{ ...step, expression: 'agee > 3' }],
      analyses: [
        { ...crude, where: 'age' },
        { ...more, name: 'crude ' },
      ],
    }),
  ).toEqual({
    20: expect.stringMatching(/already/),
    [step.id]: expect.stringMatching(/^At character 1.*Did you mean "age"/),
    [`${crude.id} where`]: expect.stringMatching(/^This is no condition/),
    [`${more.id} name`]: 'Another analysis has this name.',
  });
});

test('an analysis keeps a derived column while its expression is half typed, and takes no new one unasked', () => {
  const form = formFor(FILE);
  const [[{ id }], more] = [form.derive, form.analyses[1]];
  const edited = (from) =>
    withStudy(
      from,
      more.id,
      studyIn(from, from.analyses[1].study, summaryWith(summary, draftForm(from, table, summary).derived)),
    );
  const broken = edited({ ...edited(form), derive: revised(form.derive, id, { expression: 'age >' }) });
  const mended = { ...broken, derive: [...form.derive, { id: 20, name: 'twice', expression: '2 * x' }] };
  expect(draftForm(mended, table, summary).plan.analyses).toEqual(
    draftForm(form, table, summary).plan.analyses,
  );
});

test('a formula that was typed before its target was derived takes effect with it', () => {
  const study = changed(defaultForm(summary), { typed: 'square ~ x' }, summary);
  const form = { ...formOfStudy(study), derive: [{ id: 1, name: 'square', expression: 'age^2' }] };
  expect(draftForm(form, table, summary).plan.analyses[0].spec).toMatchObject({
    target: 'square',
    loss: 'squared',
  });
});

test('a remedy changes its own analysis, and a safeguard all', () => {
  const planAfter = (remedy) =>
    draftForm(remediedPlan(formFor(FILE), remedy, 'more', summary), table, summary).plan;
  expect(planAfter({ setting: 'l2', value: 0.1 }).analyses.map(({ spec }) => spec.l2)).toEqual([0, 0.1]);
  expect(planAfter({ setting: 'minCount', value: 5 }).minCount).toBe(5);
  expect(remediedPlan(formFor(FILE), { setting: 'l2', value: 0.1 })).toBeUndefined();
});

test('a kind with no form is loaded, copied and edited as JSON', () => {
  const loaded = formFor({ ...FILE, analyses: [{ name: 'mean', kind: 'mean', column: 'old' }] });
  const form = withAnalysis(loaded, { ...loaded.analyses[0], json: '{ "column": "x" }' });
  expect(planFileOf(draftForm(form, table, summary).plan).analyses).toMatchObject([
    { name: 'mean', column: 'old' },
    { name: 'mean 2', column: 'x' },
  ]);
  const faultOf = (json) => faultsOf({ ...form, analyses: revised(form.analyses, 0, { json }) })[0];
  expect(['{ "colum": "x" }', '{', '[]'].map(faultOf)).toEqual(
    [/Did you mean "column"/, /not JSON/, /in braces/].map((words) => expect.stringMatching(words)),
  );
});
