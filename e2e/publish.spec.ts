import { filesOf, skewedShards } from './support/data.ts';
import { expect, test } from './support/fixtures.ts';
import {
  agree,
  button,
  createRoom,
  downloaded,
  enter,
  field,
  load,
  gather,
  modelsOf,
  reopen,
  setStudy,
  start,
  unfold,
} from './support/room.ts';
import { expectUsable, PHONE } from './support/usable.ts';

test('three sites reach a report with an interaction, site intercepts and Table 1', async ({
  server,
  tabs,
}) => {
  const [pages, shards] = [await tabs(3), skewedShards(3, 3, 'squared')];
  // Both outcomes at each site, or its intercept would leave it nothing to add.
  for (const shard of shards) shard.y = shard.y.map((_, row) => Number(row % 3 === 0));
  const [[host, ...guests], files] = [pages, filesOf(shards)];
  const link = await createRoom(host, server.url);
  await load(host, files[0]);
  await setStudy(host, { l1: 0 });
  await unfold(host, 'Terms');
  await field(host, 'Formula').fill('y ~ x1 * x2');
  await unfold(host, 'Advanced');
  await field(host, 'Site intercepts').check();
  await field(host, 'Table 1').check();
  for (const [index, guest] of guests.entries()) await enter(guest, link, files[index + 1]);
  await unfold(guests[0], 'Who can learn what');
  await expect(
    guests[0].getByText('hides small counts from its readers, but not from the peers'),
  ).toBeVisible();
  await agree(guests);
  await start(host);

  const [model] = await modelsOf(pages);
  const rows = shards.flatMap(({ x, y }) => y.map((outcome, row) => ({ outcome, x1: x[row][0] })));
  const events = rows.filter(({ outcome }) => outcome === 1);
  const mean = events.reduce((sum, { x1 }) => sum + x1, 0) / events.length;
  expect(model.description.variables[0].summaries[2].mean).toBeCloseTo(mean, 10);

  const sizes = [rows.length, rows.length - events.length, events.length];
  await host.evaluate(() => {
    // As on plain http.
    Object.defineProperty(navigator, 'clipboard', { value: undefined });
    document.addEventListener('paste', ({ clipboardData }) => {
      window.pasted = ['text/plain', 'text/html'].map((type) => clipboardData.getData(type));
    });
  });
  await button(host, 'Copy table: Table 1').click();
  await host.keyboard.press('ControlOrMeta+V');
  const [text, html] = await host.evaluate(() => window.pasted);
  expect(text).toContain(`Rows\t${sizes.join('\t')}\t`);
  expect(html).toMatch(/<table.*x1, mean \(SD\)/s);

  const [report] = await tabs(1, { offline: true });
  await report.setContent(await downloaded(guests[1], 'Report'));
  await expect(report.getByRole('row', { name: `Rows ${sizes.join(' ')}` })).toBeVisible();
  await expect(report.getByRole('row', { name: /^x1:x2 / })).toBeVisible();
  await expect(report.getByText('Each site had a fixed intercept of its own')).toBeVisible();
  await expect(report.locator('pre')).toContainText('glm(y ~ factor(site) + x1 + x2 + x1:x2');
});

test('many results start as a line each, and open on a phone with their row names in view', async ({
  server,
  tabs,
}) => {
  const pages = await tabs(2, PHONE);
  const [host, guest] = pages;
  const advanced = { 'Held out to evaluate': '20% of rows' };
  await gather(pages, server.url, filesOf(skewedShards(2, 8, 'squared')), {
    loss: 'squared',
    l1: 0,
    advanced,
  });
  for (const name of ['Heterogeneity', 'Table 1']) await field(host, name).check();
  await expect(guest.getByText('Each column is described')).toBeVisible();
  await agree([guest]);
  await start(host);
  const [{ holdout }] = await modelsOf(pages);
  await expect(guest.getByRole('region', { name: /held-out rows/ })).toContainText(
    `R² ${holdout.r2.toFixed(3)}`,
  );
  await expect(guest.getByRole('table')).toHaveCount(1);

  const lastCell = guest.getByRole('row', { name: /^x1 / }).getByRole('cell').last();
  await lastCell.scrollIntoViewIfNeeded();
  await expect(guest.getByRole('rowheader', { name: 'x1', exact: true })).toBeInViewport();
  await reopen(guest, 'Table 1');
  await expect(guest.getByRole('rowheader', { name: 'x1, mean (SD)' })).toBeVisible();
  await expectUsable(guest);
});
