import { describe, expect, test } from 'vitest';
import { seededRandom } from '#shared/random.ts';
import { allocateRows } from './kernels/index.ts';
import { SoftmaxCost } from './softmax-cost.ts';

const [COUNT, WIDTH, CLASSES, AGENTS, H] = [21, 3, 4, 2, 1e-5];
const random = seededRandom(1);
const draw = (length: number) => Float64Array.from({ length }, () => 2 * random() - 1);
const rows = allocateRows(COUNT, WIDTH);
for (let i = 0; i < COUNT; i++) {
  rows.values.set(draw(WIDTH), i * rows.stride);
  rows.response[i] = i % CLASSES;
}
const terms = {
  rows,
  blocks: CLASSES,
  weights: draw(COUNT).map((value) => Math.max(0, value + 0.7)),
  pooledRows: 50,
  agents: AGENTS,
  ridge: draw(WIDTH * CLASSES).map(Math.abs),
  centring: Float64Array.of(0, 0.3, 0.1),
};
const w = draw(WIDTH * CLASSES);
const nudged = (j: number, by: number) => w.map((value, at) => value + (at === j ? by : 0));
const SOME = Int32Array.of(0, 2, 4, 9, 10, 11);
const triangleOf = (entry: (a: number, b: number) => number) =>
  [...SOME].flatMap((a, i) => [...SOME.subarray(0, i + 1)].map((b) => expect.closeTo(entry(a, b), 8)));

function gradientOf(cost: SoftmaxCost, at: Float64Array) {
  const out = new Float64Array(at.length);
  cost.gradient(at, out);
  return out;
}

describe.each([
  ['from zero', undefined],
  ['as a correction to other predictors', draw(COUNT * CLASSES)],
])('the cost %s', (_, base) => {
  const cost = new SoftmaxCost({ ...terms, base });

  test('has the gradient of finite differences', () => {
    const valueAt = (at: Float64Array) => cost.value(at, cost.predictors(at));
    gradientOf(cost, w).forEach((slope, j) =>
      expect(slope).toBeCloseTo((valueAt(nudged(j, H)) - valueAt(nudged(j, -H))) / (2 * H), 8),
    );
  });

  test('has their Hessian, within its bound', () => {
    const entry = (a: number, b: number) => {
      const change = (gradientOf(cost, nudged(b, H))[a] - gradientOf(cost, nudged(b, -H))[a]) / (2 * H);
      expect(change).toBeLessThan(cost.curvatureBound());
      return (change - (a === b ? terms.ridge[a] : 0)) / AGENTS;
    };
    const [hessian, column] = [cost.hessian(cost.predictors(w)), new Float64Array(w.length)];
    expect([...hessian.triangle(SOME)]).toEqual(triangleOf(entry));
    hessian.column(4, column);
    column.forEach((value, a) => expect(value).toBeCloseTo(entry(a, 4), 8));
  });
});

test('score products are those of each row’s own gradient', () => {
  const alone = { rows, blocks: CLASSES, pooledRows: 1, agents: 1, ridge: w.map(() => 0) };
  const scores = Array.from({ length: COUNT }, (_, row) =>
    gradientOf(new SoftmaxCost({ ...alone, weights: terms.weights.map((by, i) => (i === row ? by : 0)) }), w),
  );
  const cost = new SoftmaxCost(terms);
  expect([...cost.scoreProducts(cost.predictors(w), SOME)]).toEqual(
    triangleOf((a, b) => scores.reduce((sum, g) => sum + g[a] * g[b], 0) / terms.pooledRows),
  );
});

test('huge margins do not overflow', () => {
  const [cost, far] = [new SoftmaxCost(terms), w.map((value) => 1e4 * value)];
  const predictors = cost.predictors(far);
  const numbers = [
    cost.value(far, predictors),
    ...gradientOf(cost, far),
    ...cost.hessian(predictors).triangle(SOME),
  ];
  expect(numbers.every(Number.isFinite)).toBe(true);
});
