import { fileOf } from './support/data.ts';
import { expect, test } from './support/fixtures.ts';
import { button, downloaded, field, statusOf } from './support/room.ts';

test('the Lab steps, races to the pooled solution, exports, and keeps its settings in the address @journey', async ({
  server,
  tabs,
}) => {
  const [page] = await tabs(1);
  await page.goto(server.url);
  await page.getByRole('link', { name: 'Open the Lab' }).click();
  // It runs by itself, and the agents part ways.
  const trails = page
    .getByRole('img', { name: /coefficient of/ })
    .first()
    .locator('polyline');
  const paths = () => trails.evaluateAll((lines) => lines.map((line) => line.getAttribute('points')));
  await expect.poll(async () => new Set(await paths()).size).toBe(12);
  await field(page, 'Data').selectOption('cars');
  const type = async (name, keys) => {
    await field(page, name).press('ControlOrMeta+a');
    await field(page, name).pressSequentially(keys);
    await expect(field(page, name)).toHaveValue(keys);
  };
  // The 1 is refused on the way to 10.
  await type('Agents', '10');
  await expect(page).toHaveURL(/agents=10$/);
  await type('Seed', '1.5');
  await expect(field(page, 'Seed')).toHaveAccessibleDescription(/whole number.* in use: 1\./);
  await type('L1 penalty', '-1');
  await expect(field(page, 'L1 penalty')).toHaveAccessibleDescription(/0 or more/);
  await type('Agents', '5');
  await field(page, 'Topology').selectOption('ring');
  await type('L2 penalty', '5e-1');
  await page.reload();
  await expect(field(page, 'Agents')).toHaveValue('5');
  // Metropolis weights on a ring of five are ⅓, so the gap is 1 − (1 + 2 cos 72°) / 3.
  await expect(page.locator('dl div', { hasText: 'Spectral gap' })).toContainText('0.46');

  await button(page, 'Step').click();
  await expect(statusOf(page)).toHaveText('1 exchange');
  await button(page, 'Play').click();
  await expect(statusOf(page)).toContainText('Finished after');
  const rows = (await downloaded(page, 'Export CSV')).trim().split(/\r?\n/).slice(1);
  const cells = rows.map((row) => /^"?(.*?)"?,\d+,(.*)$/.exec(row));
  const last = new Map(cells.map(([, method, error]) => [method, Number(error)]));
  for (const method of ['P2D2, self-tuning', 'P2D2 as published', 'PG-EXTRA', 'DL-ADMM', 'NIDS'])
    expect(last.get(method)).toBeLessThan(1e-12);
  expect(last.get('Plain gradient descent')).toBeGreaterThan(1e-4);
  expect((await downloaded(page, 'Export image')).slice(1, 4)).toBe('PNG');
  await button(page, 'Reset').click();
  await expect(statusOf(page)).toHaveText('0 exchanges');
});

test('steps are set by hand or searched for, and a search can be stopped', async ({ server, tabs }) => {
  const [page] = await tabs(1);
  await page.goto(`${server.url}#/lab?data=cars&agents=4&l2=0.5&methods=nids&steps=nids:x:-1,what`);
  const steps = page.getByRole('group', { name: 'NIDS' });
  await steps.getByLabel('μ').pressSequentially('0.05');
  await expect(page).toHaveURL(/steps=nids:0.05:$/);
  await steps.getByLabel('μ').fill('90');
  await expect(page.getByRole('row', { name: /^NIDS/ })).toContainText('90');
  await button(page, 'Play').click();
  await expect(page.getByRole('row', { name: /^NIDS/ })).toContainText('diverged');

  await button(page, 'Search for the best steps').click();
  await expect(page).toHaveURL(/steps=nids:[\d.]+:[\d.]+$/);
  await expect(steps).toContainText(/Best of \d+ trials/);
  await button(page, 'Play').click();
  await expect(page.getByRole('row', { name: /^NIDS/ })).toContainText('converged');

  await page.goto(`${server.url}#/lab?agents=60&topology=line&methods=nids,dl-admm`);
  await expect(statusOf(page)).toHaveText('0 exchanges');
  // Stopped from within the page, since the search may end before a click from outside arrives.
  const search = button(page, 'Search for the best steps');
  await expect(search).toBeEnabled();
  const pressed = await search.evaluate(
    (toggle, group) =>
      new Promise((resolve) => {
        const observer = new MutationObserver(() => {
          if (!group.textContent.includes('trial')) return;
          observer.disconnect();
          resolve(toggle.textContent.trim());
          toggle.click();
        });
        observer.observe(group, { subtree: true, childList: true, characterData: true });
        toggle.click();
      }),
    await steps.elementHandle(),
  );
  expect(pressed).toBe('Stop the search');
  await button(page, 'Step').click();
  await expect(statusOf(page)).toHaveText('1 exchange');
});

test('edges are edited by keyboard, and a visitor’s own file can be raced', async ({ server, tabs }) => {
  const [page] = await tabs(1);
  await page.goto(`${server.url}#/lab?data=own&agents=3&topology=line&methods=p2d2,extra&l1=0.01`);
  const rows = Array.from({ length: 60 }, (_, row) => `${Math.sin(row)},${row % 7},${'abc'[row % 3]}`);
  await field(page, 'Data file').setInputFiles(fileOf('wards.csv', ['x1,x2,ward', ...rows].join('\n')));
  await field(page, 'Class to predict').selectOption('b');
  await button(page, 'What a neighbour sees').click();
  await button(page, 'Race the methods').click();
  await expect(field(page, 'Class to predict')).toHaveValue('b');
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
  await expect(page.getByRole('row', { name: /self-tuning/ })).toContainText('converged');
});

test('the privacy demonstration redraws a digit only without masks', async ({ server, tabs }) => {
  const [page] = await tabs(1);
  await page.goto(`${server.url}#/lab?view=privacy`);
  const verdict = (name) => page.getByRole('figure', { name }).locator('strong');
  await expect(verdict('P2D2 as published')).toHaveText('Yes.');
  await expect(verdict('rounds unmasked')).toHaveText('Yes.');
  await expect(verdict('rounds masked')).toHaveText('No.');
  await expect(page.getByRole('figure', { name: 'pooled totals' })).toContainText(
    /give away [1-9]\d* of all 501/,
  );
  await expect(page.getByRole('figure', { name: 'Differential privacy' })).toContainText(
    /Likeness 0\.([01]|2[0-4])/,
  );

  await field(page, 'Topology').selectOption('star');
  await page.reload();
  await expect(page.getByRole('figure', { name: 'as published' })).toContainText('with 1 link.');
});
