import fc from 'fast-check';
import * as v from 'valibot';
import { expect, test } from 'vitest';
import { TOPOLOGY_NAMES } from '#shared/graph/topologies.ts';
import { digestOf, PROTOCOL_VERSION, serverMessageSchema } from '#shared/protocol/signaling.ts';
import { Hub } from './hub.ts';
import { LIMITS } from './limits.ts';
import { Session } from './session.ts';

const TOKENS = ['a', 'b', 'c'].map((digit) => digit.repeat(32));
const helloOf = (token: string) => ({
  type: 'hello',
  version: PROTOCOL_VERSION,
  room: TOKENS[0],
  token,
  card: '',
  founds: true,
  charter: null,
});

/** Mostly of the right shape, so that the input gets past the schema and into the room. */
const orAnything = (plausible) =>
  fc.oneof({ arbitrary: plausible, weight: 25 }, { arbitrary: fc.anything(), weight: 1 });
const record = (fields) =>
  fc.record(Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, orAnything(value)])));
const id = fc.constantFrom(...TOKENS.map(digestOf));
const message = record({
  type: fc.constantFrom(
    'hello',
    'card',
    'signal',
    'parcel',
    'claim',
    'leave',
    'agenda',
    'lock',
    'remove',
    'hand over',
  ),
  ...{
    card: fc.string(),
    agenda: fc.string(),
    box: fc.string(),
    to: id,
    peer: id,
    epoch: fc.nat(1),
    locked: fc.boolean(),
  },
  start: record({
    epoch: fc.nat(1),
    seats: fc.uniqueArray(id),
    topology: fc.constantFrom(...TOPOLOGY_NAMES),
    seed: fc.nat(),
    avoid: fc.array(fc.tuple(fc.nat(2), fc.nat(2)), { maxLength: 2 }),
  }),
});

test('whatever clients send, the server does not throw, and all that it says is well formed', async () => {
  const seen = new Set<string>();
  const check = async (script) => {
    const [hub, said] = [new Hub(LIMITS, {}), []];
    const sessions = TOKENS.map(
      (id) => new Session(hub, { id, address: null, send: (reply) => said.push(reply), hangUp() {} }),
    );
    for (const [index, session] of sessions.entries()) await session.receive(helloOf(TOKENS[index]));
    const start = { epoch: 1, seats: TOKENS.map(digestOf), topology: 'line', avoid: [] };
    await sessions[0].receive({ type: 'agenda', agenda: '', start });
    for (const [sender, raw] of script) await sessions[sender].receive(raw);
    for (const session of sessions) session.closed();
    expect(said.filter((reply) => !v.is(serverMessageSchema, reply))).toEqual([]);
    for (const reply of said) seen.add(reply.type);
  };
  const script = fc.array(fc.tuple(fc.nat(2), orAnything(message)), { minLength: 15, maxLength: 30 });
  await fc.assert(fc.asyncProperty(script, check), { seed: 1, numRuns: 400 });
  expect([...seen].sort()).toEqual(['charter', 'parcel', 'presence', 'refused', 'signal', 'welcome']);
});
