// Links that lose packets, outlast a run, or cannot be set up.
import { naming } from '#shared/testing/naming.ts';
import { expectPooled, filesOf, skewedShards } from './support/data.ts';
import { expect, test } from './support/fixtures.ts';
import { CAN_LOSE_PACKETS, withLoss } from './support/loss.ts';
import { agreeToFewer, button, expectStatus, gather, modelsOf, start, startAndHold } from './support/room.ts';
import { release } from './support/tap.ts';

test('a run that loses 3% of its packets reaches the pooled model @alone', async ({ server, tabs }) => {
  test.skip(!CAN_LOSE_PACKETS, 'It needs nftables and a private network namespace.');
  const [pages, shards] = [await tabs(3), skewedShards(3)];
  await gather(pages, server.url, filesOf(shards));
  const dropped = await withLoss(3, async () => {
    await start(pages[0]);
    expectPooled(await modelsOf(pages), shards);
  });
  expect(dropped).toBeGreaterThan(0);
});

function countConnections() {
  window.connections = 0;
  window.RTCPeerConnection = class extends RTCPeerConnection {
    constructor(config) {
      super(config);
      window.connections += 1;
    }
  };
}

test('a second run makes no new link, and a peer’s leaving only the one that closes the ring', async ({
  server,
  tabs,
}) => {
  const [pages, shards] = [await tabs(4), skewedShards(4)];
  const [host, second, third, fourth] = pages;
  const made = (some) => Promise.all(some.map((page) => page.evaluate(() => window.connections)));
  for (const page of pages) await page.addInitScript(countConnections);
  await gather(pages, server.url, filesOf(shards), { advanced: { Topology: 'ring' } });
  await start(host);
  expectPooled(await modelsOf(pages), shards);

  await startAndHold(host, second);
  expect(await made(pages)).toEqual([2, 2, 2, 2]);
  await third.close();
  await release(second);
  await button(host, 'Go on without Site 3').click();
  await agreeToFewer([host, second, fourth]);
  expectPooled(await modelsOf([host, second, fourth]), shards.toSpliced(2, 1));
  expect(await made([host, second, fourth])).toEqual([2, 3, 3]);
});

test('when WebRTC turns a link down, everyone reads its reason', async ({ server, tabs }) => {
  const pages = await tabs(2);
  await pages[1].addInitScript(() => {
    window.RTCPeerConnection = class extends RTCPeerConnection {
      constructor() {
        super({ iceServers: [{ urls: 'turn:127.0.0.1?transport=tls', username: 'a', credential: 'b' }] });
      }
    };
  });
  await gather(pages, server.url, filesOf(skewedShards(2)));
  await start(pages[0]);
  await expectStatus(pages, naming('failed', 'Site 1', 'RTCPeerConnection'));
});
