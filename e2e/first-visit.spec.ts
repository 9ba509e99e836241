import { csvOf, filesOf, skewedShards } from './support/data.ts';
import { expect, test } from './support/fixtures.ts';
import { LAN } from './support/launch.ts';
import {
  agree,
  button,
  createRoom,
  downloaded,
  enter,
  expectStatus,
  field,
  gather,
  load,
  setStudy,
  start,
  statusOf,
} from './support/room.ts';
import { expectUsable, PHONE } from './support/usable.ts';

test('the first load of the home page or a room is under 200 kB, all from this server @journey', async ({
  serve,
  tabs,
}) => {
  // On plain http at a LAN address, a browser takes gzip but not Brotli.
  const server = await serve({ host: LAN ?? '127.0.0.1' });
  const [visitor, host, guest] = await tabs(3);
  const link = await createRoom(host, server.url);
  await load(host, filesOf(skewedShards(2))[0]);
  for (const [page, address, words] of [
    [visitor, server.url, 'Try it now'],
    [guest, link, 'Linear regression of'],
  ]) {
    const requests = [];
    page.on('request', (request) => /\.worker-/.test(request.url()) || requests.push(request));
    await page.goto(address);
    await expect(page.getByText(words)).toBeVisible();
    await page.evaluate(() => document.fonts.ready);
    const sizes = await Promise.all(requests.map((request) => request.sizes()));
    const bytes = sizes.reduce((sum, { responseBodySize }) => sum + responseBodySize, 0);
    expect(bytes).toBeLessThan(200_000);
    expect(requests.filter((request) => !request.url().startsWith(server.url))).toEqual([]);
  }
});

test('on a phone the next action is in view, and never without its risks', async ({ server, tabs }) => {
  const [[host, guest], [first, second]] = [await tabs(2, PHONE), skewedShards(2)];
  const inView = (part) => expect(part).toBeInViewport({ ratio: 1 });
  const link = await createRoom(host, server.url);
  await load(host, csvOf(first));
  await setStudy(host);
  await inView(button(host, 'Start'));
  await button(host, 'Invite').press('Enter');
  await inView(field(host, 'Invitation link'));

  await enter(guest, link, csvOf({ x: second.x.slice(0, 4), y: second.y.slice(0, 4) }));
  const review = button(guest, 'Review the study to go on');
  await inView(review);
  await expect(button(guest, 'Ready')).not.toBeInViewport();
  await expectUsable(guest);
  await review.press('Enter');
  await inView(guest.getByRole('heading', { name: 'The study' }));

  await load(guest, csvOf(second));
  await expect(guest.getByText('you accept this risk.')).toBeVisible();
  await guest.evaluate(() => scrollTo(0, 0));
  await expect(button(guest, 'Ready')).not.toBeInViewport();
  await agree([guest]);
  await expect(guest.locator('#consent')).toBeFocused();
  await expect(guest.getByText('There are only two peers')).toBeVisible();
  await expect(guest.getByText('x1, x2')).toBeHidden();
  await button(guest, 'Details: The study').press('Enter');
  await expect(guest.getByText('x1, x2')).toBeVisible();

  await start(host);
  for (const page of [host, guest]) await inView(button(page, 'Download model'));
  for (const name of ['Data file', 'Target', 'Loss', 'Method', 'L1 penalty'])
    await expect(field(host, name)).toBeVisible();
  await field(host, 'L1 penalty').fill('0.1');
  await inView(review);
  await expect(button(guest, 'Download model')).toBeVisible();
});

test('a room runs by keyboard alone @journey', async ({ server, tabs }) => {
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
  // The home page has a button of that name too.
  await host.waitForURL(/#\/room\//);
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
  test(`axe finds nothing on any page, ${colorScheme}`, async ({ server, tabs }) => {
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
    const sheet = await downloaded(guest, 'Approval sheet');
    await agree([guest]);
    await start(host);
    await expectStatus(pages, 'Converged');
    await expectUsable(host);
    for (const html of [sheet, await downloaded(host, 'Report')]) {
      const page = await host.context().newPage();
      await page.setContent(html);
      await expectUsable(page);
    }
  });
}
