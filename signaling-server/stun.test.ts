import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { networkInterfaces } from 'node:os';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { newSecret } from '#shared/masking/seal.ts';
import { LIMITS, SourceAllowances } from './limits.ts';
import { bindingAnswer, isBindingRequest } from './stun-message.ts';
import { StunServer } from './stun.ts';
import { enter, serve } from './testing/clients.ts';

const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const requestOf = (id: number) => hex(`0001 0000 2112a442 ${id.toString(16).padStart(24, '0')}`);
const HAS_IPV6 = Object.values(networkInterfaces()).some((all) =>
  all.some(({ address }) => address === '::1'),
);

async function udpAt(address: string, port = 0) {
  const socket = createSocket(address.includes(':') ? 'udp6' : 'udp4');
  onTestFinished(() => void socket.close());
  await once(socket.bind(port, address), 'listening');
  return socket;
}

/** Sends packets in order, and returns the answers up to the one for the last. */
async function answersTo(url: string, packets: Buffer[], address = '127.0.0.1') {
  const [socket, answers] = [await udpAt(address), []];
  socket.on('message', (answer) => answers.push(answer));
  for (const packet of packets) socket.send(packet, Number(new URL(url).port), address);
  while (!answers.at(-1)?.subarray(4, 20).equals(packets.at(-1).subarray(4, 20)))
    await once(socket, 'message');
  return { answers, port: socket.address().port };
}

test('an answer holds the address as in the test vectors of RFC 5769, and no more', () => {
  const id = '2112a442 b7e7a701 bc34d686 fa87dfae';
  const request = hex(`0001 0000 ${id}`);
  expect(bindingAnswer(request, '192.0.2.1', 32853)).toEqual(
    hex(`0101 000c ${id} 0020 0008 0001 a147 e112a643`),
  );
  expect(bindingAnswer(request, '2001:db8:1234:5678:11:2233:4455:6677', 32853)).toEqual(
    hex(`0101 0018 ${id} 0020 0014 0002 a147 0113a9fa a5d3f179 bc25f4b5 bed2b9d9`),
  );
  for (const [short, long] of [
    ['::1', '0:0:0:0:0:0:0:1'],
    ['fe80::%eth0', 'fe80:0:0:0:0:0:0:0'],
    ['64:ff9b::1.2.3.4', '64:ff9b:0:0:0:0:102:304'],
  ])
    expect(bindingAnswer(request, short, 1)).toEqual(bindingAnswer(request, long, 1));
});

test.for(['127.0.0.1', '::1'])(
  '%s is told its address, and malformed packets get nothing',
  async (host, { skip }) => {
    skip(host === '::1' && !HAS_IPV6);
    const id = `2112a442 ${'ab'.repeat(12)}`;
    const malformed = [
      '',
      '00',
      `0001 0000 ${'00'.repeat(16)}`,
      `0101 0000 ${id}`,
      `0003 0000 ${id}`,
      `0001 0004 ${id}`,
      `0001 0000 ${id} 00`,
      `0001 0004 ${id} 8022 0008`,
      `0001 0008 ${id} 0003 0004 00000006`,
    ].map(hex);
    const good = hex(`0001 0008 2112a442 ${'cd'.repeat(12)} 8022 0001 78000000`);
    const { answers, port } = await answersTo(await serve({ host }), [...malformed, good], host);
    expect(answers).toEqual([bindingAnswer(good, host, port)]);
  },
);

test('no attributes make the parser throw', () => {
  const check = (body) => {
    const packet = Buffer.concat([requestOf(1), body]);
    packet.writeUInt16BE(body.length, 2);
    expect(isBindingRequest(packet) && body.length % 4 !== 0).toBe(false);
  };
  const bytes = fc.array(fc.constantFrom(0, 0, 1, 4, 0x80, 0xff), { maxLength: 30 });
  fc.assert(fc.property(bytes.map(Buffer.from), check), { seed: 1, numRuns: 2_000 });
});

test('a source over its rate gets no answer, while another does', async ({ skip }) => {
  skip(process.platform !== 'linux', 'needs a second loopback address');
  const url = await serve({ limits: { stun: { ...LIMITS.stun, each: { burst: 3, perSecond: 0 } } } });
  const [greedy, answers] = [await udpAt('127.0.0.2'), []];
  greedy.on('message', (answer) => answers.push(answer));
  const port = Number(new URL(url).port);
  for (let id = 0; id < 10; id++)
    await new Promise((sent) => greedy.send(requestOf(id), port, '127.0.0.1', sent));
  for (const id of [10, 11]) await answersTo(url, [requestOf(id)]);
  expect(answers).toHaveLength(3);
});

test('many sources share one limit and bounded memory, and a flood leaves no debt', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const allowances = new SourceAllowances(LIMITS.stun);
  const granted = (count, sourceOf) =>
    Array.from({ length: count }, (_, n) => sourceOf(n)).filter((source) => allowances.take(source)).length;
  expect(granted(50_000, String)).toBe(LIMITS.stun.all.burst);
  expect(allowances.size).toBeLessThanOrEqual(LIMITS.stun.sources);
  vi.advanceTimersByTime(1_000);
  expect(granted(50_000, () => 'one')).toBe(LIMITS.stun.each.burst);
  vi.advanceTimersByTime(1_000);
  expect(granted(1_000, () => 'one')).toBe(LIMITS.stun.each.perSecond);
});

test('a client is given the STUN port under the name by which it came', async () => {
  const [bound, log] = [{ address: '192.0.2.1', family: 'IPv4', port: 8080 }, vi.fn()];
  const stun = new StunServer(bound, LIMITS.stun, log);
  // Until the bind has failed, it counts as listening on that address.
  const refreshed = stun.refresh();
  const names = ['example.org', '[2001:db8::1]', 'localhost', '[::1]', 'a b', 'a?transport=tls', 7];
  expect(names.map((name) => stun.urlFor(name))).toEqual([
    'stun:example.org:8080',
    'stun:[2001:db8::1]:8080',
    'stun:192.0.2.1:8080',
    'stun:192.0.2.1:8080',
    undefined,
    undefined,
    undefined,
  ]);
  await refreshed;
  expect(stun.urlFor('example.org')).toBeUndefined();
  stun.close();
});

test.for([{ stun: false }, { stun: ['stun:127.0.0.1:1'] }, { relayOnly: true }])(
  '%j leaves the UDP port free',
  async (options) => {
    const port = Number(new URL(await serve(options)).port);
    expect((await udpAt('127.0.0.1', port)).address().port).toBe(port);
  },
);

test('a UDP port that is taken is a warning, and rooms still open', async () => {
  const [{ port }, log] = [(await udpAt('127.0.0.1')).address(), vi.fn()];
  const url = await serve({ port, log });
  expect(log.mock.calls).toEqual([[expect.stringContaining(`cannot answer STUN on UDP port ${port}`)]]);
  expect((await enter(url, newSecret()).next('welcome')).ice.iceServers).toEqual([]);
});
