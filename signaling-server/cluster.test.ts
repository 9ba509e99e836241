// Two servers on a real Redis, which goes away and comes back.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { newSecret } from '#shared/masking/seal.ts';
import { enter, serve } from './testing/clients.ts';
import { freePort } from './testing/ports.ts';

const HAS_REDIS = Boolean(process.env.P2D2_ALL_TESTS) || !spawnSync('redis-server', ['--version']).error;
const limits = { serverBeat: 200, serverAway: 1_500, hostAway: 0 };

async function startRedis(port: number) {
  const child = spawn('redis-server', ['--bind', '127.0.0.1', '--port', String(port), '--save', '']);
  onTestFinished(() => void child.kill('SIGKILL'));
  let output = '';
  child.stdout.on('data', (text) => (output += text));
  while (!output.includes('Ready to accept')) await once(child.stdout, 'data');
  return child;
}

/** A room with its host on one server and two guests on the other. */
async function spanningRoom() {
  const [port, room, log] = [await freePort(), newSecret(), vi.fn()];
  const redis = await startRedis(port);
  const options = { redis: `redis://127.0.0.1:${port}`, limits };
  const [one, other] = [await serve({ ...options, log }), await serve({ ...options, log() {} })];
  const clients = [];
  for (const url of [one, other, other]) {
    clients.push(enter(url, room, { founds: url === one }));
    await clients.at(-1).next('welcome');
  }
  await clients[0].next('presence', ({ peer }) => peer === clients[2].id);
  return { port, redis, room, log, one, other, clients };
}

const sees = (client, { id }, online: boolean) =>
  client.next('presence', (presence) => presence.peer === id && presence.online === online);

const OUTAGES = {
  killed: [(redis) => redis.kill('SIGKILL'), (_, port) => startRedis(port)],
  frozen: [(redis) => redis.kill('SIGSTOP'), (redis) => redis.kill('SIGCONT')],
};

describe.skipIf(!HAS_REDIS)('with redis-server', { tags: ['long'] }, () => {
  test.for(Object.keys(OUTAGES))('all heals after Redis was %s', async (outage) => {
    const [stop, resume] = OUTAGES[outage];
    const { port, redis, log, one, other, clients } = await spanningRoom();
    const [host, guest, leaver] = clients;
    stop(redis);
    await Promise.all([sees(host, guest, false), sees(guest, host, false)]);
    for (const client of clients) client.inbox.length = 0;

    host.socket.send({ type: 'agenda', agenda: 'sent meanwhile', start: null });
    guest.socket.send({ type: 'claim' });
    guest.socket.send({ type: 'card', card: 'changed meanwhile' });
    leaver.socket.send({ type: 'leave' });
    const newRoom = newSecret();
    const founder = enter(one, newRoom);
    await founder.next('welcome');
    const [early, mistaken] = [newRoom, newSecret()].map((room) => enter(other, room, { founds: false }));
    await Promise.all([once(early.socket, 'connect'), once(mistaken.socket, 'connect')]);

    await resume(redis, port);
    expect((await guest.next('charter')).charter).toMatchObject({ host: host.id, agenda: 'sent meanwhile' });
    await sees(guest, host, true);
    await host.next('presence', ({ card, online }) => online && card === 'changed meanwhile');
    expect((await early.next('welcome')).charter.host).toBe(founder.id);
    await sees(founder, early, true);
    expect((await mistaken.next('refused')).reason).toContain('no room at this link');
    await host.next(
      'welcome',
      ({ roster }) => !roster.some(({ peer, online }) => online && peer === leaver.id),
    );
    expect(log.mock.calls.flat().slice(0, 2)).toEqual([
      expect.stringContaining('Redis is away'),
      'Redis is back.',
    ]);
  });

  test('a founder that was taken for gone on another server keeps its room and its agenda', async () => {
    const { port, redis, room, clients } = await spanningRoom();
    const [host, guest] = clients;
    host.socket.send({ type: 'agenda', agenda: 'own', start: null });
    const { charter } = await guest.next('charter');
    // A third server, which the room is brought back to under an heir while nobody can be asked.
    const third = await serve({ redis: `redis://127.0.0.1:${port}`, limits, log() {} });
    redis.kill('SIGKILL');
    await once(redis, 'exit');
    const usurped = { ...charter, revision: 9, host: guest.id, agenda: 'the heir’s' };
    const witness = enter(third, room, { founds: false, charter: usurped });
    await witness.next('welcome');
    await startRedis(port);
    for (const client of [witness, host, guest]) {
      const healed = await client.next('charter', ({ charter }) => charter.revision > 9);
      expect(healed.charter).toMatchObject({ host: host.id, agenda: 'own' });
    }
  });
});
