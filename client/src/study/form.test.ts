import { expect, test } from 'vitest';
import { studyOf, type StudyForm } from './form.ts';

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
