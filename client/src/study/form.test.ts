import { expect, test } from 'vitest';
import { fullFormula } from '#shared/study/formula.ts';
import { parseStudy } from '#shared/study/study.ts';
import type { ShardSummary } from '../worker/shard-summary.ts';
import { usedCandidates, withColumns, type StudyForm } from './candidates.ts';
import { changed, defaultForm, formOf, refitted, studyOf } from './form.ts';
import { remedied } from './remedy.ts';
import { withInteraction, withoutTerm, withPlainColumns, withShape, type Shape } from './term-actions.ts';
import { shownFormula, termsOf } from './terms.ts';

const form: StudyForm = {
  target: 'y',
  loss: 'logistic',
  lossIsChosen: true,
  positive: [],
  candidates: [{ name: 'x', type: 'numeric', used: true }],
  privacy: { epsilon: 1 },
};

test('a fault of the form carries its remedy', () => {
  expect(studyOf(form).fault).toEqual({
    message: expect.stringContaining('which target values count as positive'),
    remedies: [{ setting: 'positive' }],
  });
  expect(studyOf({ ...form, positive: ['yes'] }).fault).toBeUndefined();
});

const columns = ['y', 'age', 'chol', 'cp', 'body mass', 'sex', 'id'].map((name) => ({
  name,
  type: name === 'sex' ? 'text' : 'numeric',
  values: null,
  unsuitable: name === 'id' ? 'identifier' : undefined,
}));
const shard = { columns } as ShardSummary;
const plain = defaultForm(shard);
const typed = (text: string, from = plain) => changed(from, { typed: text }, shard);
const column = (from: StudyForm, name: string) => from.candidates.find((each) => each.name === name)!;
const set = (from: StudyForm, name: string, changes: object) =>
  changed(from, { candidates: withColumns(from, [column(from, name)], changes) }, shard);
const fitted = (from: StudyForm) => fullFormula(studyOf(from, shard).study!);
const ticks = (from: StudyForm) => usedCandidates(from).map(({ name }) => name);

test('a typed formula sets the target, the ticks, the categories and the intercept', () => {
  const next = typed('CHOL ~ age * factor(cp) + y - 1');
  expect([next.target, next.intercept, column(next, 'cp').type]).toEqual(['chol', false, 'categorical']);
  expect(ticks(next)).toEqual(['y', 'age', 'cp']);
  expect(fitted(next)).toBe('chol ~ age * factor(cp) + y - 1');
  expect(fitted(typed('cp + age:sex', next))).toBe('chol ~ cp + age:sex');
  expect(ticks(typed('y ~ . - chol', next))).toEqual(['age', 'cp', 'body mass', 'sex']);
});

test('a formula at fault gives no study, and leaves the rest of the form alone', () => {
  const sound = typed('y ~ age * sex');
  for (const [text, where] of [
    ['chol ~ age + agee', 'character 14, "agee"'],
    ['nope ~ age', 'character 1, "nope"'],
    ['y ~ log(sex)', 'character 9, "sex"'],
    ['', 'its end'],
  ]) {
    const next = typed(text, sound);
    expect(studyOf(next, shard).fault?.message).toContain(where);
    expect(next).toEqual({ ...sound, typed: text });
    expect(fitted(changed(next, { typed: undefined }, shard))).toBe('y ~ age * sex');
  }
});

test('the other controls rewrite the formula', () => {
  const from = typed('log(y) ~ age * cp + log(chol)');
  expect(fitted(set(from, 'age', { used: false }))).toBe('log(y) ~ cp + log(chol)');
  expect(fitted(set(from, 'sex', { used: true }))).toBe('log(y) ~ age + cp + log(chol) + age:cp + sex');
  expect(fitted(changed(from, { target: 'chol' }, shard))).toBe('chol ~ age + cp + age:cp');
  expect(fitted(changed(from, { intercept: false }, shard))).toMatch(/age:cp - 1$/);
  expect(fitted(changed(typed('y ~ age:cp - 1'), { intercept: true }, shard))).toBe('y ~ age:cp');
  expect(shownFormula(changed(from, { l1: 0.1 }, shard))).toBe('log(y) ~ age * cp + log(chol)');
  expect(set(typed('y ~ age + log(chol)'), 'chol', { used: false }).formula).toBeNull();
});

test('clicks build terms, in interactions too', () => {
  let next = typed('y ~ age + sex');
  const shape = (name: string, to: Shape) => (next = withShape(next, column(next, name), to, shard));
  next = withInteraction(next, column(next, 'age'), termsOf(next)[1]);
  shape('age', 'spline');
  shape('body mass', 'square');
  shape('chol', 'logOffset');
  expect(fitted(next)).toBe(
    'y ~ ns(age, df = 3) + sex + `body mass` + I(`body mass`^2) + ns(age, df = 3):sex + offset(log(chol))',
  );
  shape('body mass', 'category');
  shape('chol', 'sqrt');
  next = withoutTerm(
    next,
    termsOf(next).find((term) => term.length > 1)!,
  );
  expect(shownFormula(next)).toBe('y ~ ns(age, df = 3) + sex + factor(`body mass`) + sqrt(chol)');
  expect(fitted(withPlainColumns(next))).toBe('y ~ age + chol + factor(`body mass`) + sex');
});

test('remedies apply under a formula', () => {
  const from = typed('y ~ age * cp + sex + log(chol)');
  const coded = remedied(from, { setting: 'categorical', column: 'cp' })!;
  expect(fitted(coded)).toBe('y ~ age + factor(cp) + sex + log(chol) + age:factor(cp)');
  const merges = [{ column: 'cp', levels: ['1', '2'] }];
  const merged = remedied(coded, { setting: 'merge', columns: ['sex'], merges })!;
  expect(studyOf(merged, shard).study?.merge).toEqual(merges);
  expect(fitted(remedied(merged, { setting: 'ignore', column: 'age' })!)).toBe('y ~ factor(cp) + log(chol)');
});

test('a saved study opens with its formula, its categories and its reference levels', () => {
  const features = [
    { name: 'cp', type: 'categorical', reference: '4' },
    { name: 'age', type: 'numeric' },
  ];
  const saved = parseStudy({ target: 'y', loss: 'squared', features, formula: 'log(y) ~ cp * ns(age, 2)' });
  const opened = formOf(saved, shard);
  expect(studyOf(opened, shard).study).toEqual({ ...saved, formula: 'log(y) ~ factor(cp) * ns(age, 2)' });
  expect(ticks(refitted(opened, shard))).toEqual(['age', 'cp']);
  expect(studyOf(typed('y ~ cp', opened), shard).study?.features).toEqual([{ name: 'cp', type: 'numeric' }]);
});

test('Surv() sets the loss, the event and its value, and the controls write it back', () => {
  const cox = typed('Surv(chol, cp == 2) ~ .');
  expect(studyOf(cox, shard).study).toMatchObject({
    loss: 'cox',
    target: 'chol',
    event: 'cp',
    positive: ['2'],
  });
  expect(fitted(cox)).toBe('Surv(chol, cp) ~ y + age + `body mass` + sex');
  expect(changed(cox, { target: 'age' }, shard).positive).toEqual(['2']);
  expect(studyOf(changed(cox, { positive: ['3'] }, shard), shard).study?.positive).toEqual(['3']);

  const moved = changed(typed('Surv(chol, cp == 2) ~ age * y + sex'), { event: 'y' }, shard);
  expect([shownFormula(moved), moved.positive]).toEqual(['Surv(chol, y) ~ age + sex', []]);
  expect(studyOf(typed('chol ~ age', cox), shard).study).toMatchObject({
    loss: 'squared',
    event: null,
    positive: [],
  });
  const reopened = formOf(studyOf(moved, shard).study!, shard);
  expect(fitted(changed(reopened, { loss: 'squared' }, shard))).toBe('chol ~ age + sex');
});

test('a text target of more than two values suggests many classes, whose reference yields to a penalty', () => {
  const withValues = (values) =>
    ({ columns: [{ name: 'y', type: 'text', values }, columns[1]] }) as ShardSummary;
  expect(defaultForm(withValues(['no', 'yes', 'YES'])).loss).toBe('logistic');
  const many = withValues(['a', 'b', 'c']);
  const chosen = changed(defaultForm(many), { referenceClass: 'b' }, many);
  expect(studyOf(chosen, many).study).toMatchObject({ loss: 'multinomial', referenceClass: 'b' });
  expect(studyOf({ ...chosen, l1: 0.1 }, many).study!.referenceClass).toBeUndefined();
  expect(changed(chosen, { target: 'age' }, many).referenceClass).toBeUndefined();
});

test('held-out rows are passed over under differential privacy, and return without it', () => {
  const locked = { ...form, positive: ['yes'], holdout: 0.2 };
  expect(studyOf(locked).study.holdout).toBe(0);
  expect(studyOf(changed(locked, { privacy: null })).study.holdout).toBe(0.2);
});
