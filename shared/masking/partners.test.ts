import { expect, test } from 'vitest';
import { drawRanks, maskPartners, toleratedColluders } from './partners.ts';

const upTo = (count) => [...Array(count).keys()];

/** The most paths from one peer to another that share no peer between: by Menger, the fewest who can part them. */
function disjointPaths(peers, from, to) {
  // Peer k is entered at 2k and left at 2k + 1.
  const open = upTo(peers).flatMap((k) => [
    new Set([2 * k + 1]),
    new Set(maskPartners(k, peers).map((s) => 2 * s)),
  ]);
  const push = (at, seen) =>
    at === 2 * to ||
    [...open[at]].some(
      (next) => !seen.has(next) && push(next, seen.add(next)) && open[at].delete(next) && open[next].add(at),
    );
  let paths = 0;
  while (push(2 * from + 1, new Set([2 * from + 1]))) paths++;
  return paths;
}

test('up to 16 peers all pairs share masks, and beyond that their number grows as a logarithm', () => {
  for (let peers = 2; peers <= 16; peers++) {
    expect(maskPartners(1, peers)).toEqual(upTo(peers).toSpliced(1, 1));
    expect(toleratedColluders(peers)).toBe(peers - 2);
  }
  expect([32, 64, 128].map((peers) => maskPartners(5, peers).length)).toEqual([16, 18, 20]);
  for (let peers = 2; peers <= 128; peers++)
    expect(toleratedColluders(peers)).toBeGreaterThanOrEqual(toleratedColluders(peers - 1));
});

test.each([18, 19, 32, 33, 70])(
  'among %i peers it takes one more than the tolerated colluders to part two',
  (peers) => {
    const strangers = upTo(peers).filter((peer) => peer > 0 && !maskPartners(0, peers).includes(peer));
    expect(Math.min(...strangers.map((to) => disjointPaths(peers, 0, to)))).toBe(
      toleratedColluders(peers) + 1,
    );
  },
);

test('any one nonce reshuffles the whole circle', () => {
  const nonces = upTo(30).map(String);
  const ranks = drawRanks(nonces);
  expect(ranks.toSorted((a, b) => a - b)).toEqual(upTo(30));
  for (const agent of upTo(30))
    expect(drawRanks(nonces.with(agent, 'other')).filter((rank, k) => rank === ranks[k]).length).toBeLessThan(
      8,
    );
});
