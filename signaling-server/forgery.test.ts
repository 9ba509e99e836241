// A server and a guest that work together: both hold the link, and neither the host's key.
import * as v from 'valibot';
import { beforeEach, expect, test } from 'vitest';
import { Signer } from '#shared/masking/identity.ts';
import { Seal } from '#shared/masking/seal.ts';
import { mandateFor } from '#shared/room/mandate.ts';
import { termsOf } from '#shared/room/notes.ts';
import { naming } from '#shared/testing/naming.ts';
import { useVirtualTime } from './testing/clock.ts';
import { agreed } from './testing/schedule.ts';

beforeEach(useVirtualTime);

const signerOf = (tab) => new Signer(tab.peer.memory.signer);

/** Has the server give the others this agenda, in the name of the tab. */
async function impose(world, tab, mandate) {
  const agenda = new Seal(world.secret).close('plan', {
    serial: 99,
    author: tab.view.self,
    epoch: 0,
    run: null,
    mandate,
  });
  const host = world.tabs.find(({ view }) => view.host === view.self);
  world.forge = (message) =>
    message.charter
      ? { ...message, charter: { ...message.charter, agenda, host: tab.view.self, founder: tab.view.self } }
      : message;
  host.peer.host.lock(true);
  await world.pass(1_000);
}

test.each([
  [
    'signed by a guest',
    (world, terms, { mandate }) => mandateFor(world.secret, signerOf(world.tabs[1]), mandate, terms),
  ],
  [
    'under the host’s earlier signature',
    (_, terms, { mandate }) => ({ ...mandate, terms: JSON.stringify(terms) }),
  ],
  ['with no signature', (_, terms) => ({ terms: JSON.stringify(terms), deeds: [] })],
])('a plan %s is refused, and its bearer named', async (_, forge) => {
  const world = await agreed(3);
  const [host, guest, victim] = world.tabs;
  const { agenda } = victim.view;
  await impose(world, guest, forge(world, { ...termsOf(agenda), edition: 50, topology: 'star' }, agenda));
  expect(victim.view).toMatchObject({ host: host.view.self, agenda: { topology: 'ring' } });
  expect(victim.view.refusals).toEqual([expect.stringMatching(naming('plan', 'site 2', 'sign'))]);
});

test('an older plan is not taken after a newer, even after a reload', async () => {
  const world = await agreed(3);
  const [host, guest, victim] = world.tabs;
  const { mandate } = victim.view.agenda;
  host.peer.host.propose({ topology: 'star' });
  await world.pass(1_000);
  await impose(world, guest, mandate);
  victim.reload(true);
  await world.pass(3_000);
  expect(victim.view.agenda.topology).toBe('star');
  expect(victim.view.refusals).toEqual([expect.stringContaining('older than the one that you hold')]);
});

test('a former host can sign no more', async () => {
  const world = await agreed(3);
  const [first, second, victim] = world.tabs;
  const { agenda } = victim.view;
  first.peer.host.handOver(second.view.self);
  await world.pass(1_000);
  const terms = { ...termsOf(agenda), edition: 50, topology: 'star' };
  for (const { mandate } of [agenda, victim.view.agenda]) {
    await impose(world, first, mandateFor(world.secret, signerOf(first), mandate, terms));
    expect(victim.view).toMatchObject({ host: second.view.self, agenda: { topology: 'ring' } });
    expect(victim.view.refusals).toHaveLength(1);
  }
});

test('a guest with the later plan gives it to a room that was brought back from an old copy', async () => {
  const world = await agreed(3);
  const [host, early, late] = world.tabs;
  const earlyReturns = early.leave();
  host.peer.host.propose({ topology: 'star' });
  await world.pass(1_000);
  const lateReturns = late.leave();
  host.leave();
  world.stopServer(100);
  earlyReturns();
  await world.pass(600_000);
  lateReturns();
  await world.pass(3_000);
  for (const { view } of [early, late]) expect([view.agenda.topology, view.refusals]).toEqual(['star', []]);
});

test.each([
  ['altered', (signed) => ({ ...signed, text: signed.text.replace('site 2', 'Mallory') })],
  [
    'signed by another key',
    (signed, peer, signer = new Signer('7'.repeat(64))) => {
      const text = JSON.stringify({ ...JSON.parse(signed.text), name: 'Mallory', identity: signer.key });
      return { ...signed, text, signature: signer.sign('p2d2 card', peer, text) };
    },
  ],
])(
  'a card that is %s is refused and named, even by a peer that has never seen the true one',
  async (_, forge) => {
    const world = await agreed(3);
    const [host, guest, fresh] = world.tabs;
    const [seal, peer] = [new Seal(world.secret), guest.view.self];
    const forged = (entry) =>
      entry.peer === peer && entry.card
        ? {
            ...entry,
            card: seal.close(`card ${peer}`, forge(seal.open(`card ${peer}`, entry.card, v.unknown()), peer)),
          }
        : entry;
    world.forge = (message) =>
      message.roster ? { ...message, roster: message.roster.map(forged) } : forged(message);
    guest.peer.withdraw();
    fresh.reload(true);
    await world.pass(3_000);
    expect(host.view.members.get(peer).card.name).toBe('site 2');
    expect(host.view.refusals).toEqual([expect.stringMatching(naming('card', 'site 2'))]);
    expect([fresh.view.members.has(peer), fresh.view.refusals.length]).toEqual([false, 1]);
  },
);

test('the server cannot tell that one key is in two rooms', async () => {
  const world = await agreed(2);
  const [host] = world.tabs;
  const hellos = [];
  world.overhear = (message) => message.type === 'hello' && hellos.push(message);
  const { memory } = host.peer;
  host.reload(true);
  await world.pass(2_000);
  world.secret = 'a'.repeat(64);
  host.close();
  host.load({ ...memory, charter: null });
  await world.pass(2_000);
  expect(hellos).toHaveLength(2);
  expect(new Set(hellos.flatMap(({ token, tag }) => [token, tag])).size).toBe(4);
  expect(JSON.stringify(hellos)).not.toContain(signerOf(host).key);
});
