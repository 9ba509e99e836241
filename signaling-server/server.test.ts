// The server over real sockets on loopback.
import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { newSecret } from '#shared/masking/seal.ts';
import { PROTOCOL_VERSION } from '#shared/protocol/signaling.ts';
import { enter, serve } from './testing/clients.ts';

async function roomOf(url: string, size: number) {
  const [room, clients] = [newSecret(), []];
  while (clients.length < size) {
    clients.push(enter(url, room));
    await clients.at(-1).next('welcome');
  }
  return { room, clients };
}

const lineOf = (clients) => ({
  type: 'agenda',
  agenda: 'box',
  start: { epoch: 1, seats: clients.map(({ id }) => id), topology: 'line', seed: 1, avoid: [] },
});

test('Start assigns Metropolis weights and the spectrum, and signals pass between neighbours only', async () => {
  const { clients } = await roomOf(await serve(), 3);
  const [host, middle, end] = clients;
  host.socket.send(lineOf(clients));
  const { edges, weights, spectrum } = (await end.next('charter')).charter.assignment;
  expect({ edges, weights }).toEqual({
    edges: [
      [0, 1],
      [1, 2],
    ],
    weights: [[1 / 3], [1 / 3, 1 / 3], [1 / 3]],
  });
  // B is a sixth of the path's Laplacian, whose eigenvalues are 0, 1 and 3.
  expect(spectrum).toEqual({ sigmaMax: expect.closeTo(1 / 2, 9), sigmaMin: expect.closeTo(1 / 6, 9) });

  host.socket.send({ type: 'signal', to: end.id, epoch: 1, box: 'past the middle' });
  expect((await host.next('refused')).reason).toContain('neighbours only');
  middle.socket.send({ type: 'signal', to: end.id, epoch: 1, box: 'offer' });
  expect(await end.next('signal')).toEqual({ type: 'signal', from: middle.id, epoch: 1, box: 'offer' });
});

test('only the host plans, locks and removes', async () => {
  const { clients } = await roomOf(await serve(), 2);
  const [host, guest] = clients;
  for (const message of [
    lineOf(clients),
    { type: 'lock', locked: true },
    { type: 'remove', peer: host.id },
  ]) {
    guest.socket.send(message);
    expect(await guest.next('refused')).toMatchObject({ reason: 'Only the host can do that.', final: false });
  }
});

test('a room holds 128 peers, and refuses one more', async () => {
  const url = await serve();
  const { room } = await roomOf(url, 128);
  expect((await enter(url, room).next('refused')).reason).toContain('it holds 128 peers');
});

test('a full server, another version and an unknown room are each refused in words', async () => {
  const url = await serve({ limits: { rooms: 1 } });
  const refusal = async (changes) => (await enter(url, newSecret(), changes).next('refused')).reason;
  expect(await refusal({ founds: false })).toContain('no room at this link');
  expect(await refusal({ version: PROTOCOL_VERSION + 1 })).toContain('please reload');
  await roomOf(url, 1);
  expect(await refusal({})).toContain('This server is full');
});

test('a flood and an oversized message end their sender’s connection alone', async () => {
  const { clients } = await roomOf(await serve({ limits: { messages: { burst: 20, perSecond: 0 } } }), 4);
  const [host, flooder, large, huge] = clients;
  for (let sent = 0; sent < 25; sent++) flooder.socket.send({ type: 'card', card: '' });
  expect((await flooder.next('refused')).reason).toContain('too many messages');
  large.socket.send({ type: 'card', card: 'x'.repeat(40_000) });
  expect((await large.next('refused')).reason).toContain('oversized');
  huge.socket.send({ type: 'card', card: 'x'.repeat(2e6) });
  await once(huge.socket, 'disconnect');
  host.socket.send({ type: 'lock', locked: true });
  expect((await host.next('charter')).charter.admitted).toContain(host.id);
});

test('an idle room is closed', async () => {
  const { clients } = await roomOf(await serve({ limits: { idleRoom: 1 } }), 1);
  expect((await clients[0].next('refused')).reason).toContain('standing idle');
});

test('a server on loopback names no ICE server, and TURN credentials expire', async () => {
  const iceAt = async (options) => (await enter(await serve(options), newSecret()).next('welcome')).ice;
  expect((await iceAt({})).iceServers).toEqual([]);
  const [{ username, credential }] = (await iceAt({ turn: ['turn:127.0.0.1:1'], turnSecret: 's' }))
    .iceServers;
  expect(credential).toBe(createHmac('sha1', 's').update(username).digest('base64'));
  expect((parseInt(username) - Date.now() / 1000) / 3600).toBeCloseTo(4, 1);
});

test('pages come with a content security policy, under the base path, and from their folder alone', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'p2d2-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, 'pages'));
  mkdirSync(join(folder, 'pages-old'));
  for (const file of ['pages/index.html', 'pages-old/key', 'key']) writeFileSync(join(folder, file), file);
  const { port } = new URL(await serve({ pages: join(folder, 'pages'), basePath: 'p' }));
  const answerTo = async (path) =>
    (await once(get({ host: '127.0.0.1', port, path }), 'response'))[0].resume();

  expect((await answerTo('/p/')).headers['content-security-policy']).toContain("default-src 'self'");
  const statuses = { '/p/': 200, '/p': 308, '/healthz': 200, '/': 404, '/p/%': 404, '/p/%00': 404 };
  const outside = ['/p/../key', '/p/%2e%2e/key', '/p/../pages-old/key'].map((path) => [path, 404]);
  for (const [path, status] of [...Object.entries(statuses), ...outside])
    expect([path, (await answerTo(path)).statusCode]).toEqual([path, status]);
});
