import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { MAX_FRAME_BYTES } from '#shared/protocol/frame.ts';
import { seededRandom, shuffled } from '#shared/random.ts';
import { Channel } from './channel.ts';
import { TIMEOUTS } from './timeouts.ts';
import { CHUNK_BYTES, countBytes, numbered, tagged, TAGS } from './packets.ts';
import { WINDOW } from './sequence.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** A channel on a wire that keeps what it is given until the test takes it. */
function channelOnBench() {
  const end = { queue: [], faults: [], wire: undefined, channel: undefined };
  const dial = (_, events) => {
    end.wire = events;
    return {
      get backlog() {
        return end.queue.reduce((sum, packet) => sum + packet.length, 0);
      },
      send: (packet) => end.queue.push(packet),
      signal() {},
      close() {},
      isRelayed: async () => false,
    };
  };
  const events = { signal() {}, gossip() {}, change() {}, sent() {} };
  end.channel = new Channel(
    dial,
    { epoch: 1 },
    { ...events, fault: ({ message }) => end.faults.push(message) },
  );
  return end;
}

function openChannel() {
  const end = channelOnBench();
  end.wire.open();
  return end;
}

const frameOf = (length: number) => new Uint8Array(length).map((_, at) => (at * 31 + length) % 251);

test('frames of any size arrive whole and in order, however packets are shuffled and doubled', () => {
  const nearEdge = fc.tuple(fc.nat(3), fc.integer({ min: -1, max: 1 }));
  const size = nearEdge.map(([chunks, off]) => Math.max(0, chunks * CHUNK_BYTES + off));
  const check = (sizes: number[], seed: number) => {
    const [sender, receiver, received] = [openChannel(), openChannel(), []];
    for (const length of sizes) sender.channel.link.send(frameOf(length));
    expect(Math.max(...sender.queue.map(({ length }) => length))).toBeLessThanOrEqual(2 ** 16);
    for (const packet of shuffled([...sender.queue, ...sender.queue], seededRandom(seed)))
      receiver.wire.message(packet);
    receiver.channel.link.listen((frame) => received.push(frame));
    expect(received.map((frame, i) => Buffer.compare(frame, frameOf(sizes[i])))).toEqual(sizes.map(() => 0));
  };
  fc.assert(fc.property(fc.array(size, { maxLength: 4 }), fc.nat(), check), { seed: 1, numRuns: 40 });
});

test('a large frame waits for the wire to drain', () => {
  const [sender, receiver, received] = [openChannel(), openChannel(), []];
  receiver.channel.link.listen((frame) => received.push(frame));
  sender.channel.link.send(frameOf(5e6));
  while (sender.queue.length > 0) {
    expect(sender.queue.length).toBeLessThanOrEqual(18);
    for (const packet of sender.queue.splice(0)) receiver.wire.message(packet);
    sender.wire.drain();
  }
  expect(Buffer.compare(received[0], frameOf(5e6))).toBe(0);
});

test('a frame without end, a short chunk, a flood before the start and a leap ahead are faults', () => {
  const [endless, short, flooded, leaping] = Array.from({ length: 4 }, openChannel);
  const packet = (tag, bytes, number) => numbered({ tag, body: new Uint8Array(bytes) }, number, 0);
  for (let n = 0; n * CHUNK_BYTES <= MAX_FRAME_BYTES; n++)
    endless.wire.message(packet(TAGS.chunk, CHUNK_BYTES, n));
  short.wire.message(packet(TAGS.chunk, 8, 0));
  for (let n = 0; n < 5; n++) flooded.wire.message(packet(TAGS.last, 16, n));
  leaping.wire.message(packet(TAGS.last, 16, WINDOW));
  expect(leaping.faults).toEqual(['packets far out of order']);
  expect([endless.faults, short.faults, flooded.faults]).toEqual([
    ['a frame that is too large'],
    ['a chunk of the wrong size'],
    ['frames out of turn'],
  ]);
});

test('arbitrary packets never throw, nor give a round trip that is no time', () => {
  const packet = fc
    .tuple(fc.nat(7), fc.uint8Array({ maxLength: 14, max: 2 }))
    .map(([tag, body]) => tagged(tag, body));
  const check = (packets: Uint8Array[]) => {
    const { wire, channel } = openChannel();
    for (const each of [new Uint8Array(), ...packets]) wire.message(each);
    expect(channel.roundTrip ?? 0).toBeGreaterThanOrEqual(0);
  };
  fc.assert(fc.property(fc.array(packet), check), { seed: 2, numRuns: 300 });
});

test('a link is silent until it is heard again, and gives up connecting at its deadline', () => {
  const { channel, wire } = openChannel();
  channel.tick(TIMEOUTS.silent);
  expect(channel.state).toBe('silent');
  channel.tick(TIMEOUTS.stalled - TIMEOUTS.silent);
  expect(channel.state).toBe('stalled');
  wire.message(tagged(TAGS.ping, new Uint8Array(8)));
  expect(channel.state).toBe('open');

  const [signalled, unsignalled] = [channelOnBench().channel, channelOnBench().channel];
  signalled.signal({});
  for (const each of [signalled, unsignalled]) each.tick(TIMEOUTS.connect);
  expect([signalled.state, unsignalled.state]).toEqual(['unreachable', 'broken']);
});

/** Two open ends, the lengths of the frames that the second has got, and a way to carry what waits. */
function pair() {
  const [a, b, got] = [openChannel(), openChannel(), []];
  a.channel.link.listen(() => {});
  b.channel.link.listen(({ length }) => got.push(length));
  const carry = () => {
    let packets = 0;
    for (; a.queue.length + b.queue.length > 0; packets++) {
      if (a.queue.length > 0) b.wire.message(a.queue.shift());
      else a.wire.message(b.queue.shift());
    }
    return packets;
  };
  carry();
  return { a, b, got, carry };
}

test('a lost frame is made good with no timer when another follows, and soon when none does', () => {
  const { a, got, carry } = pair();
  for (const length of [20, 21]) a.channel.link.send(frameOf(length));
  a.queue.shift();
  carry();
  expect(got).toEqual([20, 21]);
  a.channel.link.send(frameOf(22));
  a.queue.shift();
  vi.advanceTimersByTime(100);
  carry();
  expect(got).toEqual([20, 21, 22]);
});

test.each([2, 40, 300, 5_000])('rounds of %i ms on a clean link soon cost no extra packet', (pace) => {
  const { a, b, carry } = pair();
  const counts = Array.from({ length: 30 }, () => {
    a.channel.link.send(frameOf(20));
    const out = carry();
    vi.advanceTimersByTime(pace);
    b.channel.link.send(frameOf(20));
    return out + carry();
  });
  expect(counts.slice(2)).toEqual(Array(28).fill(2));
});

test('an idle link is kept open by one ping a second and its answer, and a busy one needs fewer', () => {
  const { a, b, carry } = pair();
  const packetsInTenSeconds = (isBusy: boolean) => {
    let extra = 0;
    for (let tick = 0; tick < 40; tick++) {
      if (isBusy) for (const end of [a, b]) end.channel.link.send(frameOf(20));
      carry();
      for (const end of [a, b]) {
        end.channel.tick(250);
        extra += carry();
        expect(end.channel.state).toBe('open');
      }
    }
    return extra;
  };
  expect(packetsInTenSeconds(false)).toBeLessThanOrEqual(30);
  expect(packetsInTenSeconds(true)).toBeLessThanOrEqual(8);
});

test('a neighbour that never answers, or keeps asking, gets only a few repeats', () => {
  const { a } = pair();
  a.channel.link.send(frameOf(20));
  let packets = 0;
  for (let step = 0; step < 1_000; step++) {
    packets += a.queue.splice(0).length;
    vi.advanceTimersByTime(10);
    if (step > 500) a.wire.message(tagged(TAGS.missing, countBytes(0)));
  }
  expect(packets).toBe(4);
});

test('a kept channel opens once both ends have entered, and keeps the epochs’ frames apart', () => {
  const { a, b, got, carry } = pair();
  const [old, later] = [a.channel.link, []];
  old.send(frameOf(20));
  b.channel.enter(2);
  carry();
  expect([a.channel.state, b.channel.state]).toEqual(['open', 'connecting']);
  a.channel.enter(2);
  a.channel.enter(3);
  old.send(frameOf(21));
  a.channel.link.send(frameOf(22));
  carry();
  b.channel.enter(3);
  b.channel.link.listen(({ length }) => later.push(length));
  carry();
  expect([got, later, a.channel.state, b.channel.state]).toEqual([[], [22], 'open', 'open']);
});
