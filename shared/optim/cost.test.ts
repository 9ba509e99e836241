import { describe, expect, test } from 'vitest';
import { seededRandom } from '#shared/random.ts';
import { predictorsAt } from './cost.ts';
import { LOSS_NAMES, LOSSES } from './testing/losses.ts';
import { costOf, seeds } from './testing/problems.ts';

const H = 1e-5;
const valueAt = (cost, w) => cost.value(w, predictorsAt(cost.terms.rows, w));
const nudged = (w, j, by) => w.with(j, w[j] + by);

function gradientAt(cost, w) {
  const out = new Float64Array(w.length);
  cost.gradient(w, out);
  return out;
}

describe.each(LOSS_NAMES)('the %s loss', (loss) => {
  const random = seededRandom(3);
  const draw = () => seeds(5).map(() => 2 * random() - 1);
  const x = seeds(23).map(draw);
  const y = x.map(() => Math.floor(random() * (loss === 'logistic' ? 2 : 5)));
  const weights = Float64Array.from(x, (_, i) => Number(i % 4 > 0));
  const cost = costOf(x, y, { loss, l2: 0.3, agents: 3, pooledRows: 50, weights });
  cost.terms.rows.offset.set(x.map(random));
  const w = Float64Array.from(draw());

  test('has a gradient that matches finite differences of its value', () => {
    gradientAt(cost, w).forEach((slope, j) => {
      expect(slope).toBeCloseTo(
        (valueAt(cost, nudged(w, j, H)) - valueAt(cost, nudged(w, j, -H))) / (2 * H),
        8,
      );
    });
  });

  test('has a Hessian that matches finite differences of its gradient', () => {
    const { rows } = cost.terms;
    const triangle = rows.gram(cost.curvatures(predictorsAt(rows, w)), Int32Array.from(w.keys()));
    for (let a = 0, at = 0; a < w.length; a++) {
      const [up, down] = [H, -H].map((by) => gradientAt(cost, nudged(w, a, by)));
      for (let b = 0; b <= a; b++)
        expect(triangle[at++] + (a === b ? 0.3 : 0)).toBeCloseTo((up[b] - down[b]) / (2 * H), 8);
    }
  });

  test('has a link that undoes its mean, and no curvature above its bound', () => {
    const { link, mean, curvature, curvatureBound } = LOSSES[loss];
    for (const t of [-8, -0.5, 0, 2, 8]) {
      expect(link(mean(t))).toBeCloseTo(t, 10);
      expect(curvature(t)).toBeLessThanOrEqual(curvatureBound);
    }
  });
});

test.each([
  { y: 1, margin: 1_000, value: 0, slope: 0 },
  { y: 0, margin: 1_000, value: 1_000, slope: 1 },
  { y: 1, margin: -1_000, value: 1_000, slope: -1 },
  { y: 0, margin: -1_000, value: 0, slope: 0 },
])('the logistic loss of y = $y stays finite at a margin of $margin', ({ y, margin, value, slope }) => {
  const cost = costOf([[1]], [y], { loss: 'logistic' });
  const w = Float64Array.of(margin);
  expect(valueAt(cost, w)).toBe(value);
  expect(gradientAt(cost, w)[0] + 0).toBe(slope);
  expect(LOSSES.logistic.mean(margin) - y).toBe(slope);
  expect(LOSSES.logistic.curvature(margin)).toBe(0);
});

test('the mean of the costs of unequal shards is the pooled cost', () => {
  const x = [[1, 2], [0, -1], [3, 1], [-2, 2]]; // prettier-ignore
  const y = [1, 0, 0, 1];
  const w = Float64Array.of(0.3, -0.2);
  const terms = { loss: 'logistic', l2: 0.1 };
  const [small, large] = [
    [0, 1],
    [1, 4],
  ].map((range) => costOf(x.slice(...range), y.slice(...range), { ...terms, agents: 2, pooledRows: 4 }));
  expect((valueAt(small, w) + valueAt(large, w)) / 2).toBeCloseTo(valueAt(costOf(x, y, terms), w), 14);
});
