import { run } from '../cli/api.ts';
import { centreRows, tablesOf } from '../shared/testing/centres.ts';
import { fileOf } from './support/data.ts';
import { expect, test } from './support/fixtures.ts';
import {
  agree,
  button,
  createRoom,
  downloaded,
  enter,
  expectStatus,
  field,
  load,
  start,
  unfold,
} from './support/room.ts';

const sites = centreRows(5, [240, 180, 210]).map((rows, site) =>
  rows.map((row, i) => ({ ...row, gappy: site === 2 || i % 5 === 0 ? null : row.score })),
);
const files = sites.map((rows, site) =>
  fileOf(
    `site${site}.csv`,
    [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => cells.join()).join('\n'),
  ),
);
const analyses = [
  { name: 'counts', formula: 'visits ~ x + arm + cluster(id)', loss: 'negative-binomial' },
  { name: 'costs', formula: 'cost ~ x + arm', loss: 'gamma', heterogeneity: true, siteEstimates: true },
  { name: 'claims', formula: 'claim ~ x + arm', loss: 'tweedie', power: 1.4 },
  {
    name: 'grades',
    formula: 'grade ~ x + arm',
    loss: 'ordinal',
    order: ['none', 'mild', 'moderate', 'severe'],
  },
  { name: 'relapses', formula: 'Surv(start, stop, event) ~ x + arm + strata(stage) + cluster(id)' },
  { name: 'imputed', formula: 'ill ~ gappy + arm', missing: 'impute', imputations: 5 },
];

test('each model for many centres runs in tabs, and a site is named only if it agrees', async ({
  server,
  tabs,
}) => {
  const [host, ...guests] = await tabs(3);
  const link = await createRoom(host, server.url);
  await load(host, files[0]);
  await field(host, 'Open a plan').setInputFiles(fileOf('plan.json', JSON.stringify({ analyses })));
  await expect(button(host, 'imputed')).toBeVisible();
  await button(host, 'Add regression').click();
  await unfold(host, 'Terms');
  await field(host, 'Formula').clear();
  await field(host, 'Formula').pressSequentially('ill ~ x + arm + (1 | site)');
  for (const [at, guest] of guests.entries()) await enter(guest, link, files[at + 1]);
  await field(guests[0], 'Show my site’s own results under its name').check();
  await agree(guests);
  await start(host);
  await expectStatus([host, ...guests], 'Converged');

  const { results, plan } = JSON.parse(await downloaded(guests[1], 'Download record'));
  const typed = { name: plan.analyses.at(-1).name, formula: 'ill ~ x + arm + (1 | site)' };
  const pooled = await run(tablesOf(sites), {
    analyses: [...analyses, typed].map((each) => ({ ...each, method: 'newton' })),
  });
  for (const { name } of plan.analyses)
    expect(results[name].coefficients.arm, name).toBeCloseTo(pooled.results[name].coefficients.arm, 5);
  expect(results[typed.name].randomIntercept.deviation).toBeGreaterThan(0);
  expect(results.costs.heterogeneity.arm.bySite.map(Boolean)).toEqual([false, true, false]);
});
