import { bytesToHex } from '@noble/hashes/utils.js';
import { expect, test } from 'vitest';
import { newKeyPair } from '#ciphers';
import { buildTopology } from '#shared/graph/topologies.ts';
import { identityOf, newKeySecret, Notary, commitmentOf } from '#shared/masking/identity.ts';
import { memoryLinks, seatsOf } from '#shared/network/memory-links.ts';
import { decodeFrame, encodeFrame, jsonBytes } from '#shared/protocol/frame.ts';
import { draftStudy } from '#shared/study/draft.ts';
import { distanceFrom, pooledFit } from '#shared/testing/pooled.ts';
import { drawSample, shardsOf } from '#shared/testing/tables.ts';
import { runAgent } from '#shared/agent/agent.ts';
import { Masks } from '#shared/masking/masks.ts';
import { planOf } from '#shared/plan/plan.ts';
import { naming } from '#shared/testing/naming.ts';

const sample = drawSample(1, 100, 2);
const PENALTY = { loss: 'logistic', l2: 0.1 };

function keyringsFor(secrets) {
  const nonces = secrets.map(newKeySecret);
  const seats = secrets.map((secret, k) => ({
    identity: identityOf(secret),
    commitment: commitmentOf(nonces[k]),
  }));
  return secrets.map((secret, k) => ({ secret, nonce: nonces[k], seats }));
}

/** A star, whose hub passes on all keys. `relay` may change what it tells agent 1. */
async function runThrough(keyrings, relay = (offer) => void offer) {
  const shards = shardsOf(sample, Array(keyrings.length).fill(100 / keyrings.length));
  const { study } = draftStudy({ target: 'y', method: 'newton', ...PENALTY }, shards);
  const graph = buildTopology('star', shards.length);
  const sent = [];
  let queue = Promise.resolve();
  const links = memoryLinks(graph, (bytes, from, to, deliver) => {
    const frame = decodeFrame(bytes);
    if (from === 1 && (frame.lane === 0 || frame.kind !== 'offer')) sent.push(frame.kind);
    queue = queue.then(async () => {
      if (to !== 1 || frame.kind !== 'agreed' || frame.lane !== 0) return deliver(bytes);
      const offer = JSON.parse(new TextDecoder().decode(frame.payload));
      await relay(offer);
      deliver(encodeFrame({ ...frame, payload: jsonBytes(offer) }));
    });
  });
  const seats = seatsOf(
    graph,
    shards.map(({ name }) => name),
  );
  const runs = seats.map((seat, k) =>
    runAgent({ plan: planOf(study), seat, shard: shards[k], links: links[k], keyring: keyrings[k] }),
  );
  return { runs: await Promise.allSettled(runs), sent };
}

const secrets = Array.from({ length: 4 }, newKeySecret);
const entryOf = (offer, agent) => offer.keys.find((entry) => entry.agent === agent);
const newKey = async () => bytesToHex((await newKeyPair()).publicKey);

test('signed keys on a drawn circle give the pooled model', async () => {
  const { runs } = await runThrough(keyringsFor(Array.from({ length: 20 }, newKeySecret)));
  expect(
    distanceFrom(pooledFit(sample.x, sample.y, PENALTY), runs[1].value.record.results.model),
  ).toBeLessThan(1e-6);
});

test.each([
  ['swaps a key', async () => ({ key: await newKey() })],
  ['swaps a key and drops its signature', async () => ({ key: await newKey(), signature: undefined })],
  [
    'signs a key of its own',
    async ({ plan }, hub) => {
      const key = await newKey();
      return { key, signature: await new Notary(hub, plan).sign(2, key) };
    },
  ],
  [
    'replays a key of an earlier run',
    async () => {
      let earlier;
      await runThrough(keyringsFor(secrets), (offer) => void (earlier = entryOf(offer, 2)));
      return { key: earlier.key, signature: earlier.signature };
    },
  ],
  ['changes a nonce, to choose the partners', () => ({ nonce: newKeySecret() })],
])('a relay that %s is found out before any sum is sent', async (_, forge) => {
  const keyrings = keyringsFor(secrets);
  const { runs, sent } = await runThrough(
    keyrings,
    async (offer) => void Object.assign(entryOf(offer, 2), await forge(offer, keyrings[0])),
  );
  for (const { reason } of runs) expect(reason.message).toMatch(naming('mask key', 'site 3'));
  expect(sent).toEqual(['offer', 'abort']);
});

test('a peer that offers and signs another seat’s key is refused before any sum is sent', async () => {
  const keyrings = keyringsFor(secrets);
  const { runs, sent } = await runThrough(keyrings, async (offer) => {
    const { key } = entryOf(offer, 2);
    Object.assign(entryOf(offer, 0), {
      key,
      signature: await new Notary(keyrings[0], offer.plan).sign(0, key),
    });
  });
  expect(runs[1].reason.message).toMatch(naming('site 1', 'site 3', 'same mask key'));
  expect(sent).toEqual(['offer', 'abort']);
});

test('even with such a key, the masks of the seat between the two do not cancel', async () => {
  const [own, copied] = [await newKeyPair(), (await newKeyPair()).publicKey];
  const masks = await new Masks(1, own, [copied, own.publicKey, copied], ['a', 'b', 'c']).meet();
  const share = new Uint32Array(8);
  masks.hide(share);
  expect(share).not.toContain(0);
});
