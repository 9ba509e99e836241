// A grid of round times that all sites share, with no interval that holds just a few events or rows.
import { ascending, binOf, keptEdges, runningTotals } from '#shared/design/joined-bins.ts';
import { InputError } from '#shared/errors.ts';
import { rounded } from '#shared/model/format.ts';
import { countsShare } from '#shared/network/shares.ts';
import { total } from '#shared/optim/vectors.ts';
import { isSmall } from '#shared/privacy/demands.ts';
import type { Gate } from '#shared/release/gate.ts';
import { LIFE_TABLE, TIME_GRID } from './releases.ts';

export const [CENSORED, EVENT, COMPETING] = [0, 1, 2];

/** How each of a site's rows ended, and when. */
export interface Endings {
  times: Float64Array;
  kinds: ArrayLike<number>;
}

export interface Grid {
  /** From 0 to Infinity. */
  edges: number[];
  /** Round times for an axis. Not all are edges. */
  ticks: number[];
}

const [INTERVALS, MOST_TICKS] = [100, 8];
/** So few rows do not stretch the grid. */
const TAIL_SHARE = 0.005;
const ROUND_TIMES = Array.from({ length: 20 }, (_, at) =>
  [1, 2, 5].map((lead) => Number(`${lead}e${at - 7}`)),
).flat();

/** A row that is censored on an edge outlasts the events there. */
export const intervalOf = (edges: readonly number[], { times, kinds }: Endings, row: number): number =>
  binOf(edges, times[row], kinds[row] === CENSORED ? 'above' : 'below');

/** By kind of ending, then by interval. */
export function tally(
  edges: readonly number[],
  endings: Endings,
  isIn: (row: number) => boolean = () => true,
): Float64Array[] {
  const counts = [CENSORED, EVENT, COMPETING].map(() => new Float64Array(edges.length - 1));
  for (let row = 0; row < endings.times.length; row++)
    if (isIn(row)) counts[endings.kinds[row]][intervalOf(edges, endings, row)] += 1;
  return counts;
}

export const leavers = (counts: readonly Float64Array[]): Float64Array =>
  counts[0].map((_, at) => total(counts.map((kind) => kind[at])));

/** The places among `edges` of those that stay, where these times have the first claim. */
export const joinedEdges = (
  edges: readonly number[],
  counts: readonly Float64Array[],
  claims: readonly number[],
  minimum: number,
): number[] =>
  keptEdges(
    [counts[EVENT], counts[COMPETING], leavers(counts)],
    claims.map((time) => edges.indexOf(time)),
    minimum,
  );

export async function pooledGrid(
  gate: Gate,
  endings: Endings,
  asked: readonly number[],
  minimum: number,
): Promise<Grid> {
  const scales = [0, ...ROUND_TIMES, Infinity];
  const [byScale] = await gate.sum(TIME_GRID, [countsShare(leavers(tally(scales, endings)))]);
  const [below, rows] = [runningTotals(byScale), total(byScale)];
  const end = ROUND_TIMES.find((_, at) => rows - below[at + 1] < Math.max(1, minimum, TAIL_SHARE * rows));
  if (end === undefined)
    throw new InputError('The times are too large for a grid. Give them in days or years.');

  const steps = Array.from({ length: INTERVALS + 1 }, (_, at) => rounded((at * end) / INTERVALS));
  const fine = ascending([...steps, ...asked, Infinity]);
  const counts = await gate.sum(TIME_GRID, tally(fine, endings).map(countsShare));
  const events = total(counts[EVENT]);
  if (events === 0 || [EVENT, COMPETING].some((kind) => isSmall(total(counts[kind]), minimum)))
    throw new InputError(
      events === 0
        ? 'No row has an event. Check which values count as one.'
        : `There are too few events: a curve needs at least ${minimum} of each kind, over all sites.`,
    );
  const last = Math.min(end, fine[leavers(counts).findLastIndex(Boolean) + 1]);
  const spacing = ROUND_TIMES.find((time) => time * MOST_TICKS >= last) ?? end;
  const ticks = Array.from({ length: Math.floor(rounded(last / spacing)) + 1 }, (_, at) =>
    rounded(at * spacing),
  );
  gate.pass(LIFE_TABLE.guard);
  return { edges: joinedEdges(fine, counts, [...asked, ...ticks], minimum).map((at) => fine[at]), ticks };
}
