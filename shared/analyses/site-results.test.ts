import { expect, test } from 'vitest';
import { federatePlan } from '#shared/agent/federate.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import { seededRandom } from '#shared/random.ts';
import { tableOf } from '#shared/testing/tables.ts';
import { describeDisclosure } from './disclosure.ts';
import { draftPlan } from './plan-file.ts';

const random = seededRandom(3);
let sites = 0;
const shardOf = (no = 'no', yes = 'yes') => {
  const x = Array.from({ length: 60 }, () => 4 * random() - 2);
  return tableOf(`site ${++sites}`, {
    x,
    y: x.map((value) => (random() < 1 / (1 + Math.exp(-value)) ? yes : no)),
  });
};
const shards = [shardOf(), shardOf(), shardOf(), shardOf()];
const analyses = [
  { name: 'model', formula: 'y ~ x', heterogeneity: true, siteEstimates: true },
  { name: 'across', kind: 'validate', model: 'model', leaveOut: 'sites' },
];
const { plan } = draftPlan({ minCount: 3, analyses }, shards);

async function resultsIf(choices, asked = plan, tables = shards, observe = undefined) {
  const [{ record }] = await federatePlan({
    plan: asked,
    shards: tables,
    graph: buildTopology('complete', tables.length),
    demands: (site) => ({ loneRows: 'allow', siteResults: choices[site] }),
    observe,
  });
  return record.results;
}

test('a site that declines keeps its results out of the record, and its rows in the pooled ones', async () => {
  const all = await resultsIf(['show', 'show', 'show', 'show']);
  const some = await resultsIf(['show', 'withhold', 'show', 'withhold']);
  const [whole, part] = [all, some].map(({ model }) => model.heterogeneity.x);
  expect(part.bySite).toEqual([whole.bySite[0], null, whole.bySite[2], null]);
  expect([part.q, part.tau2, typeof whole.tau2]).toEqual([whole.q, undefined, 'number']);
  const declined = { error: expect.stringMatching(/did not agree/) };
  expect(some.across.bySite).toEqual([all.across.bySite[0], declined, all.across.bySite[2], declined]);
  expect((await resultsIf(Array(4).fill('withhold'))).across.error).toMatch(/No site has agreed/);
});

test('a site is asked only by a plan that has results by site', () => {
  const plain = draftPlan({ analyses: [{ ...analyses[0], siteEstimates: false }] }, shards).plan;
  expect([plan, plain].map((each) => describeDisclosure(each, 4, 'auto').asksForSiteResults)).toEqual([
    true,
    false,
  ]);
});

test('another spelling of a validated score’s event does not pass for no event', async () => {
  const score = { name: 'score', kind: 'validate', target: 'y', predictor: 'x', positive: ['dead'] };
  const among = (other, observe) => {
    const tables = [shardOf('alive', 'dead'), other];
    return resultsIf([], draftPlan({ analyses: [score] }, tables).plan, tables, observe);
  };
  await expect(among(shardOf('alive', 'died'))).rejects.toThrow(/"died".*count as 0|spells the event/);
  const notices = [];
  await among(shardOf('control', 'case'), (_, { message }) => message && notices.push(message));
  expect(notices).toEqual([expect.stringMatching(/none counts as the event/)]);
});
