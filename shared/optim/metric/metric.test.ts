import { Matrix, solve } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { seededRandom, shuffled } from '#shared/random.ts';
import { bounded } from '#shared/optim/penalties/bounds.ts';
import { l1 } from '#shared/optim/penalties/l1.ts';
import { seeds } from '#shared/optim/testing/problems.ts';
import { DenseMetric, unpackTriangle } from './dense.ts';
import { LowRankMetric } from './low-rank.ts';
import { multiply } from './metric.ts';
import { proxInMetric } from './prox.ts';

const SIZE = 9;
const all = (value) => new Float64Array(SIZE).fill(value);
const times = (h, v) => h.mmul(Matrix.columnVector([...v])).to1DArray();
const closeTo = (values, digits = 8) => [...values].map((value) => expect.closeTo(value, digits));

function denseOf(h) {
  const triangle = Float64Array.from(h.to2DArray().flatMap((row, a) => row.slice(0, a + 1)));
  return new DenseMetric(unpackTriangle(triangle, SIZE), all(1e-9));
}

/** H = base × I + Σ u uᵀ, as a matrix and as both kinds of metric. */
function drawMetrics(seed, base) {
  const random = seededRandom(seed);
  const draw = () => all(0).map(() => 2 * random() - 1);
  const vectors = seeds(4).map(draw);
  const u = new Matrix(vectors.map((vector) => [...vector]));
  const h = u.transpose().mmul(u).add(Matrix.eye(SIZE).mul(base));
  const lowRank = new LowRankMetric(all(base), 20);
  for (const vector of vectors) lowRank.add(vector, 1);
  return { h, dense: denseOf(h), lowRank, draw, random };
}

describe.each(['dense', 'lowRank'])('the %s metric', (kind) => {
  test.each(seeds(4))('multiplies, and solves on free sets that come and go (%i)', (seed) => {
    const { h, [kind]: metric, draw, random } = drawMetrics(seed, 0.1);
    const v = draw();
    expect([...multiply(metric, v)]).toEqual(closeTo(times(h, v)));
    expect([...v.keys()].map((j) => metric.diagonal(j))).toEqual(closeTo(h.diag()));
    for (let turn = 0; turn < 12; turn++) {
      const free = shuffled(v.keys(), random)
        .slice(0, 1 + random() * SIZE)
        .sort();
      const want = solve(h.selection(free, free), Matrix.columnVector(free.map((j) => v[j]))).to1DArray();
      expect([...metric.solveOn(free, v)]).toEqual(closeTo(v.map((_, j) => want[free.indexOf(j)] ?? 0)));
    }
  });

  test.each(seeds(12))('gives a prox that a projected gradient step leaves in place (%i)', (seed) => {
    const { h, [kind]: metric, draw } = drawMetrics(seed, kind === 'dense' ? 1e-6 : 0.1);
    const [lower, upper] = seed % 2 ? [-0.5, 0.7] : [-Infinity, Infinity];
    const [centre, z, w] = [draw(), Float64Array.from(times(h, draw())), all(0)];
    const quadratic = {
      metric,
      penalty: bounded(l1(all(0.2)), all(lower), all(upper)),
      centre,
      z,
      rounding: all(1e-13),
    };
    // The cheap metric spends little on each call, and relies on warm starts.
    for (let call = 0; call < (kind === 'dense' ? 1 : 10); call++) proxInMetric(quadratic, w);
    const moved = times(
      h,
      w.map((value, j) => value - centre[j]),
    ).map((curved, j) => w[j] - curved + z[j]);
    const shrunk = moved.map((value) => Math.sign(value) * Math.max(0, Math.abs(value) - 0.2));
    expect([...w]).toEqual(
      closeTo(
        shrunk.map((value) => Math.min(upper, Math.max(lower, value))),
        10,
      ),
    );
  });
});

test('the dense metric solves a singular system that has a solution', () => {
  const { h, dense, draw } = drawMetrics(1, 0);
  const rhs = Float64Array.from(times(h, draw()));
  expect(times(h, dense.solveOn([...rhs.keys()], rhs))).toEqual(closeTo(rhs));
});

test('the low-rank metric learns a secant, and ignores one of negative curvature', () => {
  const { lowRank, draw } = drawMetrics(1, 0.1);
  const step = draw();
  const change = Float64Array.from(times(drawMetrics(2, 1).h, step));
  lowRank.learn(step, change);
  lowRank.learn(
    step,
    change.map((value) => -value),
  );
  expect([...multiply(lowRank, step)]).toEqual(closeTo(change));
  expect([...lowRank.solveOn([...step.keys()], change)]).toEqual(closeTo(step));
});
