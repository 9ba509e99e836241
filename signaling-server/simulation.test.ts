import { beforeEach, expect, test } from 'vitest';
import { TIMEOUTS } from '#shared/mesh/timeouts.ts';
import { TRAILER_BYTES } from '#shared/mesh/packets.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import { nameOf, pausingIds, roomFingerprint, yieldingIds } from '#shared/room/situation.ts';
import { naming } from '#shared/testing/naming.ts';
import { useVirtualTime } from './testing/clock.ts';
import { expectRight, playSeed, started } from './testing/schedule.ts';

beforeEach(useVirtualTime);

test('schedules of faults end in no wrong model and no hang', { tags: ['long'] }, async () => {
  const tally = new Set();
  const unmet = () =>
    ['stall', 'link loss', 'outage', 'reload', 'leave', 'join', 'restart', 'blackout', 'hand over']
      .flatMap((fault) => [`${fault} while connecting`, `${fault} while solving`])
      .concat('started by coordinator', 'started by itself')
      .filter((meeting) => !tally.has(meeting));
  // Any change in the traffic shifts the draws, and with them the first seed to meet a rare case.
  for (let seed = 0; seed < (unmet().length > 0 ? 600 : 200); seed++) await playSeed(seed, tally);
  expect(unmet()).toEqual([]);
});

test.each([
  [5775, 'a site with one class is left alone'],
  [19384, 'an outage meets a link that is being made again'],
  [20899, 'a link is lost twice while it opens'],
  [21228, 'the only link is lost while it opens'],
  [23815, 'a tab stalls while its only link opens'],
])('seed %i, in which %s', (seed) => playSeed(seed, undefined, true));

test('a stand-in gives the steering back to a host that the restarted server does not know as one', () =>
  playSeed(18870));

const ENDLESS = { method: 'p2d2-plain', mu: 1e-3 };

test.each(['freeze', 'close'])(
  'a peer that falls silent by a %s is named everywhere within 5 seconds',
  async (how) => {
    const world = await started(6, ENDLESS, 'line');
    await world.pass(2_000);
    world.tabs[4][how](how === 'freeze' ? 10_000 : false);
    await world.pass(5_000);
    for (const tab of world.tabs.filter(({ isAwake }) => isAwake))
      expect(tab.status.text).toMatch(/^Waiting for site 5,/);
  },
);

test.each([
  ['connecting', 0],
  ['running', 2_000],
])('links that are quiet for some seconds while %s are named, and cost no epoch', async (_, after) => {
  const world = await started(3, ENDLESS, 'line');
  if (after > 0) await world.pass(after);
  world.wiresStallUntil = Date.now() + 8_000;
  await world.pass(5_000);
  for (const tab of world.tabs)
    expect(tab.status).toEqual({
      tone: 'waiting',
      awaited: [],
      text: expect.stringMatching(naming('links', 'site 1', 'site 2', 'site 3')),
    });
  await world.pass(6_000);
  for (const { view, status } of world.tabs)
    expect([view.agenda.epoch, status.text]).toEqual([1, 'Running rounds…']);
});

test('a link that stays quiet is rebuilt, though the browser never closes it', async () => {
  const world = await started(3, ENDLESS);
  await world.pass(2_000);
  world.tabs[1].wires[0].cut(1e6);
  await world.pass(TIMEOUTS.stalled + 4_000);
  for (const { view, status } of world.tabs)
    expect([view.agenda.epoch, status.text]).toEqual([2, 'Running rounds…']);
});

test('a second run dials nobody, and a reload only the links of that peer', async () => {
  const world = await started(4, { method: 'newton' });
  await world.pass(10_000);
  const dialled = [world.dialled];
  for (const prepare of [() => {}, () => world.tabs[1].reload(false), () => world.tabs[3].reload(true)]) {
    prepare();
    await world.pass(2_000);
    world.tabs[0].peer.host.start();
    await world.pass(10_000);
    dialled.push(world.dialled);
  }
  expect([dialled, world.tabs[0].view.agenda.epoch]).toEqual([[8, 8, 12, 16], 4]);
  for (const { models } of world.tabs) {
    expect(models).toHaveLength(4);
    for (const model of models) expectRight(model);
  }
});

test('a peer that is removed after a run keeps no link', async () => {
  const world = await started(3, { method: 'newton' });
  await world.pass(10_000);
  world.tabs[2].freeze(10_000);
  world.tabs[0].peer.host.remove(world.tabs[2].view.self);
  await world.pass(2_000);
  expect(world.tabs.map(({ wires }) => wires.length)).toEqual([1, 1, 0]);
});

test(
  'a large room that is slow to make its links names nobody, and loses no epoch',
  { tags: ['long'] },
  async () => {
    const world = await started(18, ENDLESS);
    world.wiresStallUntil = Date.now() + 7_000;
    for (let second = 0; second < 9; second++) {
      await world.pass(1_000);
      for (const { status } of world.tabs) expect(status.text).not.toMatch(/Waiting/);
    }
    expect([world.tabs[0].view.agenda.epoch, world.tabs[0].view.progress.round > 0]).toEqual([1, true]);
  },
);

test('without the server, silence, pause and stop still reach every peer', async () => {
  const world = await started(5, ENDLESS, 'line');
  await world.pass(2_000);
  world.stopServer(Infinity);
  world.tabs[4].freeze(6_000);
  await world.pass(5_000);
  expect(world.tabs[0].status.text).toMatch(/^Waiting for site 5,/);
  world.tabs[0].peer.pace(Infinity);
  await world.pass(4_000);
  expect(world.tabs[4].status.text).toMatch(naming('Paused', 'site 1'));
  world.tabs[0].peer.host.stop();
  await world.pass(4_000);
  expect(world.tabs[4].status.text).toMatch(/stopped/);
});

test('a paused run sends no frame for a minute, and nobody is given up', async () => {
  const world = await started(3, { dropSilentPeers: true });
  world.tabs[0].peer.pace(Infinity);
  await world.pass(60_000);
  world.tabs[0].peer.pace(0);
  await world.pass(5_000);
  expect(world.tabs[1].models.map(({ sites }) => sites.length)).toEqual([3]);
});

test('the host can end a pause only where the rows are public, and only the pause that it saw', async () => {
  const world = await started(3, ENDLESS);
  const [host, student, site] = world.tabs;
  await world.pass(2_000);
  student.peer.hold({ plan: student.view.agenda.plan, fault: null, share: 1, isPublic: true });
  for (const { peer } of [student, site]) peer.pace(Infinity);
  await world.pass(2_000);
  expect(yieldingIds(host.view)).toEqual([student.view.self]);
  host.peer.host.resume();
  await world.pass(2_000);
  expect(pausingIds(host.view).map((id) => nameOf(host.view, id))).toEqual(['site 3']);
  expect(host.status.text).toMatch(naming('Paused', 'site 3'));
  site.peer.pace(0);
  student.peer.pace(Infinity);
  await world.pass(2_000);
  expect(pausingIds(host.view).map((id) => nameOf(host.view, id))).toEqual(['site 2']);
  expect(host.status.text).toMatch(naming('Paused', 'site 2'));
  host.peer.host.resume();
  await world.pass(2_000);
  expect(host.status.text).toBe('Running rounds…');
});

test('the host’s wish for Newton steps outlasts a pause and an epoch, but not the run', async () => {
  const world = await started(3);
  const [host, guest, third] = world.tabs;
  const isSolving = () => world.tabs.every(({ view }) => view.progress?.phase === 'solving');
  for (let ms = 0; ms < 2_000 && !isSolving(); ms += 10) await world.pass(10);
  expect(isSolving()).toBe(true);
  guest.peer.pace(Infinity);
  host.peer.host.hurry();
  third.reload(true);
  await world.pass(10_000);
  expect([host.view.agenda.epoch > 1, host.status.text]).toEqual([true, 'Paused by site 2.']);
  guest.peer.pace(0);
  await world.pass(10_000);
  host.peer.host.start();
  await world.pass(20_000);
  for (const { models } of world.tabs) {
    expect(models.map(({ handover }) => handover)).toEqual(['asked', undefined]);
    for (const model of models) expectRight(model);
  }
});

test('the study can drop a silent peer unasked, but two who remain must consent again', async () => {
  const world = await started(3, { dropSilentPeers: true });
  world.tabs[2].close();
  await world.pass(30_000);
  expect(world.tabs[1].status.text).toMatch(/needs your consent again/);
  expect(world.tabs[1].models).toEqual([]);
  for (const tab of world.tabs.slice(0, 2)) tab.agree();
  await world.pass(5_000);
  expect(world.tabs[1].models[0].sites).toEqual(['site 1', 'site 2']);
  expectRight(world.tabs[1].models[0]);
});

test('consent lapses when fewer colluders would do, unless the study said how far it may shrink', async () => {
  const withoutLast = async (options) => {
    const world = await started(5, { method: 'newton', ...options });
    world.tabs.pop().close();
    return world;
  };
  const [plain, dropping] = [await withoutLast({}), await withoutLast({ dropSilentPeers: true })];
  await plain.pass(30_000);
  plain.tabs[0].peer.host.goOnWithout(plain.tabs[0].status.awaited);
  await plain.pass(5_000);
  for (const { status, models } of plain.tabs)
    expect([status.text, models]).toEqual([expect.stringMatching(/fewer peers than you agreed/), []]);
  for (const tab of plain.tabs) tab.agree();
  await plain.pass(20_000);
  for (const { models } of [...plain.tabs, ...dropping.tabs]) {
    expect(models[0].sites).toHaveLength(4);
    expectRight(models[0]);
  }
});

test('the server gets the links that the seed draws, and not the seed', async () => {
  const seed = 918_273_645;
  const world = await started(6, { method: 'newton', seed }, 'random');
  const heard = [];
  world.overhear = (message) => heard.push(message);
  await world.pass(10_000);
  expect(heard.some(({ start }) => start)).toBe(true);
  expect(JSON.stringify(heard)).not.toContain(String(seed));
  expect(world.tabs[1].view.assignment.edges).toEqual(buildTopology('random', 6, seed).edges);
  expectRight(world.tabs[1].models[0]);
});

test('the fingerprint outlasts a reload, and shows a server that hides a peer from another', async () => {
  const world = await started(3, { method: 'newton' });
  const prints = () => world.tabs.map(({ view }) => roomFingerprint(view));
  const [first] = prints();
  await world.pass(10_000);
  world.tabs[1].reload(true);
  await world.pass(3_000);
  expect(prints()).toEqual([first, first, first]);

  const { self } = world.tabs[2].view;
  world.forge = (message) =>
    message.peer === self
      ? { ...message, card: null }
      : { ...message, roster: message.roster?.filter(({ peer }) => peer !== self) };
  world.tabs[1].reload(true);
  await world.pass(3_000);
  expect(prints()[1]).not.toBe(prints()[2]);
  expect(world.tabs[1].view.lapse.gone).toMatchObject([{ name: 'site 3' }]);
});

test('under differential privacy a new epoch spends nothing without new consent', async () => {
  const features = ['x1', 'x2', 'x3'];
  const world = await started(3, { privacy: { epsilon: 5 }, features, ranges: { '*': [-50, 50] } });
  await world.pass(500);
  world.tabs[1].wires[0].cut(50);
  await world.pass(30_000);
  expect(world.tabs.map(({ spends }) => spends)).toEqual([1, 1, 1]);
  for (const tab of world.tabs) tab.agree();
  await world.pass(30_000);
  expect(world.tabs.map(({ spends, models }) => [spends, models.length])).toEqual(Array(3).fill([2, 1]));
});

test('a pair with no route is routed round, or named with the advice to use TURN', async () => {
  const three = await started(3);
  three.walls.add('site 1,site 2');
  await three.pass(30_000);
  expect(three.tabs[0].view.assignment.edges).toEqual([
    [0, 2],
    [1, 2],
  ]);
  expectRight(three.tabs[0].models[0]);

  const two = await started(2);
  two.walls.add('site 1,site 2');
  await two.pass(50_000);
  expect(two.tabs[1].status.text).toMatch(naming('route', 'site 1', 'site 2', 'TURN'));
});

test.each([
  ['weights', (assignment) => (assignment.weights[1][0] = 0.9)],
  ['a spectrum', (assignment) => (assignment.spectrum.sigmaMin = 0.1)],
])('a peer refuses %s that the agenda does not imply', async (_, spoil) => {
  const world = await started(3);
  world.forge = (message) => {
    if (message.charter?.assignment) spoil(message.charter.assignment);
    return message;
  };
  await world.pass(3_000);
  for (const tab of world.tabs) expect(tab.status.text).toMatch(/neighbours or weights that do not follow/);
  expect(world.tabs[1].peer.traffic.list().map(({ kind }) => kind)).not.toContain('offer');
});

const spoilRounds = (packet) => (packet[2] === 0 ? packet.slice().fill(255, 17, -TRAILER_BYTES) : packet);

test.each([
  ['an unknown tag', () => Uint8Array.of(99, 1)],
  ['a short chunk', (packet) => packet.with(0, 1)],
  ['a cut frame', (packet) => Uint8Array.of(...packet.subarray(0, 9), ...packet.subarray(-TRAILER_BYTES))],
  ['a frame of another version', (packet) => packet.with(1, 7)],
  ['a number that is not finite', spoilRounds, { roundMasks: false }],
])(
  '%s ends the run and names its sender, but does not spoil the next run',
  async (_, garble, options = {}) => {
    const world = await started(3, options);
    world.garble = (packet, from) => (from === world.tabs[1] && packet[0] === 0 ? garble(packet) : packet);
    await world.pass(5_000);
    for (const tab of world.tabs) expect(tab.status.text).toMatch(/The run failed.*site 2 sent/);
    world.garble = (packet) => packet;
    world.tabs[0].peer.host.start();
    await world.pass(20_000);
    for (const tab of world.tabs) expectRight(tab.models[0]);
  },
);

test('a damaged masked round ends the run, though the masks hide whose it was', async () => {
  const world = await started(3);
  world.garble = (packet, from) => (from === world.tabs[1] && packet[0] === 0 ? spoilRounds(packet) : packet);
  await world.pass(5_000);
  for (const tab of world.tabs) expect(tab.status.text).toMatch(/The run failed.*damaged share/);
});
