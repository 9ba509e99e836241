import { describe, expect, test } from 'vitest';
import { OWN_FAULT } from '#shared/errors.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import { HEADER_BYTES } from '#shared/protocol/frame.ts';
import { seededRandom } from '#shared/random.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { distanceFrom, pooledFit } from '#shared/testing/pooled.ts';
import { modelOn, runOn, transcriptOn } from '#shared/testing/runs.ts';
import { drawSample, shardsOf, tableOf } from '#shared/testing/tables.ts';
import { naming } from '#shared/testing/naming.ts';
import { runAgent } from './agent.ts';
import { memoryLinks, seatsOf } from '#shared/network/memory-links.ts';
import { planOf } from '#shared/plan/plan.ts';
import { studyOutcome } from './events.ts';

const sample = drawSample(1, 120, 3);
const shards = shardsOf(sample, [20, 50, 30, 20]);

/** Each agent on its own, as in tabs: nobody has seen the other files. */
function runApart(study, tables, start?) {
  const graph = buildTopology('line', tables.length);
  const links = memoryLinks(graph);
  const seats = seatsOf(
    graph,
    tables.map(({ name }) => name),
    2,
  );
  return Promise.allSettled(
    seats.map((seat, i) =>
      runAgent({
        plan: planOf(study),
        seat,
        shard: tables[i],
        links: links[i],
        starts: [i === 1 ? start : undefined],
      }).then(studyOutcome),
    ),
  );
}

describe('agreeing on columns', () => {
  test('names and levels match whatever their order, case and Unicode form', async () => {
    const y = [1, 4, 2, 8, 5, 7, 3, 9];
    const model = await modelOn([
      tableOf('a', { y: y.slice(0, 4), Café: [1, 2, 3, 5], kind: ['red', 'blue', 'red', 'blue'] }),
      tableOf('b', { KIND: ['Red', 'green', 'green', 'BLUE'], 'cafe\u0301': [2, 2, 1, 7], Y: y.slice(4) }),
    ]);
    const x = [
      [1, 0, 1],
      [2, 0, 0],
      [3, 0, 1],
      [5, 0, 0],
      [2, 0, 1],
      [2, 1, 0],
      [1, 1, 0],
      [7, 0, 0],
    ];
    const names = ['Café', 'kind=green', 'kind=red'];
    expect(Object.keys(model.coefficients)).toEqual(names);
    expect(distanceFrom(pooledFit(x, y, { loss: 'squared' }), model, names)).toBeLessThan(1e-6);
  });

  test.each([
    [
      ['no', 'Yes'],
      ['no', 'Yes'],
    ],
    [['TRUE'], ['no']],
    [
      ['No', 'Yes'],
      ['false', 'TRUE'],
    ],
  ])('yes counts as 1 with %j beside %j', async (first, second) => {
    const site = (levels) =>
      tableOf('site', { y: [0, 1, 2, 3].map((i) => levels[i % levels.length]), x: [1, 3, 4, 2] });
    const { classes } = await modelOn([site(first), site(second)], { l2: 1 });
    expect(classes.positive[0]).toMatch(/^(yes|true)$/i);
  });

  test('missing numbers get the pooled mean, not the site’s', async () => {
    const tables = [
      tableOf('a', { y: [1, 2, 4], x1: [1, null, 2] }),
      tableOf('b', { y: [7, 9, 8], x1: [10, 11, null] }),
    ];
    const truth = pooledFit([[1], [6], [2], [10], [11], [6]], [1, 2, 4, 7, 9, 8], { loss: 'squared' });
    expect(distanceFrom(truth, await modelOn(tables, { missing: 'mean', tolerance: 1e-10 }))).toBeLessThan(
      1e-9,
    );
  });

  test('a site whose column is in other units is told so', async () => {
    const x = sample.x.map((row, i) => (i < 20 ? [row[0], row[1] * 1000, row[2]] : row));
    const notices = [];
    const observe = (agent, event) => event.type === 'notice' && notices.push([agent, event.message]);
    await runOn(shardsOf({ x, y: sample.y }, [20, 50, 50]), { l1: 0.01, observe });
    expect(notices).toContainEqual([0, expect.stringContaining('"x2" is 832')]);
    expect(notices.join()).not.toMatch(/x1|x3/);
  });
});

describe('a fault in one file', () => {
  const good = tableOf('North', { y: ['a', 'b', 'a', 'b'], x: [1, 2, 4, 3] });
  const { study } = draftStudy({ target: 'y', l2: 1 }, [good]);
  const stray = tableOf('South', { y: ['a', 'b'], x: [1, null] });
  stray.columns[1].strays.set(1, 'SECRET');

  test.each([
    ['a missing column', tableOf('South', { y: ['a', 'b'], z: [1, 2] }), /no column "x"/, /no column "x"/],
    ['text among numbers', stray, /South, row 3, column "x": "SECRET"/, /column "x" is not a number/],
    [
      'a third class',
      tableOf('South', { y: ['a', 'b', 'SECRET'], x: [1, 2, 3] }),
      /3 values.*SECRET/,
      /more than two values/,
    ],
  ])('%s ends the run for all, and only its owner learns why', async (_, bad, own, told) => {
    const [first, second, third] = (await runApart(study, [good, good, bad])).map((run) => run.reason);
    expect(third.message).toMatch(own);
    expect(third.shareable).toMatch(told);
    expect(third.shareable).not.toMatch(/SECRET|South/);
    for (const { message } of [first, second]) expect(message).toBe(`South ${OWN_FAULT}`);
  });

  test('an error that nobody foresaw is not passed on either', async () => {
    const broken = Object.defineProperty({ name: 'South' }, 'columns', {
      get() {
        throw new RangeError('SECRET');
      },
    });
    const runs = await runApart(study, [good, broken]);
    expect(runs.map(({ reason }) => reason.message)).toEqual([`South ${OWN_FAULT}`, 'SECRET']);
  });

  test('three classes that no single site has are refused', async () => {
    const [run] = await runApart(study, [good, tableOf('South', { y: ['a', 'c'], x: [1, 2] })]);
    expect(run.reason.message).toMatch(/3 values across the sites/);
  });
});

describe('the links', () => {
  test('frames that arrive early or late change nothing', async () => {
    const random = seededRandom(1);
    const queues = new Map();
    const courier = (frame, from, to, deliver) => {
      const delay = async () => {
        for (let turns = random() * 40; turns > 0; turns--) await null;
        deliver(frame);
      };
      queues.set(`${from} ${to}`, (queues.get(`${from} ${to}`) ?? Promise.resolve()).then(delay));
    };
    const options = { method: 'p2d2-plain', l1: 0.02, topology: 'line' };
    expect(await modelOn(shards, { ...options, courier })).toEqual(await modelOn(shards, options));
  });

  test('messages pass between neighbours only, and exchanges count their longest chain', async () => {
    const { model, messages } = await transcriptOn(shards, { l1: 0.01, topology: 'line' });
    expect(messages.every(({ from, to }) => Math.abs(from - to) === 1)).toBe(true);
    expect(messages.filter(({ kind }) => kind === 'round')).toHaveLength(6 * model.rounds);

    // With every frame taking one tick, the run lasts as many ticks as its longest chain.
    let [inFlight, ticks, isOver] = [[], 0, false];
    const courier = (frame, _from, _to, deliver) => inFlight.push(() => deliver(frame));
    const run = runOn(shards, { l1: 0.01, topology: 'line', courier }).then(() => (isOver = true));
    for (await new Promise(setImmediate); !isOver; await new Promise(setImmediate)) {
      const arriving = inFlight;
      [inFlight, ticks] = [[], ticks + 1];
      for (const deliver of arriving) deliver();
    }
    await run;
    expect(model.exchanges).toBe(ticks);
  });

  const ROUND = 0;
  const SUM = 1;
  test.each([
    ['cut short', ROUND, (frame) => frame.slice(0, -8), /site 2 sent \d+ bytes where/],
    ['with a damaged vector', ROUND, (frame) => frame.slice().fill(7, HEADER_BYTES), /did not add up/],
    ['of another version', ROUND, (frame) => frame.with(0, 9), /site 2 sent .*please reload/],
    ['out of turn', ROUND, (frame) => frame.with(8, 99), /site 2 sent a frame out of turn/],
    ['with a damaged share', SUM, (frame) => frame.slice().fill(7, HEADER_BYTES), /did not add up/],
  ])('a frame %s ends the run with its cause', async (_, kind, spoil, message) => {
    const courier = (frame, from, _to, deliver) =>
      deliver(from === 1 && frame[1] === kind ? spoil(frame) : frame);
    await expect(modelOn(shards, { l1: 0.01, courier })).rejects.toThrow(message);
  });

  test('so does a clear vector that is not finite', async () => {
    const courier = (frame, from, _to, deliver) =>
      deliver(from === 1 && frame[1] === ROUND ? frame.slice().fill(255, HEADER_BYTES) : frame);
    await expect(modelOn(shards, { roundMasks: false, courier })).rejects.toThrow(
      naming('site 2', 'not finite'),
    );
  });
});

test('a new epoch starts from the last agreed model, and ends at the fit of the rows that remain', async () => {
  let start;
  const observe = (_, event) => event.type === 'check' && (start = event.checkpoint());
  const { study } = await modelOn(shards, { l1: 0.01, observe });
  const runs = await runApart(study, shards.slice(0, 3), start);
  const truth = pooledFit(sample.x.slice(0, 100), sample.y.slice(0, 100), { loss: 'logistic', l1: 0.01 });
  for (const { value } of runs) {
    expect(value.model).toMatchObject({ rows: 100, sites: ['site 1', 'site 2', 'site 3'] });
    expect(distanceFrom(truth, value.model)).toBeLessThan(1e-6);
  }
  const again = await runApart(study, shards, start);
  expect(again[0].value.model.rounds).toBe(0);
});
