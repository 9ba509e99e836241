import { expect, test } from 'vitest';
import { distanceFrom, pooledFit } from '#shared/testing/pooled.ts';
import { modelOn } from '#shared/testing/runs.ts';
import { drawSample, shardsOf, type Sample } from '#shared/testing/tables.ts';
import { drawFolds } from '#shared/design/sampling.ts';

const SIZES = [40, 90, 50];
const DEVIANCE = {
  logistic: (y, t) => 2 * (Math.log1p(Math.exp(t)) - y * t),
  squared: (y, t) => (y - t) ** 2,
  poisson: (y, t) => 2 * ((y > 0 ? y * (Math.log(y) - t) : 0) - y + Math.exp(t)),
};

function foldsOf({ y }: Sample, folds: number | 'sites') {
  let from = 0;
  return SIZES.flatMap((size, site) => {
    const own = Float64Array.from(y.slice(from, (from += size)));
    return folds === 'sites' ? new Array(size).fill(site) : [...drawFolds(own, folds, 1, site)];
  });
}

function pooledError({ x, y }: Sample, folds: number[], options) {
  let total = 0;
  for (const fold of new Set(folds)) {
    const isKept = (_, i) => folds[i] !== fold;
    const fit = pooledFit(x.filter(isKept), y.filter(isKept), options);
    x.forEach((row, i) => {
      const t = row.reduce((sum, value, j) => sum + value * fit.coefficients[j], fit.intercept);
      if (folds[i] === fold) total += DEVIANCE[options.loss](y[i], t);
    });
  }
  return total / y.length;
}

test.each([
  ['logistic', 5],
  ['squared', 4],
  ['poisson', 3],
  ['logistic', 'sites'],
])('the %s curve over %s folds equals the pooled one', async (loss, folds) => {
  const sample = drawSample(2, 180, 6, loss);
  const model = await modelOn(shardsOf(sample, SIZES), { loss, crossValidation: { folds } });
  const { strengths, errors, standardErrors, best, oneStandardError, path } = model.crossValidation;
  const truth = strengths.map((l1) => pooledError(sample, foldsOf(sample, folds), { loss, l1 }));
  errors.forEach((error, i) => expect(Math.abs(error / truth[i] - 1)).toBeLessThan(1e-5));

  const least = truth.indexOf(Math.min(...truth));
  expect([model.l1, best]).toEqual([strengths[least], strengths[least]]);
  expect(oneStandardError).toBe(strengths.find((_, i) => truth[i] <= truth[least] + standardErrors[least]));
  expect(distanceFrom(pooledFit(sample.x, sample.y, { loss, l1: best }), model)).toBeLessThan(1e-6);
  // The path starts at the largest useful strength.
  expect(path.every(({ values }) => values[0] === 0)).toBe(true);
  expect(pooledFit(sample.x, sample.y, { loss, l1: strengths[0] * 0.999 }).coefficients.some(Boolean)).toBe(
    true,
  );
});

test.each([
  ['too few rows to lend a Hessian', 40, SIZES, (value) => value],
  ['more terms than a small working set holds', 130, [500, 500, 500], (value) => value],
  ['a term that is constant without one site', 6, SIZES, (value, i) => (i < SIZES[0] ? value : 0)],
  [
    'a term that one site all but holds alone',
    6,
    SIZES,
    (value, i) => (i < SIZES[0] ? value : value / 1_000),
  ],
])('the curve equals the pooled one with %s', async (_, terms, sizes, first) => {
  const folds = sizes.flatMap((size, site) => new Array(size).fill(site));
  const { x, y } = drawSample(5, folds.length, terms, 'squared');
  const sample = { x: x.map(([value, ...rest], i) => [first(value, i), ...rest]), y };
  const model = await modelOn(shardsOf(sample, sizes), {
    loss: 'squared',
    crossValidation: { folds: 'sites' },
  });
  const { strengths, errors } = model.crossValidation;
  for (const i of [3, 14]) {
    const truth = pooledError(sample, folds, { loss: 'squared', l1: strengths[i] });
    expect(Math.abs(errors[i] / truth - 1)).toBeLessThan(1e-5);
  }
});

test.each(['logistic', 'squared'])('5 folds of 30 strengths cost at most 10 %s fits', async (loss) => {
  const shards = shardsOf(drawSample(3, 400, 12, loss), [100, 100, 100, 100]);
  const tuned = await modelOn(shards, { crossValidation: { folds: 5 }, topology: 'ring' });
  const single = await modelOn(shards, { l1: tuned.l1, topology: 'ring' });
  expect(tuned.crossValidation.strengths).toHaveLength(30);
  expect(tuned.exchanges).toBeLessThanOrEqual(10 * single.exchanges);
});

test('a class of 6 rows is spread over the folds', async () => {
  const { x } = drawSample(4, 180, 4);
  const sample = { x, y: x.map((_, i) => Number(i % 30 === 0)) };
  expect(new Set(foldsOf(sample, 5).filter((_, i) => sample.y[i])).size).toBeGreaterThanOrEqual(4);
  const model = await modelOn(shardsOf(sample, SIZES), { crossValidation: { folds: 5 } });
  expect(model.converged).toBe(true);
  expect(model.crossValidation.errors.every(Number.isFinite)).toBe(true);
});

test('a class that one site alone holds cannot be left out by site', async () => {
  const { x } = drawSample(4, 180, 4);
  const shards = shardsOf({ x, y: x.map((_, i) => Number(i < 6)) }, SIZES);
  await expect(modelOn(shards, { crossValidation: { folds: 'sites' } })).rejects.toThrow(/without site 1/);
});
