// One seed's schedule of faults, played on a room until it has settled.
import assert from 'node:assert/strict';
import { draftPlan } from '#shared/analyses/plan-file.ts';
import { planOf } from '#shared/plan/plan.ts';
import { TOPOLOGY_NAMES } from '#shared/graph/topologies.ts';
import { seededRandom } from '#shared/random.ts';
import { partnersOf } from '#shared/room/partners.ts';
import { awaitedIds, isActive, isCoordinator, isReady, seatIds, turnOf } from '#shared/room/situation.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { distanceFrom, pooledFit } from '#shared/testing/pooled.ts';
import { drawSample, shardsOf } from '#shared/testing/tables.ts';
import { useVirtualTime } from './clock.ts';
import { World } from './world.ts';

const SIZES = [14, 30, 9, 22, 17, 12];
const PENALTY = { loss: 'logistic', l1: 0.02, l2: 0.1 };
/** By seed. Rounds cost far more to simulate than Newton steps do. */
const METHODS = ['p2d2-plain', ...Array(4).fill('p2d2'), ...Array(15).fill('newton')];
const sample = drawSample(1, 104, 3);
const shards = shardsOf(sample, SIZES);

const owners = SIZES.flatMap((size, site) => Array(size).fill(shards[site].name));
const heldBy = (sites, rows) => rows.filter((_, row) => sites.includes(owners[row]));

/** The regressions of a plan, with what gives each its pooled fit. The first is also the study. */
const REGRESSIONS = {
  model: {},
  ridge: { penalty: { l1: 0, l2: 0.3 }, method: 'newton' },
  narrow: { where: 'x1 > -0.5', keeps: ([x1]) => x1 > -0.5 },
};
/** Coprime to the number of methods, so that each of them meets plans. */
const PLAN_EVERY = 3;
/** By seed, and coprime to both. */
const STARTS = ['host', 'host', 'host', 'host', 'coordinator', 'by itself', 'by itself'];

const truths = new Map();
function truthFor(sites, name) {
  const key = `${name} ${sites.toSorted()}`;
  const { penalty, keeps = () => true } = REGRESSIONS[name];
  const kept = (rows) => rows.filter((_, row) => sites.includes(owners[row]) && keeps(sample.x[row]));
  if (!truths.has(key))
    truths.set(key, pooledFit(kept(sample.x), kept(sample.y), { ...PENALTY, ...penalty }));
  return truths.get(key);
}

function planWith({ isPlan, ...options }) {
  const study = { target: 'y', ...PENALTY, ...options };
  if (!isPlan) return planOf(draftStudy(study, shards).study);
  const { dropSilentPeers, ...common } = study;
  const regressions = Object.entries(REGRESSIONS).map(
    ([name, { penalty, where, method = common.method }]) => ({ name, where, ...common, ...penalty, method }),
  );
  return draftPlan(
    { dropSilentPeers, analyses: [...regressions, { name: 'table1', kind: 'describe' }] },
    shards,
  ).plan;
}

/** @param size with the host, which holds no seat if it `coordinates` */
export async function agreed(
  size,
  { coordinates = false, ...options } = {},
  topology = 'ring',
  random = seededRandom(1),
) {
  const world = new World(random);
  const host = world.open(shards[0]);
  await world.pass(1_500);
  for (let site = 1; site < size; site++) world.open(shards[site % shards.length]);
  host.peer.host.coordinate(coordinates);
  host.peer.host.propose({ plan: planWith(options), topology });
  await world.pass(1_500);
  for (const tab of world.tabs.slice(Number(coordinates))) tab.agree();
  await world.pass(1_000);
  return world;
}

export async function started(...room: Parameters<typeof agreed>) {
  const world = await agreed(...room);
  world.tabs[0].peer.host.start();
  return world;
}

/** The coordinator lists its sites and closes its tab while one of them is away. Both come back, the site first. */
export async function leftToStart(size, options = {}, ...rest) {
  const world = await agreed(size, { ...options, coordinates: true }, ...rest);
  const [host, late] = world.tabs;
  const siteReturns = late.leave();
  await world.pass(1_000);
  host.peer.host.startWhenReady(world.tabs.slice(1).map(({ view }) => view.self));
  await world.pass(1_000);
  const hostReturns = host.leave();
  await world.pass(6_000);
  siteReturns();
  return { world, hostReturns };
}

/** What people at the screens would do: consent, admit who is ready, and go on without who has gone for good. */
function attend(world, gone) {
  for (const { peer, view, status, isAwake } of world.tabs) {
    if (!isAwake || !(isActive(view.agenda.run) || awaitedIds(view))) continue;
    if (!isReady(view, view.self) && !isCoordinator(view, view.self)) peer.accept(partnersOf(view));
    if (view.steerer !== view.self || !view.connected) continue;
    peer.host.goOnWithout(status.awaited.filter((id) => gone.has(id)));
    for (const [id, { online }] of view.members)
      if (online && !gone.has(id) && isReady(view, id)) peer.host.admit(id);
  }
}

export function expectRight(model, context = () => '', name = 'model') {
  const distance = distanceFrom(truthFor(model.sites, name), model);
  if (!model.converged || !(distance < 1e-6)) assert.fail(`A model is off by ${distance}. ${context()}`);
}

function expectRightRecord({ results, sites }, context) {
  const { table1, ...models } = results;
  if (table1) assert.equal(table1.rows.used, heldBy(sites, sample.y).length, context());
  for (const [name, model] of Object.entries(models)) {
    const { keeps = () => true } = REGRESSIONS[name];
    const classes = new Set(sample.y.filter((_, row) => sites.includes(owners[row]) && keeps(sample.x[row])));
    if (classes.size === 1) assert.match(model.error, /has one value/, context());
    else if (model.error) assert.fail(`"${name}" failed: ${model.error} ${context()}`);
    else expectRight(model, context, name);
  }
}

async function playSchedule(seed, method, tally, isOneSitting) {
  const random = seededRandom(seed);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const start = isOneSitting ? 'host' : STARTS[seed % STARTS.length];
  const coordinates = start !== 'host';
  const size = pick([2, 3, 3, 4, 4, 5]) + Number(coordinates);
  const options = {
    method,
    isPlan: seed % PLAN_EVERY === 0,
    coordinates,
    dropSilentPeers: random() < 0.25,
    ...(method === 'p2d2-plain' && { tolerance: 3e-7 }),
  };
  const room = [size, options, pick(TOPOLOGY_NAMES), random] as const;
  const { world, hostReturns } =
    start === 'by itself' ? await leftToStart(...room) : { world: await started(...room) };
  if (hostReturns) setTimeout(hostReturns, pick([600, 1_500, 5_000, 20_000]));
  const [founder] = world.tabs;
  tally.add(`started by ${start.replace('by ', '')}`);
  const gone = new Set();
  const log = [];
  const faults = {
    stall: (tab) => tab.freeze(pick([500, 4_000, 9_000, 25_000])),
    'link loss': (tab) => pick(tab.wires)?.cut(pick([50, 16_000])),
    outage: () => (world.wiresStallUntil = Date.now() + pick([4_000, 12_000, 25_000])),
    reload: (tab) => tab.reload(random() < 0.5),
    leave(tab) {
      // Nothing begins without a site that is on the list.
      if (world.tabs.length - gone.size <= 2 + Number(coordinates) || !tab.view.agenda.run) return;
      gone.add(tab.view.self);
      tab.close(random() < 0.5);
    },
    join: () => world.tabs.length < shards.length && world.open(shards[world.tabs.length]),
    ...(method === 'p2d2' && {
      hurry: () => world.tabs.forEach(({ peer, isAwake }) => isAwake && peer.host.hurry()),
    }),
    rerun: () =>
      world.tabs.forEach(
        ({ peer, view, isAwake }) =>
          isAwake && view.connected && view.agenda.run?.state === 'finished' && peer.host.start(),
      ),
    restart: () => world.stopServer(pick([100, 3_000])),
    ...(!isOneSitting && {
      blackout() {
        for (const tab of world.tabs) if (tab.isOpen) setTimeout(tab.leave(), pick([500, 3_000, 40_000]));
        world.stopServer(100);
      },
      'hand over'(tab) {
        if (!coordinates && founder.isAwake && tab !== founder) founder.peer.host.handOver(tab.view.self);
      },
    }),
    wall: (tab) => world.walls.add(String([tab.shard.name, pick(world.tabs).shard.name].sort())),
  };

  for (let left = pick([1, 1, 2, 3, 4]); left > 0; left--) {
    await world.pass(random() ** 2 * 900);
    const [name, tab] = [pick(Object.keys(faults)), pick(world.tabs.filter(({ isOpen }) => isOpen))];
    if (!tab) continue;
    const phase =
      tab.view.agenda.run?.state === 'running' ? (tab.view.progress?.phase ?? 'connecting') : 'between';
    tally.add(`${name} while ${phase}`);
    log.push(`${name} at ${tab.shard.name} while ${phase}`);
    faults[name](tab);
    attend(world, gone);
  }

  const context = () =>
    `seed ${seed}: ${log}\n${world.tabs.map((tab) => `${tab.isOpen} ${tab.status.text}`).join('\n')}`;
  const isSettled = ({ view, isAwake, isOpen }) =>
    gone.has(view.self) ||
    (isOpen && view.connection.is === 'refused') ||
    (isAwake && view.connected && isOver(view));
  const isOver = (view) => {
    const { run } = view.agenda;
    const isHeld = world.tabs.some((tab) => !gone.has(tab.view.self) && seatIds(run).includes(tab.view.self));
    if (isCoordinator(view, view.self) && run?.state === 'finished' && isHeld) return view.hasRecord;
    if (isCoordinator(view, view.self) && isActive(run) && view.hasRecord) return true;
    // A room that comes back from a copy before the start rightly waits for a listed site, even one that has gone.
    if (awaitedIds(view)?.some((id) => gone.has(id))) return true;
    return !awaitedIds(view) && (!isActive(run) || turnOf(view, view.self)?.state === 'done');
  };
  for (let seconds = 0; seconds < 2 || !world.tabs.every(isSettled); seconds++) {
    if (seconds > 200) throw new Error(`It hangs. ${context()}`);
    await world.pass(1_000);
    attend(world, gone);
  }

  for (const tab of world.tabs) {
    for (const record of tab.records) expectRightRecord(record, context);
    const { run } = tab.view.agenda;
    if (gone.has(tab.view.self)) continue;
    assert.deepEqual(
      tab.view.refusals.filter((words) => !words.includes('older')),
      [],
      context(),
    );
    const isFetching =
      isCoordinator(tab.view, tab.view.self) && tab.view.hasRecord && run?.state === 'finished';
    if (!isFetching && !seatIds(run).includes(tab.view.self)) continue;
    const sites = run.seats.map(({ name }) => name);
    if (!options.isPlan && new Set(heldBy(sites, sample.y)).size === 1)
      assert.match(tab.status.text, /has one value/, context());
    else if (run.state === 'failed' && world.walls.size > 0)
      assert.match(run.reason, /site \d and site \d.*TURN/, context());
    else assert.deepEqual(tab.records.at(-1)?.sites, sites, context());
    tally.add(run.state);
  }
}

/**
 * Throws if the seed's schedule ends in a wrong model, a needless failure or a hang. Notes in `tally` what it met.
 * @param isOneSitting with a seated host that keeps its role, and never every tab closed
 */
export async function playSeed(seed: number, tally = new Set<string>(), isOneSitting = false): Promise<void> {
  const restore = useVirtualTime();
  await playSchedule(seed, METHODS[seed % METHODS.length], tally, isOneSitting).finally(restore);
}
