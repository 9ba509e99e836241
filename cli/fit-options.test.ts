import { Command } from 'commander';
import { expect, test } from 'vitest';
import { describeStudy } from '#shared/study/describe.ts';
import { parseStudy } from '#shared/study/study.ts';
import { addFitOptions, studyOptionsOf } from './fit-options.ts';

const BASE = { target: 'y', loss: 'poisson', features: [{ name: 'x', type: 'numeric' }] };

function studyFrom(line) {
  const command = addFitOptions(new Command().exitOverride());
  const flags = command.parse(`--target y --loss poisson ${line}`.split(' '), { from: 'user' }).opts();
  return parseStudy({ ...studyOptionsOf(flags), features: BASE.features });
}

test.each([
  ['--exposure t', { exposure: 't' }, 'Exposure: t'],
  ['--loss logistic --positive a,b', { loss: 'logistic', positive: ['a', 'b'] }, 'Counts as 1: '],
  ['--l1 0.5 --l2 2', { l1: 0.5, l2: 2 }, 'Penalty: l1 = 0.5, l2 = 2'],
  ['--weights w --robust', { weights: 'w', robust: true }, 'Weights: w\nStandard errors: Robust'],
  ['--unpenalised x', { unpenalised: ['x'] }, 'Unpenalised: x'],
  ['--nonnegative', { lower: 0 }, 'Penalty: coefficients from 0 to ∞'],
  ['--bounds ,0', { upper: 0 }, 'Penalty: coefficients from −∞ to 0'],
  ['--cv sites --cv-rule 1se', { crossValidation: { folds: 'sites', rule: '1se' } }, 'leave-one-site-out'],
  ['--missing mean --holdout 0.2', { missing: 'mean', holdout: 0.2 }, 'pooled mean; 20% are held out'],
  ['--no-standardize --no-intercept', { standardize: false, intercept: false }, 'standardised; no intercept'],
  ['--normalize-rows', { normalizeRows: true }, 'scaled to unit length'],
  ['--method extra --mu 2 --alpha 3', { method: 'extra', mu: 2, alpha: 3 }, 'μ = 2, α = 3'],
  ['--tol 0.1 --max-rounds 9 --seed 4', { tolerance: 0.1, maxRounds: 9, seed: 4 }, 'Penalty: None'],
  ['--epsilon 2 --delta 0.001', { privacy: { epsilon: 2, delta: 0.001 } }, 'ε = 2, δ = 0.001'],
])('%s sets its option and no other, and peers are told', (line, fields, words) => {
  const study = studyFrom(line);
  expect(study).toEqual(parseStudy({ ...BASE, ...fields }));
  const lines = describeStudy(study).map(({ label, value }) => `${label}: ${value}`);
  expect(lines.join('\n')).toContain(words);
});
