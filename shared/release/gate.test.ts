import { readFileSync } from 'node:fs';
import { ESLint } from 'eslint';
import { describe, expect, test } from 'vitest';
import { buildTopology } from '#shared/graph/topologies.ts';
import { countsShare } from '#shared/network/shares.ts';
import { seededRandom } from '#shared/random.ts';
import { parseStudy } from '#shared/study/study.ts';
import { gatesOn } from '#shared/testing/networks.ts';
import { modelOn } from '#shared/testing/runs.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { carrying } from './carrier.ts';
import { describeDisclosure, releasesOf } from '#shared/analyses/disclosure.ts';
import { planOf } from '#shared/plan/plan.ts';
import { SCORE_PRODUCTS } from '#shared/analyses/regression/releases.ts';
import { MOMENTS, PROGRESS, ROUND_VECTOR } from './declared/fit.ts';
import { NOISY_MOMENTS } from './declared/noisy.ts';
import { LEVEL_NAMES, ROW_COUNTS } from './declared/opening.ts';
import { CARD_RELEASES } from './declared/room.ts';
import { withReleaseTables } from '#shared/analyses/manual.ts';
import { Outlet } from './outlet.ts';
import { GUARDS } from './release.ts';
import { together } from './together.ts';

const studyOf = (options = {}) =>
  parseStudy({ target: 'y', loss: 'squared', features: [{ name: 'x', type: 'numeric' }], ...options });
const gateFor = async (options) =>
  (await gatesOn(buildTopology('line', 1), true, releasesOf(planOf(studyOf(options)), 3)))[0];
const one = [countsShare([1])];

describe('the gate refuses', () => {
  test('a release that the study does not declare, whatever guards have passed', async () => {
    const gate = await gateFor();
    for (const guard of Object.values(GUARDS)) gate.pass(guard);
    await expect(gate.sum(SCORE_PRODUCTS, one)).rejects.toThrow('does not declare');
    await expect(
      gate.agreeOnLevels({ columns: [{ name: 'ward', levels: ['7'], release: LEVEL_NAMES }] }),
    ).rejects.toThrow('"level names" was not sent');
    expect(await gate.sum(MOMENTS, one)).toEqual([Float64Array.of(1)]);
  });

  test('a release before its guard, by every way out', async () => {
    const gate = await gateFor();
    await expect(gate.sum(ROW_COUNTS, one)).rejects.toThrow('check for lone rows');
    gate.pass(GUARDS.loneRows);
    const ways = [
      () => gate.sum(MOMENTS, one),
      () => gate.sum({ ...MOMENTS, guard: GUARDS.consent }, one),
      () => gate.sumAlong(PROGRESS, one),
      () => gate.exchange(ROUND_VECTOR, {}),
      () => carrying(gate, MOMENTS, one).sum(ROW_COUNTS, one),
      () => together(gate, ROW_COUNTS, [(lane) => lane.sum(MOMENTS, one)]),
    ];
    for (const way of ways)
      await expect(async () => way()).rejects.toThrow('only after the counts of all terms');
  });

  test('an exact sum in a private study, and a noisy one without its noise', async () => {
    const gate = await gateFor({ privacy: { epsilon: 1 } });
    for (const guard of Object.values(GUARDS)) gate.pass(guard);
    await expect(gate.sum(MOMENTS, one)).rejects.toThrow('does not declare');
    await expect(gate.sum(NOISY_MOMENTS, one)).rejects.toThrow('declared as noisy');
  });

  test('a field of a card that is not declared, or not permitted, and a signal before Ready', () => {
    const sent = [];
    const outlet = new Outlet({ send: (message) => sent.push(message) });
    expect(() => outlet.admitCard({ name: 'A', rows: 12 })).toThrow('"rows" was not sent');
    expect(() => outlet.admitCard({ name: 'A', reason: 'why' })).toThrow('permission');
    expect(() => outlet.post({ type: 'signal' })).toThrow('only after Ready');
    expect(sent).toEqual([]);
    outlet.pass(CARD_RELEASES.reason.guard);
    expect(outlet.admitCard({ name: 'A', reason: 'why' })).toHaveLength(2);
    expect(() => outlet.admitCard({ keeps: 'under half' })).toThrow('permission');
  });
});

test(
  'the linter keeps the senders behind the gate, and imports out of circles',
  { tags: ['long'] },
  async () => {
    const rulesBroken = async (filePath, code) =>
      (await new ESLint().lintText(code, { filePath }))[0].messages.map(({ ruleId }) => ruleId);
    const file = 'shared/solvers/newton.ts';
    expect(await rulesBroken(file, `export { Mailbox } from '#shared/network/mailbox.ts';`)).toEqual([
      'no-restricted-imports',
    ]);
    expect(await rulesBroken(file, `export const leak = (link: WebSocket): void => link.send('');`)).toEqual([
      'no-restricted-syntax',
    ]);
    expect(await rulesBroken(file, `export type { solve } from './solve.ts';`)).toEqual([
      'p2d2/no-import-circle',
    ]);
  },
);

const random = seededRandom(1);
const column = (cell) => Array.from({ length: 60 }, (_, i) => cell(i));
const shards = ['a', 'b', 'c'].map((name) =>
  tableOf(name, {
    y: column(() => Number(random() < 0.5)),
    time: column(random),
    x: column((i) => (i % 20 ? random() : null)),
    ward: column((i) => 'ab'[i % 2]),
    w: column(() => 1 + random()),
  }),
);

test.each([
  {
    formula: 'ns(x, df = 2) + ward',
    weights: 'w',
    missing: 'mean',
    describe: true,
    holdout: 0.3,
    minCount: 3,
  },
  { method: 'newton', robust: true, siteIntercepts: true, heterogeneity: true },
  { target: 'time', event: 'y', method: 'pg-extra' },
  { loss: 'multinomial', method: 'newton', crossValidation: { folds: 2 } },
  { privacy: { epsilon: 50 }, positive: ['1'] },
])('the consent text has the very words that a site logs for each message of %j', async (options) => {
  const logged = new Set();
  const observe = (_, event) => event.type === 'sent' && logged.add(event.holds);
  const { study } = await modelOn(shards, { ...options, observe });
  const consent = describeDisclosure(planOf(study), 3, 'auto').leaves.join(' ').toLowerCase();
  expect(logged.size).toBeGreaterThan(5);
  for (const holds of logged) {
    expect(holds).toMatch(/\w/);
    for (const sentence of holds.split(/(?<=\.) /)) expect(consent).toContain(sentence.toLowerCase());
  }
});

test('the tables of docs/messages.md are those that `npm run docs` writes', () => {
  const page = readFileSync('docs/messages.md', 'utf8');
  expect(page).toContain(`| ${MOMENTS.id} |`);
  expect(withReleaseTables(page)).toBe(page);
});
