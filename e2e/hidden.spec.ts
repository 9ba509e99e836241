// Playwright keeps every page visible, so the guests here are tabs of one window under Puppeteer.
import puppeteer from 'puppeteer-core';
import { cellsOf, csvOf, expectPooled, skewedShards, textOf } from './support/data.ts';
import { expect } from './support/fixtures.ts';
import { LAUNCH } from './support/launch.ts';
import { scratchFile, test } from './support/programs.ts';
import { createRoom, load, modelsOf, setStudy, startAndHold } from './support/room.ts';
import { release } from './support/tap.ts';

const KEEP_AWAKE_FLAGS = [
  '--disable-background-timer-throttling',
  '--disable-backgrounding-occluded-windows',
  '--disable-renderer-backgrounding',
];

/** Keeps the real locks that the page is given, and counts the timers that fire while it is hidden. */
function watch() {
  Object.assign(window, { locks: [], hiddenTimers: 0 });
  const { request } = WakeLock.prototype;
  WakeLock.prototype.request = async function (type) {
    const lock = await request.call(this, type);
    window.locks.push(lock);
    return lock;
  };
  const { setTimeout } = window;
  window.setTimeout = (action, ...rest) =>
    setTimeout(
      (...args) => {
        window.hiddenTimers += Number(document.hidden);
        action(...args);
      },
      ...rest,
    );
}

const expectTab = (page, state: object) =>
  expect
    .poll(() =>
      page.evaluate(() => ({
        isHidden: document.hidden,
        locks: window.locks.map(({ released }) => (released ? 'released' : 'held')),
      })),
    )
    .toEqual(state);

test('a hidden tab finishes the run, and a visible one keeps the screen on until then', async ({
  server,
  tabs,
}) => {
  const [[host], shards] = [await tabs(1), skewedShards(3)];
  const link = await createRoom(host, server.url);
  await load(host, csvOf(shards[0]));
  await setStudy(host);

  const browser = await puppeteer.launch({
    ...LAUNCH,
    args: [...LAUNCH.args, '--no-sandbox'],
    ignoreDefaultArgs: KEEP_AWAKE_FLAGS,
  });
  try {
    const permissions = ['wakeLockScreen', 'audioCapture'];
    await (await browser.target().createCDPSession()).send('Browser.grantPermissions', { permissions });
    const guests = [];
    for (const site of [1, 2]) {
      const page = await browser.newPage();
      page.setDefaultTimeout(60_000);
      await page.evaluateOnNewDocument(watch);
      await page.goto(link);
      const file = scratchFile(`${site}.csv`, textOf(cellsOf(shards[site])));
      await (await page.waitForSelector('input[type=file]')).uploadFile(file);
      guests.push(page);
    }
    for (const page of guests) {
      await page.bringToFront();
      await page.waitForSelector('::-p-text(3 peers in the room)');
      await page.locator('button.primary.large:enabled::-p-text(Ready)').click();
    }
    const [first, second] = guests;
    await expectTab(second, { isHidden: false, locks: [] });

    await startAndHold(host, host);
    await expectTab(first, { isHidden: true, locks: [] });
    await expectTab(second, { isHidden: false, locks: ['held'] });
    await first.bringToFront();
    await expectTab(first, { isHidden: false, locks: ['held'] });
    await expectTab(second, { isHidden: true, locks: ['released'] });
    await second.bringToFront();
    await expectTab(second, { isHidden: false, locks: ['released', 'held'] });

    await first.evaluate(() => (window.hiddenTimers = 0));
    await release(host);
    const [model] = await modelsOf([host], 3);
    expectPooled([model], shards);
    const table = (root) => root.querySelector('[aria-label=Model] tbody')?.textContent;
    await expect.poll(() => first.$eval('main', table)).toBe(await host.locator('main').evaluate(table));
    // A hidden tab's timers fire once a second, so no round may wait for one.
    expect(await first.evaluate(() => window.hiddenTimers)).toBeLessThan(model.rounds);
    await expectTab(first, { isHidden: true, locks: ['released'] });
    await expectTab(second, { isHidden: false, locks: ['released', 'released'] });
    await first.bringToFront();
    await expectTab(first, { isHidden: false, locks: ['released'] });
  } finally {
    await browser.close();
  }
});
