import { expect, it } from 'vitest';
import { parseModel } from '#shared/model/parse.ts';
import { reportHtml } from '../present/report.ts';
import { seededRandom } from '#shared/random.ts';
import { runOn } from '#shared/testing/runs.ts';
import { tableOf } from '#shared/testing/tables.ts';

/** Times by site, arm and a unit exponential. `z` has no effect. */
function run(timeOf, options = {}) {
  const random = seededRandom(3);
  const shards = [0, 1, 2].map((site) => {
    const arm = Array.from({ length: 200 }, (_, i) => i % 2);
    const y = arm.map((each) => timeOf(site, each, -Math.log(random())));
    return tableOf(`site ${site}`, { y, arm, z: arm.map(random), died: arm.map(() => +(random() < 0.8)) });
  });
  return runOn(shards, { event: 'died', method: 'newton', ...options });
}

it('warns of hazards that cross, and names the term', async () => {
  const [{ model }] = await run((_, arm, wait) => wait ** (arm ? 2 : 0.5));
  expect(model.warnings).toEqual([expect.stringMatching(/not look proportional.*for "arm"\./)]);
  const opened = parseModel(JSON.stringify(model));
  expect([opened.proportionalHazards, opened.training]).toEqual([model.proportionalHazards, model.training]);
  expect(reportHtml(opened)).toMatch(/Test of proportional hazards[^]*Concordance/);
});

it('does not warn of sites with other baselines, and gives each its own curves', async () => {
  const outcomes = await run((site, arm, wait) => 100 ** site * (wait * (1 + arm)) ** (1 + site));
  expect(outcomes[0].model.warnings).toEqual([]);
  const medians = outcomes.map(({ ownSurvival }) => ownSurvival[1].median);
  expect(medians.map((median) => Math.round(Math.log10(median) / 2) + 0)).toEqual([0, 1, 2]);
});

it('scores held-out pairs within sites, also under a penalty, where there is no test', async () => {
  // Each site's arms are wholly apart, and half the pairs are within an arm: ½ × 1 + ½ × ½.
  const timeOf = (site, arm, wait) => 1_000 * site + 100 * arm + wait;
  const [{ model }] = await run(timeOf, { l2: 0.1, holdout: 0.5, features: ['arm'] });
  expect(model.holdout.concordance).toBeCloseTo(0.75, 1);
  expect(model.holdout.concordance).not.toBe(model.training.concordance);
  expect(model.proportionalHazards).toBeUndefined();
});
