import { csvOf, skewedShards } from './support/data.ts';
import { expect, test } from './support/fixtures.ts';
import { button, downloaded, field, statusOf } from './support/room.ts';

test('the Lab steps, races to the pooled solution, exports, and keeps its settings in the address', async ({
  server,
  tabs,
}) => {
  const [page] = await tabs(1);
  await page.goto(server.url);
  await page.getByRole('link', { name: 'Open the Lab' }).click();
  await field(page, 'Data').selectOption('cars');
  await field(page, 'Agents').fill('5');
  await field(page, 'Topology').selectOption('ring');
  await field(page, 'L2 penalty').fill('0.5');
  await page.reload();
  await expect(field(page, 'Agents')).toHaveValue('5');
  // Metropolis weights on a ring of five are ⅓, so the gap is 1 − (1 + 2 cos 72°) / 3.
  await expect(page.locator('dl div', { hasText: 'Spectral gap' })).toContainText('0.46');

  await button(page, 'Step').click();
  await expect(statusOf(page)).toHaveText('1 exchange');
  await button(page, 'Play').click();
  await expect(statusOf(page)).toContainText('Finished after');
  const rows = (await downloaded(page, 'Export CSV')).trim().split(/\r?\n/).slice(1);
  const last = new Map(rows.map((row) => [row.split(',')[0], Number(row.split(',')[2])]));
  for (const method of ['P2D2 in a shared metric', 'P2D2 as published', 'PG-EXTRA', 'DL-ADMM'])
    expect(last.get(method)).toBeLessThan(1e-10);
  expect((await downloaded(page, 'Export image')).slice(1, 4)).toBe('PNG');
  await button(page, 'Reset').click();
  await expect(statusOf(page)).toHaveText('0 exchanges');
});

test('edges are edited by keyboard, and a visitor’s own file can be raced', async ({ server, tabs }) => {
  const [page] = await tabs(1);
  await page.goto(`${server.url}#/lab?data=own&agents=3&topology=line&methods=p2d2,extra&l1=0.01`);
  await field(page, 'Data file').setInputFiles(csvOf(skewedShards(1, 4, 'squared')[0]));
  await expect(page.getByRole('row', { name: /^EXTRA/ })).toContainText(/smooth/);
  const link = async (...agents) => {
    for (const agent of agents)
      await page.getByRole('button', { name: new RegExp(`^(Agent )?${agent}\\b`) }).press('Enter');
  };
  await link(1, 2);
  await expect(page.getByRole('alert')).toContainText('fallen apart');
  await link(1, 3);
  expect(page.url()).toContain('edits=1-2,1-3');
  await button(page, 'Play').click();
  await expect(page.getByRole('row', { name: /shared metric/ })).toContainText('converged');
});

test('the privacy demonstration redraws a digit, except under differential privacy', async ({
  server,
  tabs,
}) => {
  const [page] = await tabs(1);
  await page.goto(`${server.url}#/lab?view=privacy`);
  const correlation = async (name) =>
    Number(
      /Correlation (-?[\d.]+),/.exec(
        await page.getByRole('figure', { name }).locator('strong').innerText(),
      )[1],
    );
  expect(await correlation('P2D2 as published')).toBeGreaterThan(0.99);
  expect(await correlation('The default protections')).toBeGreaterThan(0.9);
  expect(Math.abs(await correlation('Differential privacy'))).toBeLessThan(0.25);
});
