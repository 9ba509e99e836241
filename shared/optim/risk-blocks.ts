// Who is at risk at each time with an event, as the changes from one such time to the one before.
import type { Rows } from './kernels/rows.ts';

export interface Blocks {
  /** By stratum, from the last time to the first. Rows of weight 0, and those at risk at no event, are absent. */
  order: Int32Array;
  /**
   * In `order`, block g has from starts[g] the censored rows that join, from leavers[g] the rows that leave since
   * they enter later, and from events[g] to starts[g + 1] its events.
   */
  starts: Int32Array;
  leavers: Int32Array;
  events: Int32Array;
  /** 1 where no row of the block before is at risk. Those are not listed as leavers. */
  isFresh: Uint8Array;
}

export type Timed = Pick<Rows, 'response' | 'times' | 'entries' | 'strata'>;

/** Folds, penalties and changes of basis share their times, and so one sort. */
const orders = new WeakMap<Float64Array, Int32Array>();

function latestFirst(times: Float64Array, { response, strata }: Timed): Int32Array {
  const order =
    orders.get(times) ??
    new Int32Array(times.length)
      .map((_, i) => i)
      .sort(
        (a, b) => (strata ? strata[a] - strata[b] : 0) || times[b] - times[a] || response[a] - response[b],
      );
  orders.set(times, order);
  return order;
}

const ofAllRows = new WeakMap<Float64Array, Blocks>();

export function blocksOf(rows: Timed, weights?: Float64Array): Blocks {
  const { times } = rows;
  if (!times) throw new TypeError('The rows have no times');
  if (weights?.includes(0)) return sweep(rows, times, weights);
  if (!ofAllRows.has(times)) ofAllRows.set(times, sweep(rows, times));
  return ofAllRows.get(times)!;
}

function sweep(rows: Timed, times: Float64Array, weights?: Float64Array): Blocks {
  const { response, entries, strata } = rows;
  const exits = latestFirst(times, rows).filter((i) => weights?.[i] !== 0);
  const entering = entries ? latestFirst(entries, rows) : [];
  const [order, isIn] = [new Int32Array(exits.length + entering.length), new Uint8Array(times.length)];
  const [starts, leavers, events, isFresh]: number[][] = [[0], [], [], []];
  const stratumOf = (row: number): number => strata?.[row] ?? 0;
  let [filled, atRisk, stratum] = [0, 0, 0];
  const join = (row: number): void => {
    order[filled++] = row;
    isIn[row] = 1;
    atRisk += 1;
  };
  for (let at = 0, censored = 0, next = 0; at < exits.length;) {
    if (stratumOf(exits[at]) !== stratum) [stratum, censored, atRisk] = [stratumOf(exits[at]), at, 0];
    if (response[exits[at]] === 0) {
      at += 1;
      continue;
    }
    const time = times[exits[at]];
    const leaving: number[] = [];
    for (; next < entering.length; next++) {
      const row = entering[next];
      if (stratumOf(row) < stratum) continue;
      if (stratumOf(row) > stratum || entries![row] < time) break;
      if (isIn[row]) leaving.push(row);
    }
    atRisk -= leaving.length;
    isFresh.push(Number(atRisk === 0));
    for (; censored < at; censored++)
      if (!(entries && entries[exits[censored]] >= time)) join(exits[censored]);
    leavers.push(filled);
    if (!isFresh.at(-1)) for (const row of leaving) order[filled++] = row;
    events.push(filled);
    while (at < exits.length && times[exits[at]] === time && stratumOf(exits[at]) === stratum)
      join(exits[at++]);
    starts.push(filled);
    censored = at;
  }
  return {
    order: order.subarray(0, filled),
    starts: Int32Array.from(starts),
    leavers: Int32Array.from(leavers),
    events: Int32Array.from(events),
    isFresh: Uint8Array.from(isFresh),
  };
}

/** Calls back for each row with the blocks in which it is at risk, from the first to just before the second. */
export function eachSpan(
  { order, starts, leavers, events, isFresh }: Blocks,
  visit: (row: number, from: number, to: number) => void,
): void {
  const leftAt = new Map<number, number>();
  for (let g = events.length - 1, end = events.length; g >= 0; g--) {
    for (let at = starts[g]; at < starts[g + 1]; at++) {
      if (at >= leavers[g] && at < events[g]) leftAt.set(order[at], g);
      else visit(order[at], g, leftAt.get(order[at]) ?? end);
    }
    if (isFresh[g]) end = g;
  }
}

/** The rows that are at risk together with some other, in order. */
export function comparedRows(rows: Timed): Int32Array {
  const { order, starts, isFresh } = blocksOf(rows);
  const isCompared = new Uint8Array(rows.response.length);
  isFresh.forEach((fresh, g) => {
    const isAlone = fresh && starts[g + 1] - starts[g] === 1 && isFresh[g + 1] !== 0;
    if (!isAlone) for (let at = starts[g]; at < starts[g + 1]; at++) isCompared[order[at]] = 1;
  });
  return new Int32Array(isCompared.length).map((_, row) => row).filter((row) => isCompared[row]);
}
