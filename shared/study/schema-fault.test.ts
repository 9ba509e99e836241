import { expect, test } from 'vitest';
import type { InputError } from '#shared/errors.ts';
import { naming } from '#shared/testing/naming.ts';
import { namesOfSetting } from './setting.ts';
import { parseStudy } from './study.ts';

const x = { name: 'x', type: 'numeric' };

function faultOf(options: object): [string, ...(string | undefined)[]] | undefined {
  try {
    parseStudy({ target: 'y', loss: 'logistic', features: [x], ...options });
  } catch (error) {
    const { message, remedies } = error as InputError;
    return [
      message,
      ...remedies.map((remedy) => ('setting' in remedy ? namesOfSetting(remedy.setting).flag : '')),
    ];
  }
}

test.each([
  [{ crossValidation: { folds: 21 } }, ['Cross-validation', 2, 20, '"sites"'], '--cv'],
  [{ crossValidation: { folds: 2.5 } }, ['Cross-validation', 2, 20, '"sites"'], '--cv'],
  [{ crossValidation: { folds: 5, rule: 'x' } }, ['rule', '"min"', '"1se"'], '--cv-rule'],
  [{ maxRounds: 0 }, ['Most rounds', 'least 1'], '--max-rounds'],
  [{ privacy: { epsilon: 101 } }, ['Epsilon', 'most 100'], '--epsilon'],
  [{ privacy: { epsilon: 1, delta: 1 } }, ['Delta', 'most 0.01'], '--delta'],
  [{ privacy: { epsilon: 1, colluders: 0 } }, ['Colluders', 'least 1'], '--shared-noise'],
  [{ strata: [...'abcdefghijk'] }, ['Strata', 'most 10'], '--strata'],
  [{ horizons: [0] }, ['Horizons', 'above 0'], '--horizons'],
  [{ target: undefined }, ['Target', 'given'], '--target'],
  [{ features: [{ ...x, levels: new Array(1_001).fill('a') }] }, ['levels', '"x"', 'most 1,000'], '--levels'],
])('fault %# is named by its label and flag', (options, facts, flag) => {
  expect(faultOf(options)).toEqual([expect.stringMatching(naming(...facts)), flag]);
});
