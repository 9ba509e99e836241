// Routers and proxies between the tabs and the server.
import { createSocket } from 'node:dgram';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { chromium } from '@playwright/test';
import { naming } from '#shared/testing/naming.ts';
import { expectPooled, filesOf, skewedShards } from './support/data.ts';
import { expect, setTimeouts } from './support/fixtures.ts';
import { LAN, LAUNCH } from './support/launch.ts';
import { P2D2, required, scratchFile, test } from './support/programs.ts';
import { expectStatus, gather, modelsOf, start } from './support/room.ts';

const SHARDS = skewedShards(2);
const shell = (script: string) => execFileSync('sh', ['-ec', script]);

/** A browser in a network namespace of its own, for which the tests' namespace is the router. */
async function browserOnSubnet(launch, subnet: number) {
  const holder = launch(['unshare', '-n', 'sh', '-c', 'echo made; exec cat']);
  await holder.says(/made/);
  const [inside, net] = [`${required('nsenter')} -t ${holder.child.pid} -n`, `10.78.${subnet}`];
  shell(`
    ip link add to${subnet} type veth peer name eth0 netns ${holder.child.pid}
    ip link set to${subnet} addrgenmode none; ip addr add ${net}.1/24 dev to${subnet}; ip link set to${subnet} up
    ${inside} sh -ec 'ip link set lo up; ip link set eth0 addrgenmode none; ip addr add ${net}.2/24 dev eth0
      ip link set eth0 up; ip route add default via ${net}.1
      until ip link show eth0 | grep -q "state UP"; do :; done'
    echo 1 > /proc/sys/net/ipv4/conf/to${subnet}/forwarding`);
  const executablePath = scratchFile(
    `browser${subnet}`,
    `#!/bin/sh\nexec ${inside} "${LAUNCH.executablePath}" "$@"`,
  );
  chmodSync(executablePath, 0o755);
  return chromium.launch({ ...LAUNCH, executablePath });
}

test('two subnets connect by the server’s own STUN, and are told of it when it is off @alone', async ({
  launch,
}) => {
  test.skip(!LAN, 'needs a private network namespace');
  const browsers = [await browserOnSubnet(launch, 1), await browserOnSubnet(launch, 2)];
  // Both ask at an address on neither subnet, so the answer must not come from the router's nearest one.
  const runWith = async (flags = [], timeouts = {}) => {
    const [, port] = await launch([...P2D2, 'serve', '--port', '0', ...flags]).says(/is at \S+:(\d+)/);
    const pages = await Promise.all(browsers.map((browser) => browser.newPage()));
    for (const page of pages) await setTimeouts(page, timeouts);
    await gather(pages, `http://${LAN}:${port}/`, filesOf(SHARDS));
    await start(pages[0]);
    return pages;
  };
  try {
    const without = await runWith(['--no-stun'], { connect: 4_000 });
    expectPooled(await modelsOf(await runWith()), SHARDS);
    await expectStatus(without, naming('Site 1', 'Site 2', 'subnets', 'STUN'));
  } finally {
    await Promise.all(browsers.map((browser) => browser.close()));
  }
});

test('a run needs no answer to its WebSocket upgrade, nor to STUN', async ({ serve, tabs }) => {
  const [host, upgrades, deaf] = [LAN ?? '127.0.0.1', [], createSocket('udp4')];
  await once(deaf.bind(0, host), 'listening');
  const wasAsked = once(deaf, 'message');
  const server = await serve({ stun: [`stun:${host}:${deaf.address().port}`] });
  const proxy = createServer((incoming, response) => {
    const { url, method, headers } = incoming;
    const onward = request(server.url, { path: url, method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    incoming.pipe(onward.on('error', () => response.destroy()));
  }).on('upgrade', (_, socket) => upgrades.push(socket.on('error', () => {})));
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  try {
    const pages = await tabs(2);
    await gather(pages, `http://127.0.0.1:${proxy.address().port}/`, filesOf(SHARDS));
    await start(pages[0]);
    // A browser asks for about 40 seconds, so a link that waited for STUN would miss its deadline.
    expectPooled(await modelsOf(pages), SHARDS);
    await wasAsked;
    expect(upgrades.length).toBeGreaterThanOrEqual(2);
  } finally {
    for (const socket of upgrades) socket.destroy();
    proxy.close().closeAllConnections();
    deaf.close();
  }
});
