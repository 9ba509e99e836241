import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { TOPOLOGY_NAMES } from '#shared/graph/topologies.ts';
import { STALLED_AFTER } from '#shared/mesh/channel.ts';
import { seededRandom } from '#shared/random.ts';
import { isActive, isReady, companyOf, seatIds, turnOf } from '#shared/room/situation.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { distanceFrom, pooledFit } from '#shared/testing/pooled.ts';
import { drawSample, shardsOf } from '#shared/testing/tables.ts';
import { World } from './testing/world.ts';

// Key agreement would take most of the time. This stand-in also gives both partners one key.
vi.mock('@noble/curves/ed25519.js', () => ({
  x25519: {
    keygen() {
      const key = crypto.getRandomValues(new Uint8Array(32));
      return { secretKey: key, publicKey: key };
    },
    getSharedSecret: (own, other) => own.map((byte, i) => byte ^ other[i]),
  },
}));

const SIZES = [14, 30, 9, 22, 17, 12];
const PENALTY = { loss: 'logistic', l1: 0.02, l2: 0.1 };
const sample = drawSample(1, 104, 3);
const shards = shardsOf(sample, SIZES);

const truths = new Map();
function truthFor(sites) {
  const key = String(sites.toSorted());
  const owners = SIZES.flatMap((size, site) => Array(size).fill(shards[site].name));
  const own = (_, row) => sites.includes(owners[row]);
  if (!truths.has(key)) truths.set(key, pooledFit(sample.x.filter(own), sample.y.filter(own), PENALTY));
  return truths.get(key);
}

beforeEach(
  () =>
    void vi.useFakeTimers({
      toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date', 'performance'],
    }),
);
afterEach(() => void vi.useRealTimers());

async function started(size, options = {}, topology = 'ring', random = seededRandom(1)) {
  const world = new World(random);
  const host = world.open(shards[0]);
  await world.pass(1_500);
  for (const shard of shards.slice(1, size)) world.open(shard);
  host.peer.host.propose({
    study: draftStudy({ target: 'y', ...PENALTY, ...options }, shards).study,
    topology,
  });
  await world.pass(1_500);
  for (const tab of world.tabs) tab.peer.accept(size);
  await world.pass(1_000);
  host.peer.host.start();
  return world;
}

/** What people at the screens would do: consent, admit who is ready, and go on without who has gone for good. */
function attend(world, gone) {
  for (const { peer, view, status, isAwake } of world.tabs) {
    if (!isAwake || !isActive(view.plan.run)) continue;
    if (!isReady(view, view.self)) peer.accept(companyOf(view, view.self));
    if (view.host !== view.self || !view.connected) continue;
    peer.host.goOnWithout(status.awaited.filter((id) => gone.has(id)));
    for (const [id, { online }] of view.members)
      if (online && !gone.has(id) && isReady(view, id)) peer.host.admit(id);
  }
}

function expectRight(model, context = '') {
  expect(model.converged, context).toBe(true);
  expect(distanceFrom(truthFor(model.sites), model), context).toBeLessThan(1e-6);
}

async function playSchedule(seed, method, tally) {
  const random = seededRandom(seed);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const size = pick([2, 3, 3, 4, 4, 5]);
  const options = {
    method,
    dropSilentPeers: random() < 0.25,
    ...(method === 'p2d2-plain' && { tolerance: 3e-7 }),
  };
  const world = await started(size, options, pick(TOPOLOGY_NAMES), random);
  const gone = new Set();
  const log = [];
  const faults = {
    stall: (tab) => tab.freeze(pick([500, 4_000, 9_000, 25_000])),
    'link loss': (tab) => pick(tab.wires)?.cut(pick([50, 16_000])),
    outage: () => (world.wiresStallUntil = Date.now() + pick([4_000, 12_000, 25_000])),
    reload: (tab) => tab.reload(random() < 0.5),
    leave(tab) {
      if (world.tabs.length - gone.size <= 2) return;
      gone.add(tab.view.self);
      tab.close(random() < 0.5);
    },
    join: () => world.tabs.length < shards.length && world.open(shards[world.tabs.length]),
    ...(method === 'p2d2' && {
      hurry: () => world.tabs.forEach(({ peer, isAwake }) => isAwake && peer.host.hurry()),
    }),
    restart: () => world.stopServer(pick([100, 3_000])),
    wall: (tab) => world.walls.add(String([tab.shard.name, pick(world.tabs).shard.name].sort())),
  };

  for (let left = pick([1, 1, 2, 3, 4]); left > 0; left--) {
    await world.pass(random() ** 2 * 900);
    const [name, tab] = [pick(Object.keys(faults)), pick(world.tabs.filter(({ isOpen }) => isOpen))];
    if (!tab) continue;
    const phase =
      tab.view.plan.run?.state === 'running' ? (tab.view.progress?.phase ?? 'connecting') : 'between';
    tally.add(`${name} while ${phase}`);
    log.push(`${name} at ${tab.shard.name} while ${phase}`);
    faults[name](tab);
    attend(world, gone);
  }

  const context = () =>
    `seed ${seed}: ${log}\n${world.tabs.map((tab) => `${tab.isOpen} ${tab.status.text}`).join('\n')}`;
  const isSettled = ({ view, isAwake }) =>
    gone.has(view.self) ||
    view.connection.is === 'refused' ||
    (isAwake && view.connected && (!isActive(view.plan.run) || turnOf(view, view.self)?.state === 'done'));
  for (let seconds = 0; seconds < 2 || !world.tabs.every(isSettled); seconds++) {
    if (seconds > 200) throw new Error(`It hangs. ${context()}`);
    await world.pass(1_000);
    attend(world, gone);
  }

  for (const tab of world.tabs) {
    for (const model of tab.models) expectRight(model, context());
    const { run } = tab.view.plan;
    if (gone.has(tab.view.self) || !seatIds(run).includes(tab.view.self)) continue;
    if (run.state === 'failed' && world.walls.size > 0)
      expect(run.reason, context()).toMatch(/site \d and site \d.*TURN/);
    else expect(tab.models.at(-1)?.sites, context()).toEqual(run.seats.map(({ name }) => name));
    tally.add(run.state);
  }
  vi.clearAllTimers();
}

// Rounds cost far more to simulate than Newton steps do.
test.each([
  ['p2d2', 0, 100],
  ['p2d2', 100, 200],
  ['newton', 200, 550],
  ['newton', 550, 900],
  ['p2d2-plain', 900, 1_000],
])(
  'schedules of faults under %s, seeds %i to %i: never a wrong model, never a hang',
  async (method, first, end) => {
    const tally = new Set();
    for (let seed = first; seed < end; seed++) await playSchedule(seed, method, tally);
    for (const fault of ['stall', 'link loss', 'outage', 'reload', 'leave', 'join', 'restart']) {
      expect([...tally]).toEqual(
        expect.arrayContaining([`${fault} while connecting`, `${fault} while solving`]),
      );
    }
  },
);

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
    expect(tab.status.text).toBe(
      'Waiting for the links of site 1, site 2 and site 3, which have gone quiet.',
    );
  await world.pass(6_000);
  for (const { view, status } of world.tabs)
    expect([view.plan.epoch, status.text]).toEqual([1, 'Running rounds…']);
});

test('a link that stays quiet is rebuilt, though the browser never closes it', async () => {
  const world = await started(3, ENDLESS);
  await world.pass(2_000);
  world.tabs[1].wires[0].cut(1e6);
  await world.pass(STALLED_AFTER + 4_000);
  for (const { view, status } of world.tabs)
    expect([view.plan.epoch, status.text]).toEqual([2, 'Running rounds…']);
});

test('without the server, silence, pause and stop still reach every peer', async () => {
  const world = await started(5, ENDLESS, 'line');
  await world.pass(2_000);
  world.stopServer(Infinity);
  world.tabs[4].freeze(6_000);
  await world.pass(5_000);
  expect(world.tabs[0].status.text).toMatch(/^Waiting for site 5,/);
  world.tabs[0].peer.pace(Infinity);
  await world.pass(4_000);
  expect(world.tabs[4].status.text).toBe('Paused by site 1.');
  world.tabs[0].peer.host.stop();
  await world.pass(4_000);
  expect(world.tabs[4].status.text).toBe('The host stopped the run.');
});

test('a paused run sends no frame for a minute, and nobody is given up', async () => {
  const world = await started(3, { dropSilentPeers: true });
  world.tabs[0].peer.pace(Infinity);
  await world.pass(60_000);
  world.tabs[0].peer.pace(0);
  await world.pass(5_000);
  expect(world.tabs[1].models.map(({ sites }) => sites.length)).toEqual([3]);
});

test('the host’s wish for Newton steps outlasts a pause and an epoch, but not the run', async () => {
  const world = await started(3);
  const [host, guest, third] = world.tabs;
  await world.pass(1_200);
  for (const { view } of world.tabs) expect(view.progress.phase).toBe('solving');
  guest.peer.pace(Infinity);
  host.peer.host.hurry();
  third.reload(true);
  await world.pass(10_000);
  expect([host.view.plan.epoch > 1, host.status.text]).toEqual([true, 'Paused by site 2.']);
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
  for (const tab of world.tabs.slice(0, 2)) tab.peer.accept(2);
  await world.pass(5_000);
  expect(world.tabs[1].models[0].sites).toEqual(['site 1', 'site 2']);
  expectRight(world.tabs[1].models[0]);
});

test('under differential privacy a new epoch spends nothing without new consent', async () => {
  const features = ['x1', 'x2', 'x3'];
  const world = await started(3, { privacy: { epsilon: 5 }, features, ranges: { '*': [-50, 50] } });
  await world.pass(1_500);
  world.tabs[1].wires[0].cut(50);
  await world.pass(30_000);
  expect(world.tabs.map(({ spends }) => spends)).toEqual([1, 1, 1]);
  for (const tab of world.tabs) tab.peer.accept(3);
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
  await two.pass(30_000);
  expect(two.tabs[1].status.text).toMatch(/no network route between site 1 and site 2.*TURN/);
});

test('a peer refuses weights that do not follow from the plan', async () => {
  const world = await started(3);
  world.forge = (message) => {
    if (message.charter?.assignment) message.charter.assignment.weights[1][0] = 0.9;
    return message;
  };
  await world.pass(3_000);
  for (const tab of world.tabs) expect(tab.status.text).toMatch(/neighbours or weights that do not follow/);
  expect(world.tabs[1].peer.traffic.list().map(({ kind }) => kind)).not.toContain('offer');
});

const spoilRounds = (packet) => (packet[2] === 0 ? packet.slice().fill(255, 17) : packet);

test.each([
  ['an unknown tag', () => Uint8Array.of(99, 1)],
  ['a short chunk', () => Uint8Array.of(1, 1)],
  ['a cut frame', (packet) => packet.subarray(0, 9)],
  ['a frame of another version', (packet) => packet.with(1, 7)],
  ['a number that is not finite', spoilRounds, { roundMasks: false }],
])('%s ends the run and names its sender', async (_, garble, options = {}) => {
  const world = await started(3, options);
  world.garble = (packet, from) => (from === world.tabs[1] && packet[0] === 0 ? garble(packet) : packet);
  await world.pass(5_000);
  for (const tab of world.tabs) expect(tab.status.text).toMatch(/The run failed.*site 2 sent/);
});

test('a damaged masked round ends the run, though the masks hide whose it was', async () => {
  const world = await started(3);
  world.garble = (packet, from) => (from === world.tabs[1] && packet[0] === 0 ? spoilRounds(packet) : packet);
  await world.pass(5_000);
  for (const tab of world.tabs) expect(tab.status.text).toMatch(/The run failed.*damaged share/);
});

test('the founder of a room gets it back from whoever took over', async () => {
  const world = await started(3);
  await world.pass(5_000);
  const [founder, guest] = world.tabs;
  founder.freeze(40_000);
  await world.pass(35_000);
  expect(guest.view.host).not.toBe(founder.view.self);
  await world.pass(10_000);
  expect(guest.view.host).toBe(founder.view.self);
});
