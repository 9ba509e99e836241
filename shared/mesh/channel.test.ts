import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MAX_FRAME_BYTES } from '#shared/protocol/frame.ts';
import { Channel, CONNECT_WITHIN, SILENT_AFTER, STALLED_AFTER } from './channel.ts';
import { CHUNK_BYTES, tagged, TAGS } from './packets.ts';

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
  end.channel = new Channel(dial, {}, { ...events, fault: ({ message }) => end.faults.push(message) });
  return end;
}

function openChannel() {
  const end = channelOnBench();
  end.wire.open();
  return end;
}

const frameOf = (length: number) => new Uint8Array(length).map((_, at) => (at * 31 + length) % 251);

test('frames of any size arrive whole and in order, even before anyone listens', () => {
  const nearEdge = fc.tuple(fc.nat(3), fc.integer({ min: -1, max: 1 }));
  const size = nearEdge.map(([chunks, off]) => Math.max(0, chunks * CHUNK_BYTES + off));
  const check = (sizes: number[]) => {
    const [sender, receiver, received] = [openChannel(), openChannel(), []];
    for (const length of sizes) sender.channel.send(frameOf(length));
    expect(Math.max(...sender.queue.map(({ length }) => length))).toBeLessThanOrEqual(2 ** 16);
    for (const packet of sender.queue) receiver.wire.message(packet);
    receiver.channel.listen((frame) => received.push(frame));
    expect(received.map((frame, i) => Buffer.compare(frame, frameOf(sizes[i])))).toEqual(sizes.map(() => 0));
  };
  fc.assert(fc.property(fc.array(size, { maxLength: 4 }), check), { seed: 1, numRuns: 40 });
});

test('a large frame waits for the wire to drain', () => {
  const [sender, receiver, received] = [openChannel(), openChannel(), []];
  receiver.channel.listen((frame) => received.push(frame));
  sender.channel.send(frameOf(5e6));
  while (sender.queue.length > 0) {
    expect(sender.queue.length).toBeLessThanOrEqual(18);
    for (const packet of sender.queue.splice(0)) receiver.wire.message(packet);
    sender.wire.drain();
  }
  expect(Buffer.compare(received[0], frameOf(5e6))).toBe(0);
});

test('a frame without end, a short chunk and a flood before the start are faults', () => {
  const [endless, short, flooded] = [openChannel(), openChannel(), openChannel()];
  const chunk = tagged(TAGS.chunk, new Uint8Array(CHUNK_BYTES));
  for (let sent = 0; sent <= MAX_FRAME_BYTES; sent += CHUNK_BYTES) endless.wire.message(chunk);
  short.wire.message(chunk.subarray(0, 9));
  for (let frame = 0; frame < 5; frame++) flooded.wire.message(tagged(TAGS.last, frameOf(16)));
  expect([endless.faults, short.faults, flooded.faults]).toEqual([
    ['a frame that is too large'],
    ['a chunk of the wrong size'],
    ['frames out of turn'],
  ]);
});

test('arbitrary packets never throw, nor give a round trip that is no time', () => {
  const packet = fc
    .tuple(fc.nat(6), fc.uint8Array({ maxLength: 10 }))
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
  channel.tick(SILENT_AFTER);
  expect(channel.state).toBe('silent');
  channel.tick(STALLED_AFTER - SILENT_AFTER);
  expect(channel.state).toBe('stalled');
  wire.message(tagged(TAGS.ping, new Uint8Array(8)));
  expect(channel.state).toBe('open');

  const [signalled, unsignalled] = [channelOnBench().channel, channelOnBench().channel];
  signalled.signal({});
  for (const each of [signalled, unsignalled]) each.tick(CONNECT_WITHIN);
  expect([signalled.state, unsignalled.state]).toEqual(['unreachable', 'broken']);
});
