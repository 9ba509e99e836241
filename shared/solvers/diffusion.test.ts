import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { spectrumOf } from '#shared/graph/spectrum.ts';
import { p2d2Plain } from '#shared/optim/methods/p2d2.ts';
import { drawProblem, farthest, seeds, spectral } from '#shared/optim/testing/problems.ts';
import { gatesOn } from '#shared/testing/networks.ts';
import { distanceFrom, pooledFit } from '#shared/testing/pooled.ts';
import { modelOn, runOn, transcriptOn } from '#shared/testing/runs.ts';
import { drawSample, shardsOf, sortedByLabel } from '#shared/testing/tables.ts';
import { diagonalGeometry } from './common-metric.ts';
import { Diffuser } from './diffuser.ts';
import { localProblem } from './fixed-steps.ts';
import { survey } from './survey.ts';
import { ROUND_VECTOR } from '#shared/release/declared/fit.ts';

function sidesOf({ costs, penalty, columns }) {
  const ones = new Float64Array(columns.length).fill(1);
  const common = { penalty, origin: ones.map(() => 0), live: columns, units: ones, sizes: ones };
  return costs.map((cost) => ({ ...common, cost, intercepts: [], residualUnit: 1, predictorUnit: 1 }));
}

const startAll = async (problem, isBalanced = true) =>
  Promise.all(
    (await gatesOn(problem.graph)).map(async (network, k) => {
      const side = sidesOf(problem)[k];
      return Diffuser.start(
        network,
        side,
        diagonalGeometry(side),
        await survey(network, side, side.origin),
        1,
        isBalanced,
      );
    }),
  );

describe.each(seeds(6))('with masked rounds on problem %i', (seed) => {
  const problem = drawProblem(seed, { l1: 0.02, l2: 0.001 });
  const { b, zero, gradient, prox } = problem;

  test('fixed steps follow the paper’s recursion', async () => {
    const [mu, alpha, root] = [0.3, 0.8, spectral(b, Math.sqrt)];
    const networks = await gatesOn(problem.graph);
    const sides = sidesOf(problem);
    const steppers = sides.map((side, k) =>
      p2d2Plain.start(localProblem(side), side.origin, networks[k].seat.weights, { mu, alpha }),
    );
    for (let round = 0, w = zero(), y = zero(); round < 60; round++) {
      const z = Matrix.sub(w, gradient(w).mul(mu)).sub(b.mmul(w)).sub(root.mmul(y));
      [y, w] = [y.add(root.mmul(z).mul(alpha)), prox(z, mu)];
      await Promise.all(
        steppers.map(async (own, k) =>
          own.advance(
            await networks[k].exchange(ROUND_VECTOR, {
              vector: own.message(),
              weights: own.weights,
              sizes: sides[k].sizes,
            }),
          ),
        ),
      );
      expect(farthest(new Matrix(steppers.map((own) => [...own.w])), w)).toBeLessThan(1e-12);
    }
  });

  test.each([true, false])(
    'tuned steps follow the matrix form with inertia, balanced: %s',
    async (isBalanced) => {
      const agents = await startAll(problem, isBalanced);
      let { mu } = agents[0].tuner.steps;
      let [w, previous, z] = [zero(), zero(), zero()];
      const u = gradient(w)
        .subRowVector(gradient(w).mean('column'))
        .mul(isBalanced ? -mu : 0);
      const stretched = Matrix.div(b, spectrumOf(problem.graph).sigmaMax);
      // The balanced u is made of the first gradients, and so cancels their mixing too.
      u.sub(stretched.mmul(u));
      const step = (next) => {
        u.add(stretched.mmul(z).mul(next.alpha)).mul(next.mu / mu);
        mu = next.mu;
        const y = Matrix.sub(w, previous).mul(next.beta).add(w);
        const psi = Matrix.sub(y, gradient(y).mul(mu));
        z = Matrix.sub(psi, stretched.mmul(psi)).sub(u);
        [previous, w] = [w, prox(z, mu)];
      };
      const taken = [agents[0].tuner.steps];
      if (isBalanced) step(taken[0]);
      for (let round = 0; round < 60; round++) {
        taken.push(agents[0].tuner.steps);
        step(taken.at(-1));
        // So that the steps change even where the curvature does not.
        for (const { tuner } of agents) tuner.caution = 1 - round / 200;
        await Promise.all(agents.map((agent) => agent.round(false)));
        expect(farthest(new Matrix(agents.map(({ stepper }) => [...stepper.w])), w)).toBeLessThan(1e-11);
      }
      for (const name of ['mu', 'beta'])
        expect(new Set(taken.map((steps) => steps[name])).size).toBeGreaterThan(2);
    },
  );
});

test(
  'the dual sum stays 0 over 10,000 rounds, and the agents stay at the solution',
  { tags: ['long'] },
  async () => {
    const problem = drawProblem(3, { l1: 0.01, agents: 5, width: 3 });
    const agents = await startAll(problem);
    let worst = 0;
    for (let round = 0; round < 10_000; round++) {
      await Promise.all(agents.map((agent) => agent.round(false)));
      for (const j of problem.columns)
        worst = Math.max(worst, Math.abs(agents.reduce((sum, { stepper }) => sum + stepper.d[j], 0)));
    }
    expect(Math.abs(agents[0].stepper.d[0])).toBeGreaterThan(1e-3);
    expect(worst).toBeLessThan(1e-13);
    expect(
      farthest(new Matrix(agents.map(({ stepper }) => [...stepper.w])), problem.solution()),
    ).toBeLessThan(1e-9);
  },
);

describe('a run', () => {
  const sample = sortedByLabel(drawSample(2, 240, 8, 'logistic', 0.9));
  const shards = shardsOf(sample, [40, 1, 60, 39, 50, 50]);
  const options = { loss: 'logistic', l1: 0.003, topology: 'ring' } as const;
  const truth = pooledFit(sample.x, sample.y, options);

  test('reaches the pooled fit without a balanced start too', async () => {
    const model = await modelOn(shards, { ...options, balancedStart: false });
    expect(model).toMatchObject({ converged: true, newtonSteps: 0 });
    expect(distanceFrom(truth, model)).toBeLessThan(1e-6);
  });

  test('tells each agent how far its vector was from its neighbours’ mean', async () => {
    const vectors = shards.map(() => []);
    const told = [];
    await runOn(shards, {
      ...options,
      observe(agent, event) {
        if (event.type === 'round' && agent === 1) told.push(event.disagreement);
        if (event.type === 'sent' && event.kind === 'round' && event.to === (agent + 1) % 6)
          vectors[agent].push(event.values().map((value, j) => value / event.sizes[j]));
      },
    });
    for (const round of [0, 5, 20]) {
      const [left, own, right] = vectors.map((sent) => sent[round]);
      const gap = Math.hypot(...own.map((value, j) => value - (left[j] + right[j]) / 2));
      expect(told[round]).toBeCloseTo(gap / Math.hypot(...own), 9);
    }
    expect(told.at(-1)).toBeLessThan(1e-4 * told[0]);
  });

  test('is diffusion alone, waits for few sums, and sends no Hessian before its last round', async () => {
    const { model, messages } = await transcriptOn(shards, options);
    expect(model).toMatchObject({ converged: true, newtonSteps: 0 });
    expect(distanceFrom(truth, model)).toBeLessThan(1e-6);
    // A sum takes 10 messages and 5 exchanges on this ring. The counts take one sum or, by chance, two.
    const counts = messages.filter(({ topic }) => topic === 'counts of rows').length / 10;
    expect(counts).toBeLessThanOrEqual(2);
    // The rest of the set-up, the last check and the report take eight. Routine checks ride.
    expect(model.exchanges).toBe(model.rounds + (8 + counts) * 5);
    expect(messages.some(({ topic }) => topic.startsWith('gradients, with curvature and progress'))).toBe(
      true,
    );
    const firstMatrix = messages.findIndex(({ topic }) => topic === 'gradients and curvature');
    expect(firstMatrix).toBeGreaterThan(messages.findLastIndex(({ kind }) => kind === 'round'));
  });

  test.each([
    ['slow', { maxRounds: 20 }],
    ['asked', { isHurried: (agent) => agent === 4 }],
  ])('leaves the rest to Newton steps when %s', async (handover, cause) => {
    const outcomes = await runOn(shards, { ...options, ...cause });
    const [{ model }] = outcomes;
    expect(model).toMatchObject({ converged: true, handover });
    expect(model.rounds).toBeLessThanOrEqual(20);
    expect(model.newtonSteps).toBeGreaterThan(0);
    expect(distanceFrom(truth, model)).toBeLessThan(1e-6);
    for (const other of outcomes) expect(other.model).toEqual(model);
  });

  test('does not say that it handed over if its last model needs no Newton step', async () => {
    const { rounds } = await modelOn(shards, options);
    const seen = { round: 0, hasLeft: false };
    const model = await modelOn(shards, {
      ...options,
      isHurried: (agent) => agent === 0 && seen.round >= rounds - 5,
      observe(agent, event) {
        if (agent === 0 && event.type === 'round') seen.round = event.round;
        seen.hasLeft ||= event.type === 'handover';
      },
    });
    expect(seen.hasLeft).toBe(true);
    expect(model).toMatchObject({ converged: true, rounds, newtonSteps: 0 });
    expect(model.handover).toBeUndefined();
  });

  test('tells how many rounds are left', async () => {
    const ends: [number, number][] = [];
    const observe = (agent, { type, round, roundsLeft }) =>
      agent === 0 && type === 'steering' && roundsLeft && ends.push([round, round + roundsLeft]);
    const { rounds } = await modelOn(shards, { ...options, observe });
    const [, halfway] = ends.find(([round]) => round > rounds / 2);
    expect(Math.abs(Math.log(halfway / rounds))).toBeLessThan(0.5);
  });
});

describe('the common metric', () => {
  const productsIn = ({ messages }) =>
    messages.filter(({ topic, kind }) => kind === 'total' && topic.endsWith('products of the columns'));

  test.each([0, 0.01])('takes the cost out of near copies, at l1 = %d', async (l1) => {
    const sample = drawSample(4, 400, 6, 'squared', 0.999);
    const model = await modelOn(shardsOf(sample, [100, 100, 100, 100]), { l1, topology: 'ring' });
    expect(model.newtonSteps).toBe(0);
    expect(model.rounds).toBeLessThan(80);
    expect(distanceFrom(pooledFit(sample.x, sample.y, { loss: 'squared', l1 }), model)).toBeLessThan(1e-6);
  });

  test('is made of a sum with no outcome in it', async () => {
    const { x, y } = drawSample(5, 120, 3, 'logistic');
    const options = { loss: 'logistic', topology: 'line' } as const;
    const totals = [];
    for (const labels of [y, y.toReversed()]) {
      const [{ values }] = productsIn(await transcriptOn(shardsOf({ x, y: labels }, [40, 40, 40]), options));
      totals.push(values.slice(-10));
    }
    expect(totals[1]).toEqual(totals[0]);
  });

  test('is not summed for a wide table', async () => {
    const shards = shardsOf(drawSample(5, 60, 130, 'squared'), [20, 20, 20]);
    expect(productsIn(await transcriptOn(shards, { l2: 1, topology: 'line' }))).toEqual([]);
  });
});

test('on a problem that is too slow for it, diffusion hands over long before its limit', async () => {
  const sample = drawSample(4, 200, 6, 'squared', 0.999999999);
  const model = await modelOn(shardsOf(sample, [100, 100]));
  expect(model).toMatchObject({ converged: true, handover: 'slow' });
  expect(model.rounds).toBeLessThan(1_500);
});

test('steps that overflow are taken back', async () => {
  const { x, y } = drawSample(7, 200, 3, 'poisson');
  const spiked = { x: x.map((row, i) => [...row, Number(i < 2)]), y: y.map((n, i) => (i < 2 ? 1e4 : n)) };
  const { model, messages } = await transcriptOn(shardsOf(spiked, [100, 100]), { loss: 'poisson' });
  const starts = messages.filter(({ from, topic }) => from === 0 && topic === 'the steepest curvature');
  expect(starts.length).toBeGreaterThan(1);
  expect(distanceFrom(pooledFit(spiked.x, spiked.y, { loss: 'poisson' }), model)).toBeLessThan(1e-6);
});
