// Peers and servers that come and go in the middle of a run. The fault simulation has the same for Newton steps.
import { naming } from '#shared/testing/naming.ts';
import { csvOf, expectPooled, filesOf, skewedShards } from './support/data.ts';
import { expect, setTimeouts, test as base } from './support/fixtures.ts';
import {
  agree,
  agreeToFewer,
  button,
  createRoom,
  enter,
  expectStatus,
  field,
  gather,
  load,
  modelsOf,
  setStudy,
  start,
  startAndHold,
  statusOf,
} from './support/room.ts';
import { release, untilHeld } from './support/tap.ts';

const SHARDS = skewedShards(4);

/** Four tabs in a ring, whose run the second holds in its middle. */
const test = base.extend({
  timeouts: [{}, { option: true }],
  run: async ({ server, tabs, timeouts }, use) => {
    const pages = await tabs(4);
    for (const page of pages) await setTimeouts(page, timeouts);
    const link = await gather(pages, server.url, filesOf(SHARDS), {
      advanced: { Topology: 'ring' },
    });
    await startAndHold(pages[0], pages[1]);
    await expectStatus([pages[1]], 'Running rounds');
    await use({ pages, link, goOn: (until?: number) => release(pages[1], until) });
  },
});

test('a closed tab is named everywhere, and the rest reach the model of their own rows', async ({ run }) => {
  const [host, second, third, fourth] = run.pages;
  await third.close();
  await expectStatus([host, second, fourth], naming('Site 3', 'silent'));
  await run.goOn();
  // Until its worker has weighed the risks of the smaller room, a tab cannot agree to it.
  const freeWorker = await fourth.evaluateHandle(() => {
    const [{ postMessage }, held] = [Worker.prototype, []];
    Worker.prototype.postMessage = function (...message) {
      held.push(() => postMessage.apply(this, message));
    };
    return () => {
      Worker.prototype.postMessage = postMessage;
      for (const post of held) post();
    };
  });
  await button(host, 'Go on without Site 3').click();
  await expectStatus([fourth], 'fewer peers');
  await expect(button(fourth, 'Ready')).toBeDisabled();
  await freeWorker.evaluate((free) => free());
  await agreeToFewer([host, second, fourth]);
  const models = await modelsOf([host, second, fourth]);
  expect(models[0].sites).toEqual(['Site 1', 'Site 2', 'Site 4']);
  expectPooled(models, SHARDS.toSpliced(2, 1));
});

test('a late joiner is admitted, and the model covers its rows too', async ({ run, tabs }) => {
  const [[late], [extra]] = [await tabs(1), skewedShards(2, 99)];
  await enter(late, run.link, csvOf(extra));
  await expect(statusOf(late)).toContainText('A run is under way without you');
  await agree([late], 5);
  await button(run.pages[0], 'Admit Site 5').click();
  await run.goOn();
  expectPooled(await modelsOf([...run.pages, late]), [...SHARDS, extra]);
});

test('the host finishes a paused run with Newton steps', async ({ run }) => {
  const [host, second] = run.pages;
  await field(host, 'Slow motion').check();
  // Pinned again well before its end, but late enough for a forecast.
  await run.goOn(22);
  await untilHeld(second);
  await expect(second.getByText('Time left')).toBeVisible();
  await button(host, 'Pause').click();
  await expect(second.getByText('Time left once resumed')).toBeVisible();
  await expect(button(second, 'Finish with Newton steps')).toHaveCount(0);
  await button(host, 'Finish with Newton steps').click();
  await run.goOn();
  const models = await modelsOf(run.pages);
  expectPooled(models, SHARDS);
  expect(models[0].handover).toBe('asked');
  await expect(second.getByText(/Converged in \d+ rounds and \d+ Newton steps?,.*host asked/)).toBeVisible();
});

test('a reloaded tab comes back as itself, with its file, its consent and then its model', async ({
  run,
}) => {
  const third = run.pages[2];
  await third.reload();
  await run.goOn();
  const models = await modelsOf(run.pages);
  expectPooled(models, SHARDS);
  await expect(third.getByRole('heading', { name: '4 peers in the room' })).toBeVisible();

  await third.reload();
  expect(await modelsOf([third], 4)).toEqual([models[0]]);
});

test('a frozen tab is named everywhere, and the run resumes when it thaws', async ({ run }) => {
  const fourth = run.pages[3];
  const devtools = await fourth.context().newCDPSession(fourth);
  await devtools.send('Debugger.enable');
  await devtools.send('Debugger.pause');
  await expectStatus(run.pages.slice(0, 3), naming('Site 4', 'silent'));
  await run.goOn();
  await devtools.send('Debugger.disable');
  expectPooled(await modelsOf(run.pages), SHARDS);
});

test.describe(() => {
  test.use({ timeouts: { stalled: 6_000 } });
  test('links that go quiet without closing are named, and then rebuilt', async ({ run }) => {
    const mute = () => window.tap.channels.forEach((channel) => (channel.send = () => {}));
    await Promise.all(run.pages.map((page) => page.evaluate(mute)));
    await expectStatus(run.pages, 'which have gone quiet');
    await run.goOn();
    expectPooled(await modelsOf(run.pages), SHARDS);
  });
});

test('where the plan allows it, the run goes on without a closed tab, unasked', async ({ server, tabs }) => {
  const pages = await tabs(4);
  const [host, ...guests] = pages;
  await setTimeouts(host, { dropSilent: 1_000 });
  const link = await createRoom(host, server.url);
  await load(host, csvOf(SHARDS[0]));
  await setStudy(host, { advanced: { Topology: 'ring' } });
  await field(host, 'Go on without a silent peer, unasked').check();
  for (const [at, guest] of guests.entries()) await enter(guest, link, csvOf(SHARDS[at + 1]));
  await agree(guests);
  await startAndHold(host, guests[0]);
  await pages.pop().close();
  await release(guests[0]);
  expectPooled(await modelsOf(pages), SHARDS.slice(0, 3));
});

test('a link that breaks is rebuilt', async ({ run }) => {
  await run.pages[2].evaluate(() => [...window.tap.channels][0].close());
  await run.goOn();
  expectPooled(await modelsOf(run.pages), SHARDS);
});

test('when the host leaves, a stand-in keeps the run going', async ({ run }) => {
  const [host, ...guests] = run.pages;
  await host.close();
  await expectStatus(guests, 'Waiting for Site 1');
  await run.goOn();
  const offers = guests.map((guest) => button(guest, 'Go on without Site 1'));
  const shown = () => Promise.all(offers.map((offer) => offer.isVisible()));
  await expect.poll(shown).toContain(true);
  await offers[(await shown()).indexOf(true)].click();
  await agreeToFewer(guests);
  expectPooled(await modelsOf(guests), SHARDS.slice(1));
});

test('after the server restarts, the room comes back and can begin an epoch', async ({
  run,
  server,
  serve,
}) => {
  const [host, second, third, fourth] = run.pages;
  await server.close();
  for (const page of run.pages) await expect(page.getByText('Server away')).toBeVisible();
  await serve({ port: Number(new URL(server.url).port) });
  for (const page of run.pages) await expect(page.getByText('Server away')).toBeHidden();
  await fourth.close();
  await expectStatus([host], 'Waiting for Site 4');
  await run.goOn();
  await button(host, 'Go on without Site 4').click();
  await agreeToFewer([host, second, third]);
  expectPooled(await modelsOf([host, second, third]), SHARDS.slice(0, 3));
});

test('tabs of one profile, a duplicate included, are separate peers', async ({ server, tabs }) => {
  const [[host], shards] = [await tabs(1), skewedShards(3)];
  const link = await createRoom(host, server.url);
  await load(host, csvOf(shards[0]));
  await setStudy(host);
  const sibling = await host.context().newPage();
  await enter(sibling, link, csvOf(shards[1]));
  // A window that a page opens inherits its sessionStorage, as a duplicated tab does.
  const [duplicate] = await Promise.all([
    sibling.waitForEvent('popup'),
    sibling.evaluate(() => void open(location.href)),
  ]);
  await expect(field(duplicate, 'Your name in this room')).toHaveValue('Site 3');
  await load(duplicate, csvOf(shards[2]));
  await agree([sibling, duplicate]);
  await start(host);
  expectPooled(await modelsOf([host, sibling, duplicate]), shards);
});

test('"forget my data" empties the store, and a refused store is only a warning', async ({
  server,
  tabs,
}) => {
  const [pages, shards] = [await tabs(2), skewedShards(2)];
  const [host, guest] = pages;
  await guest.addInitScript(() => {
    indexedDB.open = () => {
      throw new DOMException('Refused', 'SecurityError');
    };
  });
  await gather(pages, server.url, filesOf(shards));
  await expect(guest.getByRole('alert')).toContainText('storage is not available');
  await start(host);
  expectPooled(await modelsOf(pages), shards);

  const stored = () =>
    host.evaluate(async () => {
      const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
      return done((await done(indexedDB.open('p2d2'))).transaction('entries').objectStore('entries').count());
    });
  expect(await stored()).toBeGreaterThan(0);
  await button(host, 'Forget my data').click();
  await Promise.all([host.waitForEvent('load'), button(host, 'Erase it all').click()]);
  expect(await stored()).toBe(0);
});
