import { beforeEach, expect, test } from 'vitest';
import { verdictsOn } from '#shared/plan/signatures.ts';
import { isReady } from '#shared/room/situation.ts';
import { useVirtualTime } from './testing/clock.ts';
import { agreed, expectRight, leftToStart, started } from './testing/schedule.ts';

beforeEach(useVirtualTime);

const NEWTON = { method: 'newton', coordinates: true };

test('a coordinator has no seat and no link, and gets the record that all sites signed', async () => {
  const world = await started(4, NEWTON);
  const [host, ...sites] = world.tabs;
  await world.pass(15_000);
  expect(host.records).toEqual([sites[0].records[0]]);
  expect(host.records[0].sites.toSorted()).toEqual(['site 2', 'site 3', 'site 4']);
  expect(await verdictsOn(host.records[0])).toEqual(['signed', 'signed', 'signed']);
  expectRight(host.models[0]);
  expect([host.wires.length, host.status.text]).toEqual([0, expect.stringMatching(/^Converged among 3/)]);
});

test('it is nobody’s cover, and cannot have one site run alone', async () => {
  const world = await agreed(2, NEWTON);
  const [host, site] = world.tabs;
  expect(isReady(site.view, site.view.self)).toBe(false);
  const seats = [{ id: site.view.self, name: 'alone' }];
  const commitments = [site.view.members.get(site.view.self).card.commitment];
  host.peer.membership.postAgenda({
    epoch: 1,
    run: { first: 1, seats, commitments, avoid: [], state: 'running' },
  });
  await world.pass(10_000);
  expect(site.records).toEqual([]);
});

test('consent to a host with rows is no consent to a coordinator', async () => {
  const world = await agreed(4);
  const [host, site] = world.tabs;
  host.peer.host.coordinate(true);
  await world.pass(1_000);
  expect(site.view.members.get(site.view.self).card.consent).toBeNull();
});

test('the run begins without it, once, and it gets the record months later from the one site that is there', async () => {
  const { world, hostReturns } = await leftToStart(4, NEWTON);
  const [host, ...sites] = world.tabs;
  await world.pass(30_000);
  const returns = sites.map((site) => site.leave());
  world.stopServer(100);
  await world.pass(1_000);
  hostReturns();
  await world.pass(60_000);
  expect(host.records).toEqual([]);
  returns[1]();
  await world.pass(5_000);
  expect(await verdictsOn(host.records[0])).toEqual(['signed', 'signed', 'signed']);
  expect(host.status.text).toMatch(/^Converged among 3/);
  for (const at of [0, 2]) returns[at]();
  await world.pass(30_000);
  expect(world.tabs.map(({ records }) => records.length)).toEqual([1, 1, 1, 1]);
});

test('a record of many pieces arrives whole, and goes to no other member', async () => {
  const world = await started(3, NEWTON);
  const [host, site, other] = world.tabs;
  await world.pass(15_000);
  const sent = [];
  world.overhear = (message) => message.type === 'parcel' && sent.push(message);
  const columns = Array.from({ length: 9_000 }, (_, at) => ({ name: `列 ${at} 😀`, type: 'numeric' }));
  site.peer.courier.offerColumns(columns);
  await world.pass(10_000);
  expect(host.view.columns.get(site.view.self)).toEqual(columns);
  expect(sent.length).toBeGreaterThan(10);

  // With the server's help, a guest's request reaches the site.
  sent.length = 0;
  const digest = site.view.members.get(site.view.self).card.recordOffer;
  other.peer.courier.parcels.tick([{ peer: site.view.self, digest }]);
  site.peer.courier.parcels.receive(other.view.self, sent.pop().box);
  expect(sent).toEqual([]);
});

test('an altered record is refused and its sender named, and another site’s copy is taken', async () => {
  const { world, hostReturns } = await leftToStart(3, NEWTON);
  const [host, forger, honest] = world.tabs;
  await world.pass(30_000);
  const record = structuredClone(forger.records[0]);
  record.results.model.intercept += 1;
  forger.records = [record];
  forger.reload(true);
  hostReturns();
  await world.pass(10_000);
  expect(host.records).toEqual(honest.records);
  expect(host.view.refusals).toEqual([expect.stringMatching(/^A record from site 2 is refused/)]);
});
