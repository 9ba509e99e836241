import { beforeEach, expect, test } from 'vitest';
import { naming } from '#shared/testing/naming.ts';
import { useVirtualTime } from './testing/clock.ts';
import { agreed, expectRight, started } from './testing/schedule.ts';

beforeEach(useVirtualTime);

test('a site does not run against a namesake of the partner that it agreed to, even after a reload', async () => {
  const world = await agreed(3, { method: 'newton' });
  const [host, site, partner] = world.tabs;
  host.peer.host.remove(partner.view.self);
  await world.pass(1_000);
  const double = world.open(partner.shard);
  site.reload(true);
  await world.pass(2_000);
  for (const tab of [host, double]) tab.agree();
  await world.pass(1_000);
  expect(site.status.text).toMatch(naming('site 3', 'key'));

  // A host need not heed the site's card.
  const { membership } = host.peer;
  const { card } = membership.members.get(site.view.self);
  card.consent.hasLapsed = false;
  host.peer.host.start();
  await world.pass(20_000);
  expect(host.view.agenda.run.seats).toHaveLength(3);
  expect([site.wires, site.models, host.models]).toEqual([[], [], []]);

  site.agree();
  await world.pass(20_000);
  expectRight(site.models[0]);
});

test('consent outlasts a partner’s reload', async () => {
  const world = await agreed(3, { method: 'newton' });
  world.tabs[2].reload(true);
  await world.pass(3_000);
  expect(world.tabs[0].status.text).toMatch(/Start\.$/);
});

test('at no moment is the host offered to go on without more than the peer that withdrew', async () => {
  const world = await started(4);
  const [host, , quitter] = world.tabs;
  await world.pass(1_000);
  quitter.peer.withdraw();
  const offered = new Set();
  for (let step = 0; step < 300; step++) {
    await world.pass(10);
    for (const id of host.status.awaited) offered.add(id);
  }
  expect([...offered]).toEqual([quitter.view.self]);
  expect(host.status.text).toContain('site 3 has withdrawn.');
});

test('the host is told that a late peer waits', async () => {
  const world = await started(3);
  const [host] = world.tabs;
  host.peer.pace(Infinity);
  const late = world.open(host.shard);
  late.peer.rename('Latecomer');
  await world.pass(2_000);
  expect(host.status.text).not.toContain('Latecomer');
  late.agree();
  await world.pass(1_000);
  expect(host.status.text).toContain('Latecomer waits to be admitted.');
});

test('a result is not called that of pooled rows where one site is left, nor current once its rows change', async () => {
  const world = await started(2, { method: 'newton' });
  const [host, guest] = world.tabs;
  host.peer.host.goOnWithout([guest.view.self]);
  await world.pass(10_000);
  expect(host.status).toMatchObject({
    tone: 'waiting',
    text: expect.stringMatching(naming('Converged', 'alone')),
  });
  host.peer.dropRows();
  expect(host.status.text).toMatch(/^(?!Converged).*last change/);
});

test('a failure gives way to what comes next once its site has changed its file', async () => {
  const world = await agreed(3, { method: 'newton' });
  const [host, site] = world.tabs;
  const { plan } = site.view.agenda;
  site.peer.hold({ plan, fault: 'A cell is not a number.', share: null });
  host.peer.host.start();
  await world.pass(5_000);
  for (const { status } of world.tabs) expect(status.text).toMatch(/^The run failed/);
  site.peer.dropRows();
  site.peer.hold({ plan, fault: null, share: null });
  site.agree();
  await world.pass(1_000);
  expect(host.status.text).toMatch(naming('Start', 'changed'));
  expect(world.tabs.map(({ status }) => status.tone)).toEqual(['idle', 'idle', 'idle']);
});
