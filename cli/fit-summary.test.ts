import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseModel } from '#shared/model/parse.ts';
import { summaryOf } from './fit-summary.ts';

test('an interval follows its ratio and shares its scale, and no p is 0', () => {
  const model = parseModel(readFileSync('shared/testing/released/model-1.json', 'utf8'));
  const term = { name: 'dose', estimate: Math.log(2), standardError: 0.01, statistic: 69, pValue: 0 };
  model.study.loss = 'logistic';
  model.inference!.terms = [{ ...term, lower: Math.log(1.5), upper: Math.log(3) }];
  expect(summaryOf(model)).toMatch(/p +Odds ratio +2\.5% +97\.5%\ndose .* < 1e-300 +2 +1\.5 +3\n/);
});
