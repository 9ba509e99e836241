import { expect, test, vi } from 'vitest';
import { transcriptOn } from '#shared/testing/runs.ts';
import { drawSample, shardsOf } from '#shared/testing/tables.ts';

const drawn = vi.hoisted(() => []);
vi.mock('#ciphers', async (original) => {
  const real = await original<typeof import('#ciphers')>();
  const watched = (cipher) => (key, nonce) => {
    const next = cipher(key, nonce);
    return (blocks) => {
      const words = next(blocks);
      drawn.push(words.subarray(0, 4).join());
      return words;
    };
  };
  return { ...real, keystream: watched(real.keystream), aesKeystream: watched(real.aesKeystream) };
});

test('each mask stream is drawn once by each of its two partners, over whole runs of every kind', async () => {
  const shards = shardsOf(drawSample(1, 210, 4), Array(7).fill(30));
  const topics = new Set();
  for (const options of [
    { topology: 'auto' },
    { topology: 'star', maxRounds: 10 },
    { topology: 'complete', method: 'dl-admm', maxRounds: 25 },
    { topology: 'ring', privacy: { epsilon: 50 }, loss: 'squared', maxRounds: 10 },
  ] as const) {
    const { messages } = await transcriptOn(shards, { l1: 0.01, ...options });
    for (const { topic } of messages) topics.add(topic);
  }
  expect([...topics].join()).toMatch(/gradients.*the method’s vector.*to set the steps by/);

  // The masks cancelled, so both partners drew each stream. A third draw would be a second use.
  const draws = new Map<string, number>();
  for (const stream of drawn) draws.set(stream, (draws.get(stream) ?? 0) + 1);
  expect(draws.size).toBeGreaterThan(1_000);
  expect(new Set(draws.values())).toEqual(new Set([2]));
});
