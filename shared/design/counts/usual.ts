// Finds the columns in which nearly all rows, over all sites, have one value, without showing any row's value.
import { COUNTS } from '#shared/masking/fixed-point.ts';
import { countsShare, shareOf } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import { isSmall } from '#shared/privacy/demands.ts';
import { talliesOf, type Series, type Tally } from './tally.ts';
import type { Release } from '#shared/release/release.ts';

const BITS = 32;
/** Outweighs all the rows of the sites that hold no value often. */
const LOUD = 2 ** 24;
/** Tried before the vote is read, which spares most studies a sum. */
const LIKELY = [0, 1];

const view = new DataView(new ArrayBuffer(8));

/** Passes over the last bits, in which browsers' logarithms differ. */
function hashOf(value: number): number {
  view.setFloat64(0, value + 0);
  return (view.getUint32(0) ^ Math.imul(view.getUint32(4) >>> 8, 0x9e3779b1)) >>> 0;
}

/**
 * A site's votes on each bit of the usual value's hash. A value that it holds often gets a large secret weight, anew
 * for each bit, which drowns the votes of single rows.
 */
function votesOf({ rowsByValue }: Tally, minimum: number): number[] {
  const votes = new Array<number>(BITS).fill(0);
  const secrets = crypto.getRandomValues(new Uint32Array(BITS));
  for (const [value, rows] of rowsByValue) {
    const hash = hashOf(value);
    for (let bit = 0; bit < BITS; bit++)
      votes[bit] += ((hash >>> bit) & 1 ? 1 : -1) * (rows < minimum ? rows : LOUD + (secrets[bit] % LOUD));
  }
  return votes;
}

const elected = (votes: Float64Array): number =>
  votes.reduce((hash, vote, bit) => hash | (Number(vote > 0) << bit), 0) >>> 0;

function rowsOff({ rowsByValue }: Tally, hash: number, minimum: number): number {
  let off = 0;
  for (const [value, rows] of rowsByValue) if (hashOf(value) !== hash) off += rows;
  return Math.min(off, minimum);
}

/**
 * For each series, whether these rows of all sites have some, but fewer than `minimum`, cells present or cells off the
 * usual value. One sum clears most series. Each site's part of a count stops at the minimum.
 */
export async function findRare(
  gate: Gate,
  release: Release,
  series: readonly Series[],
  rows: Int32Array,
  minimum: number,
): Promise<boolean[]> {
  const isFew = (count: number): boolean => isSmall(count, minimum);
  const tallies = talliesOf(series, rows, minimum);
  const [present, off, faint] = await gate.sum(release, [
    countsShare(tallies.map((tally) => Math.min(tally.present, minimum))),
    countsShare(tallies.map((tally) => tally.off)),
    countsShare(tallies.map((tally) => Number(isFew(tally.present - tally.off)))),
  ]);
  const isRare = Array.from(present, isFew);
  // Sites that are each constant, over enough rows, are safe whether they agree or not.
  const suspects = [...series.keys()].filter((j) => !isRare[j] && off[j] < minimum && off[j] + faint[j] > 0);
  if (suspects.length === 0) return isRare;

  const likely = LIKELY.map(hashOf);
  const [votes, ...offLikely] = await gate.sum(release, [
    shareOf(
      gate,
      suspects.flatMap((j) => votesOf(tallies[j], minimum)),
      COUNTS,
    ),
    ...likely.map((hash) => countsShare(suspects.map((j) => rowsOff(tallies[j], hash, minimum)))),
  ]);
  const open = suspects.flatMap((j, at) => {
    isRare[j] = offLikely.some((counts) => isFew(counts[at]));
    const hash = elected(votes.subarray(at * BITS, (at + 1) * BITS));
    return isRare[j] || likely.includes(hash) ? [] : { j, hash };
  });
  if (open.length === 0) return isRare;

  const [offElected] = await gate.sum(release, [
    countsShare(open.map(({ j, hash }) => rowsOff(tallies[j], hash, minimum))),
  ]);
  open.forEach(({ j }, at) => (isRare[j] = isFew(offElected[at])));
  return isRare;
}

/**
 * As `findRare`, for totals over differences within sites: there a row stands apart by being off its own site's
 * commonest value, whatever the other sites hold.
 */
export async function findRareWithin(
  gate: Gate,
  release: Release,
  series: readonly Series[],
  rows: Int32Array,
  minimum: number,
): Promise<boolean[]> {
  const tallies = talliesOf(series, rows, minimum);
  const counts = await gate.sum(release, [
    countsShare(tallies.map((tally) => Math.min(tally.present, minimum))),
    countsShare(tallies.map((tally) => tally.off)),
  ]);
  return series.map((_, j) => counts.some((count) => isSmall(count[j], minimum)));
}
