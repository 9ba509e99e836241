// What a visitor is told when the page cannot start, and what must not stop it.
import { expect, test } from './support/fixtures.ts';
import { button, statusOf } from './support/room.ts';

const LAB = '#/lab?data=cars&agents=4&l2=0.5&methods=p2d2,nids';

/** Runs this code ahead of each script that matches, in the page or in a worker. */
const prepend = (page, pattern: string, code: string) =>
  page.context().route(pattern, async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: `${code};${await response.text()}` });
  });

test('the Lab runs with an invalid language, and without what the oldest browsers lack', async ({
  server,
  tabs,
}) => {
  const [page] = await tabs(1);
  await page.addInitScript(() =>
    Object.defineProperty(Navigator.prototype, 'language', { get: () => 'en-US@posix' }),
  );
  const newer =
    `AbortSignal.any Promise.withResolvers Promise.try Object.groupBy Map.groupBy Array.fromAsync URL.canParse
    Set.prototype.union Iterator.prototype.map Iterator.prototype.toArray Blob.prototype.bytes
    ArrayBuffer.prototype.transfer ReadableStream.prototype[Symbol.asyncIterator]`.split(/\s+/);
  await prepend(page, '**/assets/*.js', newer.map((name) => `delete ${name}`).join(';'));
  await page.goto(server.url + LAB);
  await button(page, 'Play').click();
  await expect(statusOf(page)).toContainText('Finished after');
  await expect(page.getByRole('row', { name: /converged/ })).toHaveCount(2);
});

test('a browser that is too old, or has no WebRTC, is told so', async ({ server, tabs }) => {
  const [old, locked] = await tabs(2);
  await old.addInitScript(() => delete window.DecompressionStream);
  await old.goto(server.url);
  await expect(old.getByRole('alert')).toContainText(/too old.*Safari 16\.4/);
  await expect(old.getByRole('button')).toHaveCount(0);

  await locked.addInitScript(() => delete window.RTCPeerConnection);
  await locked.goto(server.url);
  await button(locked, 'Create room').click();
  await expect(locked.getByRole('alert')).toContainText('A room needs WebRTC');
});

test('a page that fails to start shows the real cause', async ({ server, browser }) => {
  const THROW = 'throw new RangeError("the real cause")';
  const faults = [
    [(page) => prepend(page, '**/index-*.js', THROW), /could not start.*the real cause/],
    [(page) => page.route('**/index-*.js', (route) => route.abort()), /could not be fetched/],
    [(page) => prepend(page, '**/Lab-*.js', THROW), /has failed.*the real cause/],
    [(page) => page.route('**/Lab-*.js', (route) => route.abort()), /has failed.*Failed to fetch/],
    [(page) => page.addInitScript(`Worker = function () { ${THROW} }`), /has failed.*the real cause/],
    [(page) => prepend(page, '**/lab.worker-*.js', THROW), /worker has failed.*the real cause/],
  ];
  for (const [cause, told] of faults) {
    // Not one of `tabs`, which allow no uncaught error.
    const page = await browser.newPage();
    await cause(page);
    await page.goto(server.url + LAB);
    await expect(page.getByText(told)).toBeVisible();
    await page.close();
  }
});
