import { describe, expect, test } from 'vitest';
import { distanceFrom, pooledFit } from '#shared/testing/pooled.ts';
import { modelOn } from '#shared/testing/runs.ts';
import { drawSample, shardsOf, sortedByLabel } from '#shared/testing/tables.ts';

const SIZES = [10, 70, 30, 40];

describe.each(['p2d2-plain', 'pg-extra', 'dl-admm', 'nids'])('%s with automatic steps', (method) => {
  test.each([
    { loss: 'logistic', l1: 0.02 },
    { loss: 'squared', l1: 0.05, lower: 0 },
    { loss: 'poisson', l2: 0.01, lower: -0.1, upper: 0.1 },
  ])('reaches the pooled fit of %o', async (options) => {
    const sample = sortedByLabel(drawSample(1, 150, 5, options.loss));
    const model = await modelOn(shardsOf(sample, SIZES), { ...options, method, topology: 'ring' });
    const truth = pooledFit(sample.x, sample.y, options);
    expect(model.converged).toBe(true);
    expect(distanceFrom(truth, model)).toBeLessThan(1e-6);
    truth.coefficients.forEach((value, j) => value === 0 && expect(model.coefficients[`x${j + 1}`]).toBe(0));
  });
});

test('EXTRA fits a smooth problem, and refuses another with the reason', async () => {
  const sample = drawSample(2, 150, 4);
  const shards = shardsOf(sample, SIZES);
  const model = await modelOn(shards, { method: 'extra', l2: 0.01 });
  expect(distanceFrom(pooledFit(sample.x, sample.y, { loss: 'logistic', l2: 0.01 }), model)).toBeLessThan(
    1e-6,
  );
  await expect(modelOn(shards, { method: 'extra', l1: 0.01 })).rejects.toThrow(/no proximal step/);
});

test.each(['squared', 'poisson'])(
  'a step that is too long under %s loss is reported as divergence',
  async (loss) => {
    const shards = shardsOf(drawSample(3, 150, 4, loss), SIZES);
    await expect(modelOn(shards, { method: 'p2d2-plain', loss, mu: 50 })).rejects.toThrow(/diverged.*μ = 50/);
  },
);

test('a step that is too long under logistic loss, whose gradient is bounded, is reported too', async () => {
  const shards = shardsOf(drawSample(3, 150, 4), SIZES);
  await expect(modelOn(shards, { method: 'p2d2-plain', l1: 0.01, mu: 500 })).rejects.toThrow(
    /diverged.*μ = 500/,
  );
});

test('separable data are reported under a published method too', async () => {
  const sample = drawSample(4, 150, 2);
  const x = sample.x.map((row, i) => [...row, sample.y[i] * 2 - 1 + (i % 5) / 10]);
  await expect(modelOn(shardsOf({ x, y: sample.y }, SIZES), { method: 'p2d2-plain' })).rejects.toThrow(
    /separable/,
  );
});
