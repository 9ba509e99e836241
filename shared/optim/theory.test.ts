import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { spectrumOf } from '#shared/graph/spectrum.ts';
import { seededRandom } from '#shared/random.ts';
import { p2d2Plain } from './methods/p2d2.ts';
import { costOf, drawProblem, seeds, spectral } from './testing/problems.ts';
import {
  alphaBound,
  boundAtStart,
  contraction,
  costConstants,
  muBound,
  nuRho,
  theoremSteps,
} from './theory.ts';

const squared = (matrix) => matrix.norm() ** 2;

describe.each([1, 2])('Theorem %i', (theorem) => {
  describe.each([
    ['as printed', { nuEach: 0 }],
    ['with each agent’s own strong convexity', {}],
  ])('%s', (_, override) => {
    test.each(seeds(12))('the primal-dual error contracts by γ in every round (%i)', (seed) => {
      const random = seededRandom(seed);
      // With the squared loss and no l2, only the mean of the costs need be strongly convex.
      const l2 = seed % 6 === 0 ? 0 : 0.02 + random();
      const problem = drawProblem(seed, { l2, l1: theorem === 1 ? 0.03 : 0 });
      const { b, costs, columns, graph, gradient, zero } = problem;
      const constants = { ...costConstants(costs, columns), ...spectrumOf(graph), ...override };
      const mu = muBound(constants) * (0.05 + 0.94 * random());
      const alpha = alphaBound(theorem, constants, mu) * Math.min(1, 0.1 + 1.2 * random());
      const gamma = 1 - contraction(theorem, constants, { mu, alpha });
      expect(gamma).toBeLessThan(1);

      const [root, solution] = [spectral(b, Math.sqrt), problem.solution()];
      const dualSolution = spectral(b, (value) => value ** -0.5)
        .mmul(gradient(solution))
        .mul(-mu);
      const errorOf = (w, y) => {
        const [primal, dual] = [Matrix.sub(w, solution), squared(Matrix.sub(y, dualSolution)) / alpha];
        return theorem === 1
          ? squared(primal) + dual / (1 - alpha * constants.sigmaMax)
          : squared(primal) - alpha * squared(root.mmul(primal)) + dual;
      };

      const start = boundAtStart(
        theorem,
        constants,
        { mu, alpha },
        costs,
        Float64Array.from(solution.getRow(0)),
      );
      const play = problem.start(p2d2Plain, { mu, alpha });
      const y = zero();
      // Below 1e-14 the pooled solver's own error would show.
      for (let round = 1, before = errorOf(zero(), y); round <= 150 && before > 1e-14; round++) {
        const w = play();
        y.add(root.mmul(play.steppers.map(({ z }) => [...z])).mul(alpha));
        const after = errorOf(w, y);
        expect(after).toBeLessThanOrEqual(gamma * before);
        expect(squared(w.sub(solution))).toBeLessThanOrEqual(start * gamma ** round);
        before = after;
      }
    });
  });
});

describe('the rate', () => {
  const constants = { delta: 2, nu: 1, nuEach: 1, sigmaMax: 0.5, sigmaMin: 0.4 };

  test('is the formula of the proof, worked by hand', () => {
    // μ ν (2 − σ_max − μδ) = 0.1 × 1.3 = 0.13
    expect(alphaBound(1, constants, 0.1)).toBeCloseTo(0.13, 14);
    expect(1 - contraction(1, constants, { mu: 0.1, alpha: 0.1 })).toBeCloseTo(1 - 0.1 * 0.4, 14);
    expect(1 - contraction(2, constants, { mu: 0.1, alpha: 1 })).toBeCloseTo(0.87, 14);
    // 0.1 × 1.2 = 0.12, and here the first term is the larger.
    const dense = { ...constants, sigmaMax: 0.6, sigmaMin: 0.6 };
    expect(1 - contraction(1, dense, { mu: 0.1, alpha: 0.11 })).toBeCloseTo(0.88 / (1 - 0.066), 14);
  });

  test('is not given outside the step range, or without strong convexity', () => {
    expect(muBound(constants)).toBe(0.25);
    expect(contraction(2, constants, { mu: 0.25, alpha: 1 })).toBeUndefined();
    expect(contraction(2, constants, { mu: 0.1, alpha: 1.01 })).toBeUndefined();
    expect(contraction(1, constants, { mu: 0.1, alpha: 0.14 })).toBeUndefined();
    expect(theoremSteps(1, { ...constants, nu: 0, nuEach: 0 })).toBeUndefined();
    expect(theoremSteps(2, { ...constants, delta: Infinity })).toBeUndefined();
  });

  test('uses the best c of Lemma 2', () => {
    const rho = 0.3 / (0.1 * 1.3);
    const onGrid = seeds(9_999)
      .map((i) => i / 40_000)
      .map((c) => Math.min(1 - 4 * c, (rho * 0.4 * c * c) / (4 * (c * c + 1))));
    expect(nuRho({ ...constants, nuEach: 0 }, 0.1) / Math.max(...onGrid)).toBeCloseTo(1, 3);
  });

  test.each([1, 2])('at the steps offered for Theorem %i is near the best', (theorem) => {
    const rates = seeds(99).flatMap((i) =>
      seeds(100).map((j) => contraction(theorem, constants, { mu: i / 400, alpha: j / 100 }) ?? 0),
    );
    expect(contraction(theorem, constants, theoremSteps(theorem, constants))).toBeGreaterThan(
      0.93 * Math.max(...rates),
    );
  });
});

describe('δ and ν', () => {
  const shared = { l2: 0.1, agents: 2, pooledRows: 2 };
  const pair = (loss) => [
    costOf([[2, 0]], [1], { loss, ...shared }),
    costOf([[0, 1]], [0], { loss, ...shared }),
  ];
  const near = (values) =>
    Object.fromEntries(Object.entries(values).map(([name, value]) => [name, expect.closeTo(value, 12)]));
  const both = Int32Array.of(0, 1);

  test('are the ends of the Hessians’ spectra', () => {
    expect(costConstants(pair('squared'), both)).toEqual(near({ delta: 4.1, nu: 0.6, nuEach: 0.1 }));
    expect(costConstants(pair('logistic'), both)).toEqual(near({ delta: 1.1, nu: 0.1, nuEach: 0.1 }));
    expect(costConstants(pair('logistic'), both, new Float64Array(2)).nu).toBeCloseTo(0.225, 12);
    expect(costConstants(pair('poisson'), both).delta).toBe(Infinity);
  });

  test('come from power iteration and l2 on wide problems', () => {
    const row = seeds(100).map((j) => j / 100);
    const found = costConstants(
      [costOf([row], [1], { loss: 'squared', l2: 0.1 })],
      Int32Array.from(row.keys()),
    );
    expect(found).toEqual(near({ delta: 33.835 + 0.1, nu: 0.1, nuEach: 0.1 }));
  });
});
