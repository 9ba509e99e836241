import { beforeEach, expect, test } from 'vitest';
import { naming } from '#shared/testing/naming.ts';
import { useVirtualTime } from './testing/clock.ts';
import { agreed, expectRight, started } from './testing/schedule.ts';

beforeEach(useVirtualTime);

test('a host that is away keeps its role, and nobody stands in without a run', async () => {
  const world = await agreed(3);
  const [host, guest] = world.tabs;
  host.close();
  await world.pass(120_000);
  for (const tab of world.tabs.slice(1)) tab.agree();
  await world.pass(1_000);
  expect([guest.view.host, guest.view.steerer]).toEqual([host.view.self, host.view.self]);
  expect(guest.status.text).toMatch(naming('host', 'away'));
});

test('a stand-in can change nothing, and gives way when the host is back', async () => {
  const world = await started(3);
  const [host, ...guests] = world.tabs;
  host.peer.pace(Infinity);
  await world.pass(5_000);
  host.freeze(50_000);
  await world.pass(35_000);
  const standIn = guests.find(({ view }) => view.steerer === view.self);
  const other = guests.find((tab) => tab !== standIn);
  const { agenda } = other.view;
  standIn.peer.host.propose({ topology: 'star' });
  standIn.peer.host.start();
  standIn.peer.host.lock(true);
  standIn.peer.host.handOver(standIn.view.self);
  standIn.peer.membership.request({ type: 'remove', peer: other.view.self });
  await world.pass(2_000);
  expect(standIn.view.complaint).toMatch(naming('Only', 'host'));
  expect(other.view).toMatchObject({ host: host.view.self, locked: false, connected: true });
  expect([other.view.agenda.topology, other.view.agenda.run.first]).toEqual(['ring', agenda.run.first]);
  await world.pass(20_000);
  expect(other.view.steerer).toBe(host.view.self);
});

test('the role can be handed on, and does not come back with a reload', async () => {
  const world = await agreed(3, { method: 'newton' });
  const [first, second] = world.tabs;
  first.peer.host.handOver(second.view.self);
  await world.pass(1_000);
  first.reload(true);
  await world.pass(3_000);
  first.peer.host.propose({ topology: 'star' });
  second.peer.host.start();
  await world.pass(10_000);
  expect([first.view.host, first.view.agenda.topology]).toEqual([second.view.self, 'ring']);
  expectRight(first.models[0]);
});

test('the host’s later plan and lock replace the old copy by which a guest restored the room', async () => {
  const world = await agreed(2);
  const [host, guest] = world.tabs;
  const away = async (tab) => {
    await world.pass(1_000);
    return tab.leave();
  };
  const guestReturns = await away(guest);
  host.peer.host.propose({ topology: 'star' });
  host.peer.host.lock(true);
  const hostReturns = await away(host);
  world.stopServer(100);
  await world.pass(1_000);
  guestReturns();
  await world.pass(600_000);
  expect(guest.view.agenda.topology).toBe('ring');
  hostReturns();
  await world.pass(3_000);
  for (const { view } of world.tabs) expect([view.agenda.topology, view.locked]).toEqual(['star', true]);
});
