import { describe, expect, test } from 'vitest';
import { distanceFrom, pooledFit } from '#shared/testing/pooled.ts';
import { modelOn, runOn } from '#shared/testing/runs.ts';
import { drawSample, shardsOf, tableOf } from '#shared/testing/tables.ts';
import { drawHoldout } from '#shared/design/sampling.ts';

const halves = (cells) =>
  [0, 1].map((half) =>
    tableOf(
      'site',
      Object.fromEntries(
        Object.entries(cells).map(([name, values]) => [name, values.filter((_, i) => i % 2 === half)]),
      ),
    ),
  );

describe('inference', () => {
  test('a two-by-two table gives its odds ratio with Woolf’s standard error', async () => {
    const counts = [
      [0, 0, 30],
      [0, 1, 10],
      [1, 0, 15],
      [1, 1, 25],
    ];
    const column = (at) => counts.flatMap((cell) => new Array(cell[2]).fill(cell[at]));
    const { inference, deviance } = await modelOn(halves({ x: column(0), y: column(1) }));
    const error = Math.sqrt(1 / 30 + 1 / 10 + 1 / 15 + 1 / 25);
    const likelihood = counts.reduce((sum, [, , count]) => sum + count * Math.log(count / 40), 0);
    expect(inference.terms[1].estimate).toBeCloseTo(Math.log(5), 7);
    expect(inference.terms[1].standardError).toBeCloseTo(error, 7);
    expect(inference.terms[1].upper).toBeCloseTo(Math.log(5) + 1.959964 * error, 6);
    expect(inference.terms[0].standardError).toBeCloseTo(Math.sqrt(1 / 30 + 1 / 10), 7);
    expect(deviance).toBeCloseTo(-2 * likelihood, 7);
    expect(inference.aic).toBeCloseTo(-2 * likelihood + 4, 6);
  });

  // The examples of R's ?glm and ?lm, both from Dobson (1990), with R's results.
  test('Poisson counts give R’s table', async () => {
    const cells = {
      y: [18, 17, 15, 20, 10, 20, 25, 13, 12],
      outcome: [1, 2, 3, 1, 2, 3, 1, 2, 3],
      treatment: [1, 1, 1, 2, 2, 2, 3, 3, 3],
    };
    const { inference, deviance } = await modelOn(halves(cells), {
      loss: 'poisson',
      categorical: ['outcome', 'treatment'],
    });
    expect(inference.terms[1]).toMatchObject({
      name: 'outcome=2',
      estimate: expect.closeTo(-0.454255, 5),
      standardError: expect.closeTo(0.202171, 5),
      pValue: expect.closeTo(0.024647, 5),
    });
    expect(deviance).toBeCloseTo(5.129141, 5);
    expect(inference.aic).toBeCloseTo(56.76132, 4);
  });

  test('plant weights give R’s table, with t', async () => {
    const y = [
      4.17, 5.58, 5.18, 6.11, 4.5, 4.61, 5.17, 4.53, 5.33, 5.14, 4.81, 4.17, 4.41, 3.59, 5.87, 3.83, 6.03,
      4.89, 4.32, 4.69,
    ];
    const { inference, training } = await modelOn(
      halves({ y, group: y.map((_, i) => (i < 10 ? 'Ctl' : 'Trt')) }),
    );
    expect(inference.terms[1]).toMatchObject({
      estimate: expect.closeTo(-0.371, 8),
      standardError: expect.closeTo(0.311435, 5),
      pValue: expect.closeTo(0.249023, 5),
      lower: expect.closeTo(-1.0253, 4),
    });
    expect(inference.aic).toBeCloseTo(46.17648, 4);
    expect(training.r2).toBeCloseTo(0.0730776, 6);
  });

  test('a penalised fit says why it has none', async () => {
    const model = await modelOn(shardsOf(drawSample(1, 80, 2), [40, 40]), { l2: 0.1 });
    expect(model.standardErrors).toBeUndefined();
    expect(model.noInference).toMatch(/penalty/);
  });
});

describe('held-out rows', () => {
  const SIZES = [60, 900, 540];
  function split({ x, y }) {
    let from = 0;
    const sites = SIZES.map((size, site) => {
      const { fitted, heldOut } = drawHoldout(
        Float64Array.from(y.slice(from, from + size)),
        0.3,
        1,
        site / SIZES.length,
      );
      const [kept, held] = [fitted, heldOut].map((rows) => [...rows].map((row) => row + from));
      from += size;
      return { kept, held };
    });
    const fit = (rows, options) =>
      pooledFit(
        rows.map((i) => x[i]),
        rows.map((i) => y[i]),
        options,
      );
    const score = (model, i) =>
      x[i].reduce((sum, value, j) => sum + value * model.coefficients[j], model.intercept);
    return {
      sites,
      fit,
      score,
      kept: sites.flatMap(({ kept }) => kept),
      held: sites.flatMap(({ held }) => held),
    };
  }

  test('give the pooled confusion matrix, an AUC within 0.002, and each site its own comparison', async () => {
    const sample = drawSample(2, 1_500, 8);
    const options = { loss: 'logistic', l1: 0.005 };
    const outcomes = await runOn(shardsOf(sample, SIZES), { ...options, holdout: 0.3 });
    const { sites, fit, score, kept, held } = split(sample);
    const truth = fit(kept, options);
    const { model, comparison } = outcomes[0];
    expect(distanceFrom(truth, model)).toBeLessThan(1e-6);

    const [negatives, positives] = [0, 1].map((label) =>
      held.filter((i) => sample.y[i] === label).map((i) => score(truth, i)),
    );
    const ordered = positives.reduce((sum, t) => sum + negatives.filter((other) => other < t).length, 0);
    expect(Math.abs(model.holdout.roc.auc - ordered / positives.length / negatives.length)).toBeLessThan(
      0.002,
    );
    expect(model.holdout.confusion).toEqual({
      truePositive: positives.filter((t) => t > 0).length,
      falseNegative: positives.filter((t) => t <= 0).length,
      falsePositive: negatives.filter((t) => t > 0).length,
      trueNegative: negatives.filter((t) => t <= 0).length,
    });

    const own = sites[0];
    const lossOf = (fitted) =>
      own.held.reduce(
        (sum, i) => sum + Math.log1p(Math.exp(score(fitted, i))) - sample.y[i] * score(fitted, i),
        0,
      ) / own.held.length;
    expect(comparison.federated.loss).toBeCloseTo(lossOf(truth), 5);
    expect(comparison.alone.loss).toBeCloseTo(lossOf(fit(own.kept, options)), 4);
  });

  test('give the pooled RMSE and R²', async () => {
    const sample = drawSample(3, 1_500, 4, 'squared');
    const { holdout } = await modelOn(shardsOf(sample, SIZES), { holdout: 0.3 });
    const { fit, score, kept, held } = split(sample);
    const truth = fit(kept, { loss: 'squared' });
    const mean = (value) => held.reduce((sum, i) => sum + value(i), 0) / held.length;
    const [error, centre] = [mean((i) => (sample.y[i] - score(truth, i)) ** 2), mean((i) => sample.y[i])];
    expect(holdout.rmse).toBeCloseTo(Math.sqrt(error), 7);
    expect(holdout.r2).toBeCloseTo(1 - error / mean((i) => (sample.y[i] - centre) ** 2), 7);
  });
});
