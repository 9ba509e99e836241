import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { newKeyPair } from '#ciphers';
import { neighboursOf } from '#shared/graph/graph.ts';
import { buildTopology } from '#shared/graph/topologies.ts';
import { roundExposure } from '#shared/privacy/round-exposure.ts';
import { transcriptOn } from '#shared/testing/runs.ts';
import { drawSample, shardsOf } from '#shared/testing/tables.ts';
import { addWords, COARSE, COUNTS, decode, encode, FINE, rangeOf, ROUND, WIDE } from './fixed-point.ts';
import { Masks } from './masks.ts';
import { maskPartners } from './partners.ts';

async function masksFor(peers: number) {
  const pairs = await Promise.all(Array.from({ length: peers }, newKeyPair));
  return Promise.all(
    pairs.map((own, self) =>
      new Masks(
        self,
        own,
        pairs.map(({ publicKey }) => publicKey),
        [],
      ).meet(),
    ),
  );
}

/** Pearson's statistic for the bytes of some words: 255 ± 23 if they are uniform. */
function chiSquare(words: ArrayLike<number>) {
  const counts = new Array(256).fill(0);
  for (const byte of new Uint8Array(Uint32Array.from(words).buffer)) counts[byte]++;
  const expected = words.length / 64;
  return counts.reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0);
}
/** Uniform bytes pass this less than once in 10¹² times. */
const UNIFORM = 450;

test('masks cancel in the total', async () => {
  const values = fc.array(fc.double({ min: -1e6, max: 1e6, noNaN: true }), { minLength: 3, maxLength: 3 });
  const property = fc.asyncProperty(fc.array(values, { minLength: 1, maxLength: 7 }), async (shares) => {
    const total = new Uint32Array(3 * FINE.limbs);
    (await masksFor(shares.length)).forEach((masks, peer) => {
      const words = encode(shares[peer], FINE, shares.length);
      masks.hide(words);
      addWords(total, words);
    });
    decode(total, FINE, shares.length).forEach((sum, j) =>
      expect(sum).toBeCloseTo(
        shares.reduce((all, share) => all + share[j], 0),
        8,
      ),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 20 });
});

test.each([COUNTS, COARSE, ROUND, FINE, WIDE])(
  'a value beyond the range of %o is an error, and none within it wraps',
  (format) => {
    for (const peers of [2, 3, 100]) {
      const range = rangeOf(format, peers);
      for (const value of [range, -range, Infinity, NaN])
        expect(() => encode([value], format, peers)).toThrow(/too large/);
      const edge = range * (1 - 1e-12);
      const total = new Uint32Array(3 * format.limbs);
      for (let peer = 0; peer < peers; peer++) addWords(total, encode([edge, -edge, 0], format, peers));
      expect([...decode(total, format, peers)].map((sum) => sum / edge / peers)).toEqual([
        expect.closeTo(1, 12),
        expect.closeTo(-1, 12),
        0,
      ]);
    }
  },
);

test.each(['complete', 'ring', 'star', 'grid', 'auto', 'random'] as const)(
  'on a %s graph, consent names the smallest group that can take the masks off a round message',
  (topology) => {
    for (let peers = 2; peers <= 9; peers++) {
      const graph = buildTopology(topology, peers);
      let smallest = Infinity;
      for (const senders of neighboursOf(graph)) {
        for (let group = 0; group < 2 ** senders.length; group++) {
          const honest = [...senders.keys()].filter((place) => !(group & (1 << place)));
          const isBare = (place) =>
            !maskPartners(place, senders.length).some((other) => honest.includes(other));
          if (honest.some(isBare)) smallest = Math.min(smallest, 1 + senders.length - honest.length);
        }
      }
      expect(roundExposure(graph).unmaskers).toBe(smallest);
    }
  },
);

describe('in a run', () => {
  const sample = drawSample(1, 160, 10);
  const shards = shardsOf(sample, [40, 40, 40, 40]);
  const of = (kind, messages) => messages.filter((message) => message.kind === kind);

  test.each(['star', 'line', 'complete'])(
    'every share on a %s is uniform, and another in the next run',
    async (topology) => {
      const first = await transcriptOn(shards, { l1: 0.01, topology });
      const second = await transcriptOn(shards, { l1: 0.01, topology });
      expect(second.model).toEqual(first.model);
      const others = of('sum', second.messages);
      expect(others.length).toBeGreaterThan(10);
      of('sum', first.messages).forEach(({ values }, i) => {
        expect(values.filter((word, j) => word === others[i].values[j]).length).toBeLessThan(2);
      });
      for (const sender of new Set(others.map(({ from }) => from))) {
        const { to } = others.find(({ from }) => from === sender);
        expect(
          chiSquare(
            others
              .filter((message) => message.from === sender && message.to === to)
              .flatMap(({ values }) => values),
          ),
        ).toBeLessThan(UNIFORM);
      }
    },
  );

  test.each([
    ['ring', {}],
    ['complete', { method: 'p2d2-plain', maxRounds: 40 }],
    ['ring', { method: 'dl-admm', maxRounds: 40 }],
  ])(
    'the words of rounds on a %s under %j are uniform, and others in the next run',
    async (topology, options) => {
      const run = async () =>
        of('round', (await transcriptOn(shards, { l1: 0.01, topology, ...options })).messages);
      const [first, second] = [await run(), await run()];
      expect(second.map(({ values }) => values)).toEqual(first.map(({ values }) => values));
      first.forEach(({ wire }, i) => {
        expect(wire.filter((word, j) => word === second[i].wire[j]).length).toBeLessThan(2);
      });
      for (const [a, b] of buildTopology(topology, 4).edges.flatMap((edge) => [edge, edge.toReversed()])) {
        const link = first.filter(({ from, to }) => from === a && to === b);
        expect(link.length).toBeGreaterThan(20);
        expect(chiSquare(link.flatMap(({ wire }) => wire))).toBeLessThan(UNIFORM);
      }
    },
  );

  test('a peer with one link reads its neighbour’s vectors off the wire, while the hub reads none', async () => {
    const rounds = of('round', (await transcriptOn(shards, { l1: 0.01, topology: 'star' })).messages);
    const [heard, said] = [rounds.filter(({ to }) => to === 1), rounds.filter(({ from }) => from === 1)];
    expect(heard.length).toBeGreaterThan(20);
    for (const { wire, values } of heard) {
      // The hub's weight is 1/4, and standardised columns have the size 1.
      const read = decode(Uint32Array.from(wire.slice(0, -1)), ROUND, 1);
      read.forEach((term, j) => expect(4 * term).toBeCloseTo(values[j], 10));
    }
    expect(chiSquare(said.flatMap(({ wire }) => wire))).toBeLessThan(UNIFORM);
  });

  test('the same test tells unmasked words', () => {
    expect(chiSquare(encode(sample.x.flat(), FINE, 4))).toBeGreaterThan(10 * UNIFORM);
  });

  test('swapping the labels of two equal rows at two sites shows in the published rounds only', async () => {
    const x = sample.x.with(40, sample.x[0]);
    /** For each message of a run, the most that the swap changes it by. */
    const changes = async (options) => {
      const [a, b] = await Promise.all(
        [0, 1].map(async (label) => {
          const y = sample.y.with(0, label).with(40, 1 - label);
          const sites = shardsOf({ x, y }, [40, 40, 40, 40]);
          const { model, messages } = await transcriptOn(sites, { l1: 0.01, topology: 'ring', ...options });
          if (!options.maxRounds) expect(model).toMatchObject({ converged: true, newtonSteps: 0 });
          return of('round', messages).map(({ values }) => values);
        }),
      );
      expect(b).toHaveLength(a.length);
      expect(a.flat().filter((value) => Math.abs(value) > 1e-3).length).toBeGreaterThan(100);
      return a.map((values, i) => Math.max(...values.map((value, j) => Math.abs(value - b[i][j]))));
    };
    expect(Math.max(...(await changes({ method: 'p2d2' })))).toBeLessThan(1e-12);
    expect(Math.max(...(await changes({ method: 'p2d2-plain', maxRounds: 30 })))).toBeGreaterThan(1e-3);
  });
});
