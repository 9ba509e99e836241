import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { federatePlan } from '#shared/agent/federate.ts';
import { draftPlan } from '#shared/analyses/plan-file.ts';
import { readTable } from '#shared/data/read.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import { planOf } from '#shared/plan/plan.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { filesOf } from '../../pack/pack.ts';
import { answerTo } from './answers.ts';
import { EXAMPLES } from './examples.ts';

const files = filesOf((path) =>
  JSON.parse(readFileSync(new URL(`../../../node_modules/${path}`, import.meta.url), 'utf8')),
);

/** A lone visitor's run has the first five shares. */
async function recordOf(name, changes = {}, shares = [0, 1, 2, 3, 4]) {
  const read = async (share) =>
    (await readTable(new File([files.get(`${name}-${share}`)], `${share}.csv`))).table;
  const shards = await Promise.all(shares.map(read));
  const { plan: file, study } = EXAMPLES[name];
  const plan = file
    ? draftPlan(file, [shards[0]]).plan
    : planOf(draftStudy({ ...study, ...changes }, [shards[0]]).study);
  const [{ record }] = await federatePlan({ plan, shards, graph: buildTopology('auto', shards.length) });
  return record;
}

test.each([
  ['penguins', 'Flipper Length (mm)', 10, 'g more'],
  ['cars', 'Weight in lbs', -1_000, 'miles less'],
])('the answer of %s has the figures of its model', async (name, column, step, words) => {
  const record = await recordOf(name);
  const { rows, training, coefficients } = record.results.model;
  const short = (value) => Number(value.toPrecision(2));
  for (const part of [rows, short(training.rmse), `${short(step * coefficients[column])} ${words}`])
    expect(answerTo(name, record)).toContain(` ${part}`);
});

test('a model of another target answers nothing', async () => {
  expect(answerTo('cars', await recordOf('cars', { target: 'Horsepower' }))).toBeUndefined();
});

test('untidy files give one model only once their values agree', async () => {
  expect(answerTo('stations', await recordOf('stations'))).toMatch(/^Not yet.*“Torg.”/);
  expect(answerTo('stations', await recordOf('stations', {}, [1, 2, 3, 4]))).toMatch(/^Yes: 4 files/);
});

test.each([5, 8])('the trial at %i sites finds its true effect, and proportional hazards', async (sites) => {
  const record = await recordOf('trial', {}, [...Array(sites).keys()]);
  const { crude, adjusted, 'under 65': young } = record.results;
  for (const {
    proportionalHazards: { terms, global },
  } of [crude, adjusted, young])
    for (const { pValue } of [...terms, global]) expect(pValue).toBeGreaterThan(0.05);
  const ratio = Math.exp(adjusted.coefficients['Arm=treated']);
  expect(ratio).toBeCloseTo(0.67, 1);
  expect(answerTo('trial', record)).toMatch(new RegExp(`^Yes.* ${ratio.toFixed(2)} times`));
});
