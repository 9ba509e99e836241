import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { draftPlan } from '#shared/analyses/plan-file.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import { bundleOf, decodeFrame, encodeFrame, framesIn } from '#shared/protocol/frame.ts';
import { seededRandom } from '#shared/random.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { withhold } from './cohort-counts.ts';
import { federatePlan } from './federate.ts';
import { MOST_AT_ONCE, MOST_CELLS, sideBySide } from './side-by-side.ts';
import { disclosureWarnings } from '#shared/analyses/risks.ts';

/** One person is 80, lacks `chol`, and has the only `ward` of its name: line 6 of the second site. */
const shards = [0, 1, 2].map((site) => {
  const random = seededRandom(site + 1);
  const column = (cell, odd) => Array.from({ length: 50 }, (_, i) => (site === 1 && i === 4 ? odd : cell(i)));
  return tableOf(`site ${site + 1}`, {
    age: column((i) => (i % 5 ? 30 + Math.floor(49 * random()) : 85), 80),
    sbp: column(() => 100 + 50 * random(), 163),
    chol: column(() => 150 + 90 * random(), null),
    bmi: column(() => 20 + 10 * random(), 25),
    ward: column((i) => 'ab'[i % 2], 'SECRET'),
  });
});

async function watch(file, { topology = 'auto', ...options } = {}) {
  const analyses = file.analyses.map((each, at) => ({ name: ['first', 'second'][at] ?? `n${at}`, ...each }));
  const { plan } = draftPlan({ minCount: 3, ...file, analyses }, shards);
  const events = [];
  const ending = await federatePlan({
    plan,
    shards,
    graph: buildTopology(topology, 3),
    demands: () => ({ loneRows: 'allow' }),
    observe: (agent, event) =>
      events.push({ agent, ...event, said: event.values && JSON.stringify(event.values()) }),
    ...options,
  }).then(
    (outcomes) => ({ records: outcomes.map(({ record }) => record) }),
    (error) => ({ error }),
  );
  const sent = events.filter(({ type }) => type === 'sent');
  const sums = [...new Set(sent.flatMap(({ kind, topic }) => (kind === 'sum' ? topic : [])))];
  return { ...ending, ...ending.records?.[0], events, sent, sums };
}

const bySbp = (formula, rest = {}) => ({ formula: `sbp ~ ${formula}`, ...rest });

describe('sets of rows that differ by one', () => {
  test.each([
    ['a missing cell', [bySbp('age'), bySbp('age + chol')], [{ setting: 'sameRows', value: true }]],
    ['a filter', [bySbp('bmi', { where: 'age >= 80' }), bySbp('bmi', { where: 'age > 80' })], []],
    ['a threshold', [bySbp('I(age >= 80)'), bySbp('I(age <= 80)')], []],
    [
      'Table 1',
      [{ kind: 'describe', columns: ['sbp'] }, bySbp('chol')],
      [{ setting: 'sameRows', value: true }],
    ],
  ])(
    'by %s stop the run before any value is summed, and are named to their site',
    async (_, analyses, remedies) => {
      const { error, sums, events } = await watch({ analyses }, { topology: 'line' });
      expect(error).toMatchObject({
        message: expect.stringMatching(/fewer than 3 rows .*"first".*"second"/),
        remedies,
      });
      expect(sums).toEqual(['counts of the cohort']);
      expect(events.filter(({ lines }) => lines)).toMatchObject([{ agent: 1, lines: [6] }]);

      const unguarded = await watch({ analyses, minCount: undefined });
      expect(unguarded.warnings).toEqual([expect.stringContaining('A minimum count would stop')]);
    },
  );

  test('are cured by same rows, and the flow then withholds the difference', async () => {
    const { results, flow, completeRows } = await watch({
      sameRows: true,
      analyses: [bySbp('age'), bySbp('age + chol')],
    });
    expect([results.first.rows, results.second.rows, completeRows, flow[0].rows]).toEqual([
      149,
      149,
      149,
      null,
    ]);
  });

  test('withhold a mean of Table 1 whose group is another analysis but for one row', async () => {
    const table = { kind: 'describe', by: 'old', columns: ['sbp', 'chol'] };
    const { results } = await watch({
      derive: { old: 'age >= 80' },
      analyses: [table, bySbp('bmi', { where: 'age > 80' })],
    });
    const isShown = results.first.variables.map(({ summaries }) => summaries.map(Boolean));
    expect(isShown).toEqual([
      [true, false, false],
      [true, true, true],
    ]);
  });
});

test.each([
  ['a filter', {}, bySbp('ward', { where: 'age == 80' })],
  ['a derived category', { derive: { told: 'ifelse(age == 80, ward, "x")' } }, bySbp('told')],
])('the names of levels do not spell the row that %s picks out', async (_, steps, asking) => {
  const { results, sent } = await watch({ ...steps, analyses: [bySbp('age'), asking] });
  expect(results.second.error).toContain('fewer than 3 rows');
  expect(sent.filter(({ said }) => said.includes('SECRET'))).toEqual([]);
});

test('a site’s own fault in any analysis ends the run at once, so that it tells one bit', async () => {
  const asking = (limit) => bySbp(`sqrt(bmi - 99 * (age == 80) * (bmi > ${limit}))`);
  const said = async (limits) => {
    const { error, sent } = await watch({ analyses: limits.map(asking) });
    expect(error.message).toContain('site 2, row 6');
    return sent.filter(({ agent }) => agent === 1).map(({ said }) => said);
  };
  expect(await said([20, 30, 30])).toEqual(await said([30, 30, 20]));
});

test('every site holds the same record, whatever the delays and whichever analyses fail', async () => {
  const analyses = [
    bySbp('age'),
    bySbp('ward'),
    bySbp('bmi + age', { method: 'newton' }),
    bySbp('ward', { loss: 'squared', where: 'age > 99' }),
    { kind: 'describe', columns: ['bmi'] },
  ];
  for (const topology of ['line', 'complete']) {
    const [random, queues] = [seededRandom(1), new Map()];
    const courier = (frame, from, to, deliver) => {
      const wait = async () => {
        for (let ticks = 200 * random(); ticks > 0; ticks--) await undefined;
      };
      queues.set(
        `${from} ${to}`,
        (queues.get(`${from} ${to}`) ?? Promise.resolve()).then(wait).then(() => deliver(frame)),
      );
    };
    const { records, results } = await watch({ analyses }, { topology, courier });
    expect(Object.values(results).map((result) => 'error' in result)).toEqual([
      false,
      true,
      false,
      true,
      false,
    ]);
    for (const record of records) expect(record).toEqual(records[0]);
  }
});

const many = (count) => Array.from({ length: count }, (_, k) => bySbp('age + bmi', { l2: (k + 1) / 100 }));

test('analyses share frames', async () => {
  const framesOf = async (count) => {
    let frames = 0;
    // Delivered in a later task, as over a network.
    const courier = (frame, _from, _to, deliver) => ((frames += 1), setImmediate(() => deliver(frame)));
    await watch({ analyses: many(count) }, { courier });
    return frames;
  };
  expect(await framesOf(8)).toBeLessThan(2 * (await framesOf(1)));
});

test('no two analyses mask a share with the same stream', async () => {
  const { sent } = await watch({ analyses: [bySbp('age'), bySbp('age')] });
  const shares = sent.filter(
    ({ agent, to, topic }) => agent === 0 && to === 1 && topic.startsWith('row counts'),
  );
  expect(shares).toHaveLength(2);
  expect(shares[0].said).not.toBe(shares[1].said);
});

test('a long plan runs a few analyses at a time', async () => {
  const { events, converged } = await watch({ analyses: many(MOST_AT_ONCE + 4) });
  let [running, most] = [0, 0];
  for (const { agent, type, phase } of events) {
    if (agent === 0) running += Number(phase === 'agreeing') - Number(type === 'ended');
    most = Math.max(most, running);
  }
  expect([converged, most]).toEqual([true, MOST_AT_ONCE]);
});

test('large analyses wait for room in memory, and one runs whatever its size', async () => {
  const [cells, running, seen] = [[0.6, 0.3, 0.3, 5, 0.1].map((share) => share * MOST_CELLS), new Set(), []];
  await sideBySide(cells, async (at) => {
    seen.push([...running.add(at)]);
    for (let ticks = 10 * (at + 1); ticks > 0; ticks--) await undefined;
    running.delete(at);
  });
  expect(seen).toEqual([[0], [0, 1], [1, 2], [3], [4]]);
});

test.each([
  [
    'a frame of an analysis that the plan lacks',
    (frames) => frames.map((frame) => encodeFrame({ ...frame, lane: 9 })),
  ],
  ['a malformed bundle', (frames, bytes) => [bytes.subarray(0, -9)]],
  [
    'a frame out of turn',
    (frames, bytes) => [bundleOf(1, [encodeFrame({ ...decodeFrame(bytes), lane: 1 })])],
  ],
])('%s ends the whole run, and names its sender', async (words, damage) => {
  let isDamaged = false;
  const courier = (bytes, from, _to, deliver) => {
    const frame = decodeFrame(bytes);
    if (isDamaged || from !== 2 || frame.kind !== 'bundle') return deliver(bytes);
    isDamaged = true;
    damage([...framesIn(frame)], bytes).forEach(deliver);
  };
  expect((await watch({ analyses: many(2) }, { courier })).error.message).toContain(`site 3 sent ${words}`);
});

test('no two counts that the flow shows differ by a few rows', () => {
  const flows = fc.array(fc.integer({ min: 0, max: 7 }), { minLength: 1, maxLength: 8 });
  const property = fc.property(flows, fc.integer({ min: 0, max: 5 }), (excluded, incomplete) => {
    const counts = excluded.map((_, at) => 50 + excluded.slice(at + 1).reduce((sum, rows) => sum + rows, 0));
    const flow = withhold(counts, [50 - incomplete], 3);
    const shown = [50 - incomplete, ...flow.filter((rows) => rows !== null)];
    for (const a of shown) for (const b of shown) expect([1, 2]).not.toContain(Math.abs(a - b));
    if (![...excluded.slice(1), incomplete].some((rows) => rows === 1 || rows === 2))
      expect(flow).toEqual(counts);
  });
  fc.assert(property, { seed: 1 });
});

test('a site is warned of a rare level that Table 1 would name', () => {
  const { plan } = draftPlan({ analyses: [{ kind: 'describe', columns: ['ward', 'age'] }] }, shards);
  expect(shards.map((shard) => disclosureWarnings(shard, plan, 3))).toEqual([
    [],
    [expect.stringContaining('ward=SECRET')],
    [],
  ]);
});
