import type { Page } from '@playwright/test';
import { filesOf, skewedShards } from './support/data.ts';
import { expect, test } from './support/fixtures.ts';
import {
  agree,
  button,
  downloaded,
  expectStatus,
  field,
  gather,
  load,
  modelsOf,
  start,
  unfold,
  untilStored,
} from './support/room.ts';

/** Another tab of the same browser, once this one is closed. */
async function nextDay(page: Page, address: string) {
  await page.close();
  const next = await page.context().newPage();
  await next.goto(address);
  return next;
}

test('with every tab closed and the server restarted, each member finds its file, role and history @journey', async ({
  server,
  serve,
  tabs,
}) => {
  const [pages, files] = [await tabs(2), filesOf(skewedShards(2))];
  const link = await gather(pages, server.url, files);
  await field(pages[0], 'Lock the room to newcomers').check();
  await start(pages[0]);
  const [first] = await modelsOf(pages);
  await field(pages[1], 'Your name in this room').fill('North clinic');
  await field(pages[1], 'Your name in this room').blur();
  await untilStored(pages[1], 'North clinic');
  await untilStored(pages[0], 'coefficients');
  await unfold(pages[1], 'History');
  await expect(pages[1].getByText('Signed by 2 of 2')).toBeVisible();
  for (const page of pages) await page.close();
  await server.close();
  await serve({ port: Number(new URL(server.url).port) });

  const guest = await nextDay(pages[1], link);
  await expect(field(guest, 'Your name in this room')).toHaveValue('North clinic');
  await expect(guest.locator('strong', { hasText: files[1].name })).toBeVisible();
  await expect(guest.getByText('The room is locked to newcomers.')).toBeVisible();
  const host = await nextDay(pages[0], server.url);
  await host.getByRole('link', { name: 'A model of y' }).click();
  await expect(field(host, 'Lock the room to newcomers')).toBeChecked();
  await expect(host.locator('strong', { hasText: files[0].name })).toBeVisible();

  await unfold(host, 'Advanced');
  await field(host, 'L2 (ridge)').fill('0.5');
  await expectStatus([guest], 'press Ready');
  await agree([guest]);
  await start(host);
  const [second] = await modelsOf([host, guest]);
  expect(second.coefficients).not.toEqual(first.coefficients);
  await unfold(guest, 'History');
  expect(JSON.parse(await downloaded(guest, 'Model of run 1'))).toEqual(first);
  expect(JSON.parse(await downloaded(guest, 'Model of run 2'))).toEqual(second);
  await expect(guest.getByText('Signed by 2 of 2')).toHaveCount(2);

  const scoring = await nextDay(guest, new URL('#/predict', server.url).href);
  await expect(field(scoring, 'A run in this browser').getByRole('option')).toHaveCount(3);
  await field(scoring, 'A run in this browser').selectOption({ index: 1 });
  await expect(scoring.locator('strong', { hasText: 'a model of y · 2 sites' })).toBeVisible();
});

test('a site can keep no rows, take the host’s role, and forget one room', async ({ server, tabs }) => {
  const [[founder, page], files] = [await tabs(2), filesOf(skewedShards(2))];
  const link = await gather([founder, page], server.url, files);
  await field(page, 'This browser keeps my rows').selectOption('not at all');
  await unfold(founder, 'Hand over the host’s role');
  expect(await downloaded(founder, 'Approval sheet')).toMatch(
    /Columns used.*x1.*The partners.*Site 2.*only two peers/s,
  );
  await button(founder, 'Make Site 2 the host').click();
  await expect(field(page, 'Target')).toHaveValue('y');
  await expect(field(founder, 'Target')).toBeHidden();
  await untilStored(page, '"isHost":true');

  const heir = await nextDay(page, link);
  await expectStatus([heir], 'Waiting for your data');
  await expect(field(heir, 'Lock the room to newcomers')).toBeVisible();
  const home = await nextDay(heir, server.url);
  await button(home, 'Forget A model of y').click();
  await button(home, 'Erase it').click();
  await expect(home.getByText('Your rooms in this browser')).toBeHidden();
  await home.goto(link);
  await expectStatus([home], 'Waiting for your data');
  await expect(home.getByText('History')).toBeHidden();
});

test('a damaged place and a damaged run lose nothing else, and a new file asks about the mappings', async ({
  server,
  tabs,
}) => {
  const [pages, files] = [await tabs(2), filesOf(skewedShards(2))];
  const link = await gather(pages, server.url, files);
  await start(pages[0]);
  const [model] = await modelsOf(pages);
  await untilStored(pages[0], 'coefficients');
  await pages[0].goto(server.url);
  await pages[0].evaluate(async () => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const table = (await done(indexedDB.open('p2d2')))
      .transaction('entries', 'readwrite')
      .objectStore('entries');
    for (const key of await done(table.getAllKeys())) {
      const entry = await done(table.get(key));
      if (key.startsWith('place')) await done(table.put({ ...entry, value: { memory: 7 } }, key));
      if (key.startsWith('runs')) await done(table.put({ ...entry, value: [null, ...entry.value] }, key));
    }
  });
  const host = await nextDay(pages[0], link);
  await expect(host.getByRole('alert')).toContainText('is damaged, and is passed over');
  await expect(host.locator('strong', { hasText: files[0].name })).toBeVisible();
  await expect(field(host, 'L1 penalty')).toHaveValue(String(model.study.l1));
  await unfold(host, 'History');
  expect(JSON.parse(await downloaded(host, 'Model of run 1'))).toEqual(model);

  const guest = pages[1];
  const renamed = (name: string) => ({
    ...files[1],
    name,
    buffer: Buffer.from(files[1].buffer.toString().replace('x1', 'dose')),
  });
  await load(guest, renamed('march.csv'));
  await guest.getByLabel(/x1/).selectOption('dose');
  await expectStatus([guest], 'press Ready');
  await field(guest, 'Data file').setInputFiles(renamed('may.csv'));
  await button(guest, 'Keep my mappings').click();
  await expect(guest.locator('strong', { hasText: 'may.csv' })).toBeVisible();
  await expect(button(guest, 'Ready')).toBeEnabled();
});
