import { csvOf, expectPooled, filesOf, skewedShards } from './support/data.ts';
import { expect, test } from './support/fixtures.ts';
import { agree, downloaded, expectStatus, field, gather, load, modelsOf, start } from './support/room.ts';

test('three files lead through "choose for me" to a report and predictions', async ({ server, tabs }) => {
  const [pages, shards] = [await tabs(3), skewedShards(3)];
  const [host, ...guests] = pages;
  await gather(pages, server.url, filesOf(shards));
  await field(host, 'Choose for me').check();
  await expectStatus(guests, 'press Ready');
  await expect(guests[0].getByText('with each fold left out')).toBeVisible();
  await agree(guests);
  await start(host);
  const models = await modelsOf(pages);
  const [model] = models;
  const { strengths, errors } = model.crossValidation;
  expect(model.l1).toBe(strengths[errors.indexOf(Math.min(...errors))]);
  expectPooled(models, shards, { loss: 'logistic', l1: model.l1 });
  await expect(host.getByRole('heading', { name: 'How l1 was chosen' })).toBeVisible();

  const [report] = await tabs(1, { offline: true });
  await report.setContent(await downloaded(host, 'Report'));
  await expect(report.locator('body')).toContainText(/Site 1.*Site 2.*Site 3/s);
  await expect(report.getByRole('row', { name: /^x1 / })).toBeVisible();
  expect(await report.locator('svg').count()).toBeGreaterThanOrEqual(3);

  const [scoring] = await Promise.all([
    host.context().waitForEvent('page'),
    host.getByRole('link', { name: 'Use on new rows' }).click(),
  ]);
  const [fresh] = skewedShards(1, 42);
  await load(scoring, csvOf(fresh));
  const lines = (await downloaded(scoring, 'Download predictions')).trim().split(/\r?\n/).slice(1);
  expect(lines).toHaveLength(fresh.y.length);
  fresh.x.forEach((row, i) => {
    const t = row.reduce((sum, value, j) => sum + value * model.coefficients[`x${j + 1}`], model.intercept);
    expect(Number(lines[i].split(',')[1])).toBeCloseTo(1 / (1 + Math.exp(-t)), 9);
  });
});

test('with no penalty and rows held out, each site gets intervals and its own comparison', async ({
  server,
  tabs,
}) => {
  const pages = await tabs(2);
  const advanced = { 'Held out to evaluate': '20% of rows' };
  await gather(pages, server.url, filesOf(skewedShards(2, 8, 'squared')), {
    loss: 'squared',
    l1: 0,
    advanced,
  });
  await start(pages[0]);
  const [model] = await modelsOf(pages);
  expect([model.rows, model.holdout.rows]).toEqual([124, 31]);
  expect(Object.values(model.standardErrors).every((error) => error > 0)).toBe(true);
  for (const page of pages) {
    await expect(page.getByRole('columnheader', { name: /95%/ })).toBeVisible();
    await expect(page.getByRole('columnheader', { name: 'Alone' })).toBeVisible();
  }
});
