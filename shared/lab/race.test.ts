import { expect, test } from 'vitest';
import { graphOf } from '#shared/graph/graph.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import { spanningTree } from '#shared/graph/tree.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { pooledFit } from '#shared/testing/pooled.ts';
import { drawSample, tableOf } from '#shared/testing/tables.ts';
import { deal } from './deal.ts';
import { boundAfter } from './guarantee.ts';
import { poolOf, solvePooled } from './pooled.ts';
import { Race } from './race.ts';
import { GOAL } from './search.ts';

const { x, y } = drawSample(3, 120, 2, 'squared');
// The levels first appear in an order that is not the agreed one.
const wards = y.map((value) => (value > y[0] ? 'a' : value === y[0] || value < -1 ? 'c' : 'b'));
const table = tableOf('all', { y, x1: x.map(([a]) => a), x2: x.map(([, b]) => b), ward: wards });
const options = { target: 'y', loss: 'squared', l1: 0.05, l2: 0.5 };
const { study } = draftStudy(options, [table]);
const course = { study, graph: buildTopology('ring', 5), split: 'skewed' };

test('w* is the independent solver’s fit', async () => {
  const dummies = x.map((row, i) => [...row, Number(wards[i] === 'b'), Number(wards[i] === 'c')]);
  const { coefficients, spreads } = pooledFit(dummies, y, options);
  const solution = await solvePooled(await poolOf(study, table));
  coefficients.forEach((value, j) => expect(solution[j]).toBeCloseTo(value * spreads[j], 8));
});

test('every proximal method stops at the same finish line, and EXTRA is refused', async () => {
  const entrants = ['p2d2', 'newton', 'p2d2-plain', 'pg-extra', 'dl-admm', 'nids', 'extra'];
  const race = await Race.prepare(table, { ...course, entrants });
  while (!race.isOver) await race.step();
  expect(race.lanes.at(-1).status).toEqual({ is: 'failed', reason: expect.stringContaining('non-smooth') });
  for (const { status, curve, exchanges } of race.lanes.slice(0, -1)) {
    expect(status.is).toBe('converged');
    expect(curve.rounds[curve.values.findIndex((error) => error < GOAL)]).toBe(exchanges);
  }
});

async function finished(choices) {
  const race = await Race.prepare(table, { ...course, ...choices });
  while (!race.isOver) await race.step();
  return race.lanes;
}

test('sums are charged and the set-up is not, and no lane is ahead of the clock', async () => {
  const race = await Race.prepare(table, { ...course, entrants: ['p2d2', 'newton', 'nids'] });
  const [diffusion, newton, nids] = race.lanes;
  const { span } = spanningTree(course.graph);
  while (diffusion.round < 1) {
    await race.step();
    for (const lane of race.lanes) expect(lane.exchanges).toBeLessThanOrEqual(race.clock);
  }
  race.stop();
  // One sum for the gradient, one for the curvature, then the round.
  expect(diffusion.exchanges).toBe(2 * span + 1);
  expect(newton).toMatchObject({ round: 0, newtonSteps: 1, exchanges: 2 * span });
  expect(nids).toMatchObject({ round: race.clock, exchanges: race.clock });
});

test('diffusion’s agents stay apart through its checks', async () => {
  const race = await Race.prepare(table, {
    ...course,
    study: { ...study, l2: 0 },
    graph: buildTopology('line', 8),
    entrants: ['p2d2'],
  });
  const [lane] = race.lanes;
  while (!race.isOver) {
    await race.step();
    if (lane.round < 2 || race.isOver) continue;
    expect(new Set(lane.errors).size).toBeGreaterThan(1);
  }
  // Enough for a routine check.
  expect(lane.round).toBeGreaterThan(50);
  expect(lane.newtonSteps).toBe(0);
});

test('after a handover the agents go on from the agreed model', async () => {
  const [lane] = await finished({ study: { ...study, maxRounds: 5 }, entrants: ['p2d2'] });
  expect(lane).toMatchObject({ status: { is: 'converged' }, round: 5, newtonSteps: 1 });
  expect(lane.curve.values.at(-2)).toBeGreaterThan(1e-8);
  expect(lane.curve.values.at(-1)).toBeLessThan(GOAL);
});

test('plain gradient descent comes to rest at a distance that is in step with μ', async () => {
  const laneAt = async (mu) => (await finished({ entrants: ['dgd'], steps: { dgd: { mu } } }))[0];
  const [long, short] = [await laneAt(0.01), await laneAt(0.005)];
  expect([long.status.is, short.status.is]).toEqual(['settled', 'settled']);
  expect(Math.sqrt(long.curve.values.at(-1) / short.curve.values.at(-1))).toBeCloseTo(2, 0);
  expect((await laneAt(50)).status.reason).toMatch(/diverged with μ = 50/);
});

test('the steps that the search finds take real agents as many rounds as it says, and fewer than the automatic ones', async () => {
  const entrants = ['p2d2-plain', 'pg-extra', 'nids'];
  const race = await Race.prepare(table, { ...course, entrants: [...entrants, 'p2d2', 'dgd'] });
  const searches = [...race.search()].at(-1);
  expect(Object.keys(searches)).toEqual(entrants);
  const steps = Object.fromEntries(entrants.map((name) => [name, searches[name].best.steps]));
  const [tuned, automatic] = [await finished({ entrants, steps }), await finished({ entrants })];
  entrants.forEach((name, i) => {
    expect(tuned[i].exchanges).toBe(searches[name].best.rounds);
    expect(tuned[i].exchanges).toBeLessThan(automatic[i].exchanges);
  });
});

test('with the theorem’s steps the error stays under the bound that is drawn', async () => {
  const race = await Race.prepare(table, { ...course, entrants: ['theorem'] });
  while (race.clock < 300) await race.step();
  race.stop();
  const { rounds, values } = race.lanes[0].curve;
  expect(rounds.at(-1)).toBe(300);
  rounds.forEach((round, i) =>
    expect(values[i]).toBeLessThanOrEqual(boundAfter(race.guarantee.bound, round)),
  );
});

test('a skewed deal gives each agent a range of the target, and loses no row', () => {
  const dealt = deal(table, study, 4, 'skewed').flatMap(({ columns }) => [...columns[0].values]);
  expect(dealt).toEqual(y.toSorted((a, b) => a - b));
});

test('a graph in two parts is refused', async () => {
  const graph = graphOf(3, [[0, 1]]);
  await expect(Race.prepare(table, { ...course, graph, entrants: [] })).rejects.toThrow('fallen apart');
});
