import axe from 'axe-core';
import { filesOf, skewedShards } from './support/data.ts';
import { expect, test } from './support/fixtures.ts';
import { agree, button, expectStatus, field, gather, modelsOf, start, statusOf } from './support/room.ts';

const PHONE = { viewport: { width: 360, height: 740 } };

/** With every fold open: no serious violation, and no page wider than its screen. */
async function expectUsable(page) {
  await page.evaluate(axe.source);
  const found = await page.evaluate(async () => {
    for (const fold of document.querySelectorAll('details')) fold.open = true;
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    const { violations } = await window.axe.run({ resultTypes: ['violations'] });
    return {
      overflow: document.documentElement.scrollWidth - innerWidth,
      violations: violations
        .filter(({ impact }) => impact === 'serious' || impact === 'critical')
        .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
    };
  });
  expect(found).toEqual({ overflow: 0, violations: [] });
}

test('the first load is under 200 kB, all from this server', async ({ server, tabs }) => {
  const [page] = await tabs(1);
  const requests = [];
  page.on('request', (request) => requests.push(request));
  await page.goto(server.url, { waitUntil: 'networkidle' });
  await expect(button(page, 'Try it now')).toBeVisible();
  const sizes = await Promise.all(requests.map((request) => request.sizes()));
  expect(sizes.reduce((sum, { responseBodySize }) => sum + responseBodySize, 0)).toBeLessThan(200_000);
  expect(requests.filter((request) => !request.url().startsWith(server.url))).toEqual([]);
});

test('one click gives a converging network, and a phone joins it in two taps', async ({ server, tabs }) => {
  const [[host], [phone]] = [await tabs(1), await tabs(1, { ...PHONE, colorScheme: 'dark' })];
  await host.goto(server.url);
  await button(host, 'Try it now').click();
  await expect(host.getByRole('img', { name: 'The model’s weights, as an image' })).toBeVisible();
  await expectStatus([host], 'Converged among 4 peers');

  await phone.goto(host.url());
  await button(phone, 'Take a share of the digits').click();
  await button(phone, 'Ready').click();
  await button(host, 'Presenter view').click();
  await field(host, 'Slow motion').uncheck();
  await button(host, 'Start with 5 peers').click();
  const [model] = await modelsOf([phone], 5);
  expect(model.training.accuracy).toBeGreaterThan(0.95);
  for (const page of [host, phone]) await expectUsable(page);
});

test('a room runs by keyboard alone', async ({ server, tabs }) => {
  const pages = await tabs(2);
  const [host, guest] = pages;
  const press = async (page, name: string) => {
    await expect(button(page, name)).toBeEnabled();
    const hasFocus = () => button(page, name).evaluate((element) => element === document.activeElement);
    for (let stops = 0; !(await hasFocus()); stops++) {
      expect(stops).toBeLessThan(80);
      await page.keyboard.press('Tab');
    }
    await page.keyboard.press('Enter');
  };
  await host.goto(server.url);
  await press(host, 'Create room');
  await press(host, 'Penguins');
  await guest.goto(host.url());
  await press(guest, 'Take a share of the penguins');
  await press(guest, 'Ready');
  await press(host, 'Start');
  await expectStatus(pages, 'Converged');
});

for (const [colorScheme, screen] of [
  ['light', {}],
  ['dark', PHONE],
]) {
  test(`axe finds nothing serious on any page, ${colorScheme}`, async ({ server, tabs }) => {
    const pages = await tabs(2, { colorScheme, ...screen });
    const [host, guest] = pages;
    await host.goto(server.url);
    await expectUsable(host);
    await host.goto(`${server.url}#/lab`);
    await expect(statusOf(host)).toHaveText(/\d exchange/);
    await expectUsable(host);
    await host.goto(`${server.url}#/predict`);
    await expect(field(host, 'Model file')).toBeAttached();
    await expectUsable(host);

    const advanced = { 'Held out to evaluate': '20% of rows' };
    await gather(pages, server.url, filesOf(skewedShards(2)), { advanced });
    await field(host, 'Choose for me').check();
    await expectStatus([guest], 'press Ready');
    await expectUsable(guest);
    await agree([guest]);
    await start(host);
    await expectStatus(pages, 'Converged');
    await expectUsable(host);
  });
}
