import { expect, test } from 'vitest';
import type { InputError } from '#shared/errors.ts';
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
  [{ crossValidation: { folds: 21 } }, 'Cross-validation: must be from 2 to 20 folds, or "sites".', '--cv'],
  [{ crossValidation: { folds: 2.5 } }, 'Cross-validation: must be from 2 to 20 folds, or "sites".', '--cv'],
  [
    { crossValidation: { folds: 5, rule: 'x' } },
    'Cross-validation’s rule: must be one of "min", "1se".',
    '--cv-rule',
  ],
  [{ maxRounds: 0 }, 'Most rounds: must be at least 1.', '--max-rounds'],
  [{ privacy: { epsilon: 101 } }, 'Epsilon (ε): must be at most 100.', '--epsilon'],
  [{ privacy: { epsilon: 1, delta: 1 } }, 'Delta (δ): must be at most 0.01.', '--delta'],
  [{ privacy: { epsilon: 1, colluders: 0 } }, 'Colluders to tolerate: must be at least 1.', '--shared-noise'],
  [{ strata: [...'abcdefghijk'] }, 'Strata: can have at most 10 entries.', '--strata'],
  [{ horizons: [0] }, 'Horizons: each entry must be a time above 0.', '--horizons'],
  [{ target: undefined }, 'Target: must be given.', '--target'],
  [
    { features: [{ ...x, levels: new Array(1_001).fill('a') }] },
    'Publicly known ranges and levels: the entry for "x" can have at most 1,000 entries.',
    '--levels',
  ],
])('fault %# is named by its label and flag', (options, message, flag) => {
  expect(faultOf(options)).toEqual([message, flag]);
});
