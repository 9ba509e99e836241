// Relays, other browsers, headless peers, plain http, TLS and several servers.
import { chromium } from '@playwright/test';
import puppeteer from 'puppeteer-core';
import { naming } from '#shared/testing/naming.ts';
import { cellsOf, csvOf, expectPooled, filesOf, skewedShards, textOf } from './support/data.ts';
import { expect } from './support/fixtures.ts';
import { CONTEXT, LAN, LAUNCH } from './support/launch.ts';
import { freePort, P2D2, P2D2_SOURCE, required, scratchFile, test } from './support/programs.ts';
import {
  agree,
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
  unfold,
} from './support/room.ts';

const SHARDS = skewedShards(3);
const NO_NAMESPACE = 'needs a private network namespace';

/** Self-signed, so a browser must be told to take it. */
async function makeCertificate(launch) {
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => scratchFile(name, ''));
  const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost'.split(' ');
  await launch([required('openssl'), ...request, '-out', cert, '-keyout', key]).ended;
  return { cert, key };
}

test('every link goes through coturn, over UDP, TCP or TLS, on credentials made from its secret', async ({
  serve,
  launch,
}) => {
  const [port, tlsPort, ip] = [await freePort(), await freePort(), LAN ?? '127.0.0.1'];
  const { cert, key } = await makeCertificate(launch);
  const flags = `-n -v --listening-ip=${ip} --relay-ip=${ip} --listening-port=${port} --use-auth-secret
    --static-auth-secret=shared --realm=test --allow-loopback-peers --no-cli --tls-listening-port=${tlsPort} --log-file=stdout`;
  const files = [
    `--pidfile=${scratchFile('pid', '')}`,
    `--userdb=${scratchFile('users', '')}`,
    `--cert=${cert}`,
    `--pkey=${key}`,
  ];
  await launch([required('turnserver'), ...flags.split(/\s+/), ...files]).says(/UDP listener opened/);

  const browser = await chromium.launch({ ...LAUNCH, args: [...LAUNCH.args, '--ignore-certificate-errors'] });
  const shards = skewedShards(2);
  try {
    const pages = [await browser.newPage(CONTEXT), await browser.newPage(CONTEXT)];
    for (const address of [
      `turn:${ip}:${port}`,
      `turn:${ip}:${port}?transport=tcp`,
      `turns:${ip}:${tlsPort}?transport=tcp`,
    ]) {
      const server = await serve({ turn: [address], turnSecret: 'shared', relayOnly: true });
      await gather(pages, server.url, filesOf(shards));
      await start(pages[0]);
      expectPooled(await modelsOf(pages), shards);
      await expect(pages[0].locator('summary', { hasText: 'Links' })).toContainText('1, 1 relayed');
    }
  } finally {
    await browser.close();
  }
});

/** Makes the n-th connections of a tab fail at once, as they do when every candidate pair has. */
async function breakConnections(page, nths: number[]) {
  await page.addInitScript((nths) => {
    let made = 0;
    window.RTCPeerConnection = class extends RTCPeerConnection {
      isDoomed = nths.includes(++made);
      async setRemoteDescription(description) {
        await super.setRemoteDescription(description);
        if (!this.isDoomed) return;
        this.addEventListener('icecandidate', () => {
          Object.defineProperty(this, 'connectionState', { value: 'failed' });
          this.dispatchEvent(new Event('connectionstatechange'));
        });
        if (description.type === 'answer') this.dispatchEvent(new Event('icecandidate'));
      }
      async addIceCandidate(candidate) {
        if (!this.isDoomed) await super.addIceCandidate(candidate);
      }
    };
  }, nths);
}

test('a pair that cannot connect is routed round', async ({ server, tabs }) => {
  const pages = await tabs(3);
  for (const page of pages.slice(1)) await breakConnections(page, [2]);
  await gather(pages, server.url, filesOf(SHARDS));
  await start(pages[0]);
  expectPooled(await modelsOf(pages), SHARDS);
  await unfold(pages[0], 'Links');
  await expect(pages[0].getByRole('rowheader', { name: / and Site/ })).toHaveText([
    'Site 1 and Site 2',
    'Site 1 and Site 3',
  ]);
});

test('with no way round, the pair is named and TURN advised', async ({ server, tabs }) => {
  const pages = await tabs(2);
  for (const page of pages) await breakConnections(page, [1, 2]);
  await gather(pages, server.url, filesOf(SHARDS));
  await start(pages[0]);
  await expectStatus(pages, naming('route', 'Site 1', 'Site 2', 'TURN'));
});

test('Chromium, Firefox and a headless peer share a room', async ({ server, tabs, launch }) => {
  test.skip(!LAN, NO_NAMESPACE);
  const executablePath = required('firefox-esr', 'firefox');
  const [host] = await tabs(1);
  const link = await createRoom(host, server.url);
  await load(host, csvOf(SHARDS[0]));
  await setStudy(host);
  const [second, third] = [1, 2].map((site) => scratchFile(`${site}.csv`, textOf(cellsOf(SHARDS[site]))));

  const firefox = await puppeteer.launch({ browser: 'firefox', executablePath });
  try {
    const page = await firefox.newPage();
    page.setDefaultTimeout(60_000);
    await page.goto(link);
    await (await page.waitForSelector('input[type=file]')).uploadFile(second);
    await expect(host.getByRole('heading', { name: '2 peers in the room' })).toBeVisible();
    const headless = launch([
      ...P2D2_SOURCE,
      'join',
      link,
      third,
      '--yes',
      '--json',
      '--name',
      'Server room',
    ]);
    await headless.says(/Waiting for Site 1 to start|Waiting for Site 2 to be ready/);
    await page.locator('button.primary.large:enabled::-p-text(Ready)').click();
    await start(host);

    const { status, stdout } = await headless.ended;
    expect(status).toBe(0);
    expectPooled([...(await modelsOf([host], 3)), JSON.parse(stdout)], SHARDS);
    await page.waitForSelector('[role=status]::-p-text(Converged among 3)');
    const table = (root) => root.querySelector('[aria-label=Model] tbody').textContent;
    expect(await page.$eval('main', table)).toBe(await host.locator('main').evaluate(table));
  } finally {
    await firefox.close();
  }
});

test('a phone is invited to the LAN address, and all works there on plain http', async ({ tabs, launch }) => {
  test.skip(!LAN, NO_NAMESPACE);
  const server = launch([...P2D2_SOURCE, 'serve', '--port', '0']);
  const [, url, shared] = await server.says(/is at (\S+)\nOn other devices: (\S+)\n/);
  const pages = await tabs(3);
  const [host, ...phones] = pages;
  await createRoom(host, url);
  const link = await field(host, 'Invitation link').inputValue();
  expect([new URL(url).hostname, new URL(link).hostname]).toEqual(['localhost', LAN]);
  expect(link.startsWith(shared)).toBe(true);

  await load(host, csvOf(SHARDS[0]));
  await setStudy(host);
  for (const [index, phone] of phones.entries()) await enter(phone, link, csvOf(SHARDS[index + 1]));
  expect(await phones[0].evaluate(() => isSecureContext)).toBe(false);
  await agree(phones);
  await start(host);
  expectPooled(await modelsOf(pages), SHARDS);

  server.child.kill('SIGTERM');
  const { status, stdout, stderr } = await server.ended;
  expect(status).toBe(0);
  expect(stdout + stderr).not.toMatch(/[0-9a-f]{32}/);
});

test('the page works over TLS under a base path, set by environment variables', async ({ tabs, launch }) => {
  const { cert, key } = await makeCertificate(launch);
  const env = { P2D2_TLS_CERT: cert, P2D2_TLS_KEY: key, P2D2_BASE_PATH: '/study/', P2D2_HOST: '127.0.0.1' };
  const [, url] = await launch([...P2D2, 'serve', '--port', '0'], env).says(/is at (https:\S+\/study\/)\n/);
  const [pages, shards] = [await tabs(2, { ignoreHTTPSErrors: true }), skewedShards(2)];
  await gather(pages, url, filesOf(shards));
  await start(pages[0]);
  expectPooled(await modelsOf(pages), shards);
});

test('one room spans two servers on Redis, and a run started while Redis is away ends after its return', async ({
  serve,
  tabs,
  launch,
}) => {
  const port = String(await freePort());
  const flags = ['--bind', '127.0.0.1', '--port', port, '--save', ''];
  const first = launch([required('redis-server'), ...flags]);
  await first.says(/Ready to accept/);
  const redis = `redis://127.0.0.1:${port}`;
  const [one, other] = [await serve({ redis }), await serve({ redis })];
  const pages = await tabs(3);
  const [host, ...guests] = pages;
  const link = await createRoom(host, one.url);
  await load(host, csvOf(SHARDS[0]));
  await setStudy(host);
  await enter(guests[0], link.replace(one.url, other.url), csvOf(SHARDS[1]));
  await enter(guests[1], link, csvOf(SHARDS[2]));
  await agree(guests);
  await expect(button(host, 'Start')).toBeEnabled();
  first.child.kill('SIGKILL');
  await first.ended;
  await start(host);
  await expectStatus([host], /Connecting/);
  launch([required('redis-server'), ...flags]);
  expectPooled(await modelsOf(pages), SHARDS);
  for (const server of [one, other]) await server.close();
});
