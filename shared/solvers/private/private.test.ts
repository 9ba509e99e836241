import { beforeEach, expect, test, vi } from 'vitest';
import { coefficientsCsv } from '#shared/analyses/regression/present/csv.ts';
import { noiseOf } from '#shared/analyses/regression/wording/noise.ts';
import { parseModel } from '#shared/model/parse.ts';
import { reportHtml } from '#shared/analyses/regression/present/report.ts';
import { termsOf } from '#shared/model/terms.ts';
import * as noise from '#shared/privacy/noise.ts';
import { outlookOf } from '#shared/privacy/outlook.ts';
import { seededNoise } from '#shared/testing/noise.ts';
import { distanceFrom, pooledFit } from '#shared/testing/pooled.ts';
import { modelOn } from '#shared/testing/runs.ts';
import { drawSample, shardsOf } from '#shared/testing/tables.ts';

beforeEach(() => void vi.spyOn(noise, 'addNoise').mockImplementation(seededNoise(1)));

test.each([
  { loss: 'logistic', positive: ['1'], l1: 0.01 },
  { loss: 'squared', l2: 0.1, lower: 0 },
  { loss: 'poisson', intercept: false },
] as const)('the model approaches the pooled one as ε grows: %j', async (options) => {
  const sample = drawSample(4, 3000, 4, options.loss);
  const truth = pooledFit(sample.x, sample.y, options);
  const at = (epsilon) => modelOn(shardsOf(sample, [2000, 1000]), { ...options, privacy: { epsilon } });
  const [rough, close] = [await at(2), await at(100)];
  expect(distanceFrom(truth, close)).toBeLessThan(Math.min(0.03, distanceFrom(truth, rough)));
  expect(close.warnings).toEqual([expect.stringContaining('approximate')]);
});

test('a design too wide to whiten approaches it too, and its noise is called a bound', async () => {
  const sample = drawSample(4, 2000, 201, 'squared', 0);
  const shards = shardsOf(sample, [2000]);
  const options = { l1: 0.2 };
  const [exact, model] = [
    await modelOn(shards, options),
    await modelOn(shards, { ...options, privacy: { epsilon: 100 } }),
  ];
  const [truth, found] = [exact, model].map((each) => termsOf(each).map(({ effect }) => effect));
  expect(Math.hypot(...found.map((value, j) => value - truth[j])) / Math.hypot(...truth)).toBeLessThan(0.2);
  expect(model.privacy.uncertainty.isBound).toBe(true);
});

test('the noise ranges hold the exact coefficients about as often as they say, and are not idly wide', async () => {
  const shards = shardsOf(drawSample(2, 1000, 5), [1000]);
  const exact = await modelOn(shards);
  const [scores, intercepts] = [[], []];
  for (let run = 0; run < 20; run++) {
    const model = await modelOn(shards, { positive: ['1'], privacy: { epsilon: 4 } });
    intercepts.push(Math.abs(model.intercept - exact.intercept) / model.privacy.uncertainty.intercept);
    for (const term of termsOf(model))
      scores.push(
        Math.abs(term.coefficient - exact.coefficients[term.name]) / noiseOf(model, term).deviation,
      );
  }
  expect(scores.filter((score) => score < 1.96).length).toBeGreaterThanOrEqual(88);
  expect(scores.filter((score) => score > 1).length).toBeGreaterThan(12);
  expect(Math.log2(Math.hypot(...intercepts) / Math.sqrt(20)) ** 2).toBeLessThan(1);
});

test('a swamped fit says so, as the outlook foretold, and the files tell of the noise and its sharing', async () => {
  const privacy = { epsilon: 0.3, delta: 1e-6, colluders: 1 };
  const shards = shardsOf(drawSample(2, 300, 6), [100, 100, 100]);
  const model = await modelOn(shards, { positive: ['1'], privacy, ranges: { '*': [-99, 99] } });
  expect(outlookOf(privacy, { rows: 300, terms: 6, sites: 3 })).toContain('too few for 6 terms');
  expect(outlookOf(privacy, { rows: 1e5, terms: 6, sites: 3 })).toContain('a close fit');
  expect(model.warnings.join()).toMatch(/swamps this fit.*up to 1 together/);
  expect(parseModel(JSON.stringify(model))).toEqual(model);
  const [head, , first] = coefficientsCsv(model).split('\n');
  expect(head).toBe('term,coefficient,noise_sd,noise_lower_95,noise_upper_95');
  expect(Number(first.split(',')[2])).toBe(model.privacy.uncertainty.coefficients.x1);
  expect(reportHtml(model)).toMatch(/1 colluding peer.*Noise SD.*not a standard error/s);
});
