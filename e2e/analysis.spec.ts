import { csvOf, expectPooled, fileOf, filesOf, skewedShards, textOf } from './support/data.ts';
import { expect, test } from './support/fixtures.ts';
import {
  agree,
  downloaded,
  expectStatus,
  field,
  gather,
  load,
  modelsOf,
  start,
  unfold,
} from './support/room.ts';

test('three files lead through "choose for me" to a report and predictions @journey', async ({
  server,
  tabs,
}) => {
  const [pages, shards] = [await tabs(3), skewedShards(3)];
  const [host, ...guests] = pages;
  await gather(pages, server.url, filesOf(shards));
  await field(host, 'Choose for me').check();
  await expectStatus(guests, 'press Ready');
  await unfold(guests[0], 'What leaves this tab');
  await expect(guests[0].getByText('curvature with each fold left out')).toBeVisible();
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

test('with no penalty and rows held out, each site gets intervals and results of its own', async ({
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
  for (const name of ['Site intercepts', 'Heterogeneity']) await field(pages[0], name).check();
  await expectStatus([pages[1]], 'press Ready');
  await unfold(pages[1], 'Who can learn what');
  await expect(pages[1].getByText('work out your own estimates')).toBeAttached();
  await agree([pages[1]]);
  await start(pages[0]);
  const [model] = await modelsOf(pages);
  expect([model.rows, model.holdout.rows]).toEqual([124, 31]);
  expect(Object.values(model.standardErrors).every((error) => error > 0)).toBe(true);
  for (const page of pages) {
    await expect(page.getByRole('columnheader', { name: /95%/ })).toHaveCount(2);
    await expect(page.getByRole('region', { name: 'Your site’s intercept' })).toContainText('Yours');
    await expect(page.getByRole('row', { name: /^x1 2 of 2/ })).toBeVisible();
    await expect(page.getByRole('columnheader', { name: 'Alone' })).toBeVisible();
  }
});

test('a weighted fit takes robust errors from its warning, and a term is left unpenalised', async ({
  server,
  tabs,
}) => {
  const pages = await tabs(2);
  const [host, guest] = pages;
  const files = skewedShards(2, 5, 'poisson').map(({ x, y }) => {
    const rows = x.map((row, i) => [row[0], row[1], i % 4, 9 * y[i]]);
    return fileOf('site.csv', textOf([['a', 'b', 'w', 'y'], ...rows]));
  });
  await gather(pages, server.url, files, { loss: 'poisson', l1: 0, advanced: { Weights: 'w' } });
  await expect(host.getByText('A weight of 0 leaves out 10 rows.')).toBeVisible();
  await start(host);
  await expect(guest.getByText(/counts are overdispersed/)).toBeVisible();
  await host.getByRole('button', { name: 'Robust errors: on' }).click();
  await expect(field(host, 'Robust errors')).toBeChecked();
  await expect(guest.getByText('Robust (sandwich, HC0)')).toBeVisible();

  await field(host, 'Add an unpenalised term').selectOption('b');
  await field(host, 'L1 penalty').fill('1000');
  await expect(guest.getByText('l1 = 1000')).toBeVisible();
  await agree([guest]);
  await start(host);
  await expect(host.getByText('Not penalised: b.')).toBeVisible();
  const [{ coefficients }] = await modelsOf(pages);
  expect([coefficients.a === 0, coefficients.b === 0]).toEqual([true, false]);
});
