import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { neighboursOf } from '#shared/graph/graph.ts';
import { spectrumOf } from '#shared/graph/spectrum.ts';
import { drawProblem, farthest, seeds, spectral } from '#shared/optim/testing/problems.ts';
import { costConstants } from '#shared/optim/theory.ts';
import { dgd } from './dgd.ts';
import { PUBLISHED_METHODS } from './index.ts';

const { 'p2d2-plain': p2d2, 'pg-extra': pgExtra, 'dl-admm': dlAdmm, extra, nids } = PUBLISHED_METHODS;
const ROUNDS = 60;
const penaltyOf = (seed) => ({ l1: 0.03, l2: 0.01, ...(seed % 4 === 0 && { lower: -0.1, upper: 0.4 }) });

function safeSteps(method, { costs, columns, graph }) {
  const maxDegree = Math.max(...neighboursOf(graph).map(({ length }) => length));
  return method.safeSteps({ ...costConstants(costs, columns), ...spectrumOf(graph), maxDegree });
}

/** w_{i+1} = prox(x_{i+1}), x_{i+1} = x_i + A w_i − Ã w_{i−1} − μ(∇J(w_i) − ∇J(w_{i−1})), with Ã = (I + A)/2. */
function* twoStepForm({ b, zero, gradient, prox }, mu) {
  const identity = Matrix.eye(b.rows);
  const a = Matrix.sub(identity, Matrix.mul(b, 2));
  const halfway = Matrix.add(identity, a).div(2);
  let previous = zero();
  const x = a.mmul(previous).sub(gradient(previous).mul(mu));
  for (;;) {
    const w = prox(x, mu);
    yield w;
    x.add(a.mmul(w))
      .sub(halfway.mmul(previous))
      .sub(gradient(w).sub(gradient(previous)).mul(mu));
    previous = w;
  }
}

function expectToFollow(play, recursion) {
  let worst = 0;
  for (let round = 0; round < ROUNDS; round++)
    worst = Math.max(worst, farthest(play(), recursion.next().value));
  expect(worst).toBeLessThan(1e-12);
  expect(play().norm()).toBeGreaterThan(0.01);
}

describe.each(seeds(16))('on problem %i', (seed) => {
  const problem = drawProblem(seed, penaltyOf(seed));
  const smooth = drawProblem(seed, { l2: 0.01 });
  const { b, zero, gradient, prox, adjacency } = problem;

  test('P2D2’s agents follow the paper’s recursion in B^½ and the dual y', () => {
    const { mu } = safeSteps(p2d2, problem);
    const alpha = [1, 0.8, 0.1][seed % 3];
    const root = spectral(b, Math.sqrt);
    function* recursion() {
      for (let w = zero(), y = zero(); ;) {
        const z = Matrix.sub(w, gradient(w).mul(mu)).sub(b.mmul(w)).sub(root.mmul(y));
        y = y.add(root.mmul(z).mul(alpha));
        yield (w = prox(z, mu));
      }
    }
    expectToFollow(problem.start(p2d2, { mu, alpha }), recursion());
  });

  test('with R = 0 and α = 1, P2D2 is EXTRA in its original two-step form', () => {
    const { mu } = safeSteps(p2d2, smooth);
    for (const method of [p2d2, extra])
      expectToFollow(smooth.start(method, { mu, alpha: 1 }), twoStepForm(smooth, mu));
  });

  test('PG-EXTRA’s agents follow its original two-step form', () => {
    const steps = safeSteps(pgExtra, problem);
    expectToFollow(problem.start(pgExtra, steps), twoStepForm(problem, steps.mu));
  });

  test('NIDS’s agents follow its original two-step form', () => {
    const { mu } = safeSteps(nids, problem);
    const alpha = [1, 0.5, 1 / spectrumOf(problem.graph).sigmaMax][seed % 3];
    const mixing = Matrix.eye(b.rows).sub(Matrix.mul(b, alpha));
    function* recursion() {
      let previous = zero();
      const z = Matrix.sub(previous, gradient(previous).mul(mu));
      for (;;) {
        const w = prox(z, mu);
        yield w;
        const turn = gradient(w).sub(gradient(previous)).mul(mu);
        z.sub(w).add(mixing.mmul(Matrix.mul(w, 2).sub(previous).sub(turn)));
        previous = w;
      }
    }
    expectToFollow(problem.start(nids, { mu, alpha }), recursion());
  });

  test('plain gradient descent mixes by A and steps', () => {
    const { mu, alpha } = safeSteps(dgd, problem);
    const a = Matrix.eye(b.rows).sub(Matrix.mul(b, 2));
    function* recursion() {
      for (let w = zero(); ;) yield (w = prox(a.mmul(w).sub(gradient(w).mul(mu)), mu));
    }
    expectToFollow(problem.start(dgd, { mu, alpha }), recursion());
  });

  test('DL-ADMM’s agents follow its form in the graph’s two Laplacians', () => {
    const { mu, alpha } = safeSteps(dlAdmm, problem);
    const c = alpha / mu;
    const degrees = Matrix.diag(adjacency.sum('row'));
    const inverses = degrees.diag().map((degree) => 1 / (1 / mu + 2 * c * degree));
    function* recursion() {
      for (let w = zero(), u = zero(); ;) {
        u = u.add(Matrix.sub(degrees, adjacency).mmul(w).mul(c));
        const pull = Matrix.add(degrees, adjacency).mmul(w).mul(c);
        yield (w = prox(
          Matrix.diag(inverses).mmul(Matrix.div(w, mu).sub(gradient(w)).sub(u).add(pull)),
          inverses,
        ));
      }
    }
    expectToFollow(problem.start(dlAdmm, { mu, alpha }), recursion());
  });
});

test('with l1, P2D2 and PG-EXTRA are different methods', () => {
  const problem = drawProblem(1, { l1: 0.03 });
  const [ours, theirs] = [p2d2, pgExtra].map((method) => problem.start(method, safeSteps(p2d2, problem))(5));
  expect(farthest(ours, theirs)).toBeGreaterThan(1e-4);
});

describe.each(Object.keys(PUBLISHED_METHODS))('%s at its automatic steps', (name) => {
  const method = PUBLISHED_METHODS[name];

  test.each(seeds(8))('ends at the pooled minimiser when no single cost is strongly convex (%i)', (seed) => {
    const penalty = method.proximal ? { ...penaltyOf(seed), l2: 0 } : {};
    const problem = drawProblem(seed, { ...penalty, loss: 'squared', agents: 12, width: 4, mostRows: 3 });
    expect(problem.costs.map((cost) => costConstants([cost], problem.columns).nu)).toEqual(Array(12).fill(0));
    const w = problem.start(method, safeSteps(method, problem))(3_000);
    const solution = problem.solution();
    expect(farthest(w, solution)).toBeLessThan(1e-9);
    const zeros = (matrix) => matrix.to1DArray().map((value) => value === 0);
    // P2D2's agents end with one z. The others' subgradients differ, and may end on the edge of their range.
    if (method === p2d2) expect(zeros(w)).toEqual(zeros(solution));
  });
});
