import { describe, expect, test } from 'vitest';
import { drawSites, efron, type Person } from '#shared/testing/survival.ts';
import { allocateRows } from './kernels/index.ts';
import { PartialLikelihoodCost } from './partial-likelihood.ts';

const ALL = Int32Array.of(0, 1, 2);
const lower = (matrix: number[][]) => matrix.flatMap((row, a) => row.slice(0, a + 1));

function costOf(people: Person[]) {
  const rows = allocateRows(people.length, 3);
  people.forEach(({ x }, i) => rows.values.set(x, i * rows.stride));
  rows.response.set(people.map(({ event }) => event));
  rows.times = Float64Array.from(people, ({ time }) => time);
  const weights = Float64Array.from(people, ({ weight = 1 }) => weight);
  const cost = new PartialLikelihoodCost({
    rows,
    weights,
    pooledRows: 1,
    agents: 1,
    ridge: new Float64Array(3),
  });
  const at = (beta: number[]) => {
    const [w, gradient] = [Float64Array.from(beta), new Float64Array(3)];
    const predictors = cost.predictors(w);
    cost.gradient(w, gradient);
    return { predictors, gradient, loss: cost.value(w, predictors), hessian: cost.hessian(predictors) };
  };
  return { cost, at };
}

function expectNear(got: ArrayLike<number>, want: number[], tolerance: number) {
  expect(got.length).toBe(want.length);
  expect(Math.hypot(...want.map((value, j) => got[j] - value))).toBeLessThanOrEqual(
    tolerance * Math.hypot(...want),
  );
}

describe.each([
  ['heavy ties, over several batches', 600, 1],
  ['no ties', 80, 1e9],
])('with %s and weights', (_, size, ticks) => {
  const people = drawSites(1, [size], 3, ticks)[0].map((person, i) => ({ ...person, weight: (i % 7) / 3 }));
  const counted = people.filter(({ weight }) => weight > 0);
  const { cost, at } = costOf(people);
  const beta = [4, -0.5, 0.03];
  const here = at(beta);

  test('the gradient and the Hessian match finite differences', () => {
    const ends = beta.map((_, j) => [1e-5, -1e-5].map((h) => at(beta.with(j, beta[j] + h))));
    expectNear(
      here.gradient,
      ends.map(([up, down]) => (up.loss - down.loss) / 2e-5),
      1e-6,
    );
    const hessian = ends.map(([up, down]) => beta.map((_, j) => (up.gradient[j] - down.gradient[j]) / 2e-5));
    expectNear(here.hessian.triangle(ALL), lower(hessian), 1e-6);
    expectNear(here.hessian.triangle(Int32Array.of(1)), [hessian[1][1]], 1e-6);
    const column = new Float64Array(3);
    here.hessian.column(1, column);
    expectNear(column, hessian[1], 1e-6);
  });

  test('the loss and the rows’ scores are those of the definition', () => {
    const { loss, scores } = efron([counted], beta);
    expectNear([here.loss], [loss], 1e-12);
    const products = beta.map((_, a) => beta.map((_, b) => scores.reduce((sum, g) => sum + g[a] * g[b], 0)));
    expectNear(cost.scoreProducts(here.predictors, ALL), lower(products), 1e-10);
  });
});

test.each([1, -1])('predictors thousands apart, of sign %i, neither overflow nor vanish', (sign) => {
  const people = drawSites(2, [60], 3, 4)[0].map((each) => ({
    ...each,
    x: each.x.with(0, Math.floor(each.time)),
  }));
  const beta = [sign * 2_000, 0.5, 0.02];
  const [got, want] = [costOf(people).at(beta), efron([people], beta)];
  expectNear([got.loss], [want.loss], 1e-10);
  expectNear(got.gradient, want.gradient, 1e-10);
  expectNear(got.hessian.triangle(ALL), lower(want.hessian), 1e-10);
});
