import { expect, test } from 'vitest';
import { graphOf } from '#shared/graph/graph.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { pooledFit } from '#shared/testing/pooled.ts';
import { drawSample, tableOf } from '#shared/testing/tables.ts';
import { deal } from './deal.ts';
import { boundAfter } from './guarantee.ts';
import { poolOf, solvePooled } from './pooled.ts';
import { Race } from './race.ts';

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
  const solution = await solvePooled(study, await poolOf(study, table));
  coefficients.forEach((value, j) => expect(solution[j]).toBeCloseTo(value * spreads[j], 8));
});

test('every proximal method reaches w*, and EXTRA is refused', async () => {
  const entrants = ['p2d2', 'p2d2-plain', 'pg-extra', 'dl-admm', 'extra'];
  const race = await Race.prepare(table, { ...course, entrants });
  while (!race.isOver) await race.step();
  expect(race.lanes.at(-1).status).toEqual({ is: 'failed', reason: expect.stringContaining('non-smooth') });
  for (const { status, curve } of race.lanes.slice(0, -1)) {
    expect(status.is).toBe('converged');
    expect(curve.values.at(-1)).toBeLessThan(1e-10);
  }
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
