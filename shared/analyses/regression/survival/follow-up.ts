import type { Rows } from '#shared/optim/kernels/rows.ts';
import { pick } from '#shared/optim/vectors.ts';

/** A site's rows as a survival model sees them. */
export interface FollowUp {
  times: Float64Array;
  /** A row is at risk only after its entry. */
  entries?: Float64Array;
  /** 1 for an event, 0 for a censored row. */
  events: Float64Array;
  predictors: Float64Array;
  weights?: Float64Array;
  /** The rows that count, from the earliest time to the latest. */
  order: Int32Array;
}

export function followUpOf(rows: Omit<FollowUp, 'order'>): FollowUp {
  const { times, predictors } = rows;
  return { ...rows, order: Int32Array.from(predictors.keys()).sort((a, b) => times[a] - times[b]) };
}

/** Each stratum by itself, with the places of its rows. */
export function byStratum(
  { times, entries, strata, response, weights }: Rows,
  predictors: Float64Array,
): (FollowUp & { places: number[] })[] {
  const groups: number[][] = strata ? [] : [[]];
  response.forEach((_, row) => (groups[strata?.[row] ?? 0] ??= []).push(row));
  return groups.filter(Boolean).map((places) => ({
    places,
    ...followUpOf({
      times: pick(times!, places),
      entries: entries && pick(entries, places),
      events: pick(response, places),
      weights: weights && pick(weights, places),
      predictors: pick(predictors, places),
    }),
  }));
}

/** For a walk from the latest time: gives the rows that have not entered by a time, each once. */
export function lateEntrants({ entries, order }: FollowUp): (time: number) => Int32Array {
  const latest = entries ? order.toSorted((a, b) => entries[b] - entries[a]) : new Int32Array();
  let next = 0;
  return (time) => {
    const from = next;
    while (next < latest.length && entries![latest[next]] >= time) next++;
    return latest.subarray(from, next);
  };
}

/** The rows of each distinct time. */
export function* ties({ times, order }: FollowUp, from: 'earliest' | 'latest'): Generator<Int32Array> {
  const rows = from === 'earliest' ? order : order.toReversed();
  for (let start = 0, end = 1; start < rows.length; start = end++) {
    while (end < rows.length && times[rows[end]] === times[rows[start]]) end++;
    yield rows.subarray(start, end);
  }
}

/** Rows alike in every term may still differ by this in their predictors, through the order of a sum. */
const ROUNDING = 1e-13;

/** Each row's place among the distinct predictors, from 1. */
export function riskRanks({ predictors, order }: FollowUp): Int32Array {
  const ranks = new Int32Array(predictors.length);
  let [rank, last] = [0, -Infinity];
  for (const row of order.toSorted((a, b) => predictors[a] - predictors[b])) {
    if (predictors[row] - last > ROUNDING * Math.max(1, Math.abs(predictors[row])))
      [rank, last] = [rank + 1, predictors[row]];
    ranks[row] = rank;
  }
  return ranks;
}
