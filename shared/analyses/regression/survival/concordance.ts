// Harrell's C, over pairs of rows from the same site.
import { lateEntrants, riskRanks, ties, type FollowUp } from './follow-up.ts';

/**
 * Of the pairs in which one row has its event while the other goes on: those in which the model gave that row the
 * higher risk, the lower, and the same. A pair counts as the product of its weights. They add across sites.
 */
export function pairCounts(rows: FollowUp): [concordant: number, discordant: number, tied: number] {
  const { events, weights } = rows;
  const ranks = riskRanks(rows);
  // The weight of the rows that outlast the present time: by rank, and as a Fenwick tree for its running sums.
  const [byRank, tree] = [new Float64Array(ranks.length + 1), new Float64Array(ranks.length + 1)];
  let [outlasting, concordant, discordant, tied] = [0, 0, 0, 0];
  const absentAt = lateEntrants(rows);
  const enter = (row: number, sign = 1): void => {
    const weight = sign * (weights?.[row] ?? 1);
    outlasting += weight;
    byRank[ranks[row]] += weight;
    for (let at = ranks[row]; at < tree.length; at += at & -at) tree[at] += weight;
  };
  for (const group of ties(rows, 'latest')) {
    for (const row of absentAt(rows.times[group[0]])) enter(row, -1);
    // A row censored at the time of an event outlasts it. Two events at one time make no pair.
    for (const row of group) if (!events[row]) enter(row);
    for (const row of group) {
      if (!events[row]) continue;
      let below = 0;
      for (let at = ranks[row] - 1; at > 0; at -= at & -at) below += tree[at];
      const [weight, same] = [weights?.[row] ?? 1, byRank[ranks[row]]];
      concordant += weight * below;
      discordant += weight * Math.max(0, outlasting - below - same);
      tied += weight * same;
    }
    for (const row of group) if (events[row]) enter(row);
  }
  return [concordant, discordant, tied];
}

/** Nothing where no pair can be compared. */
export function concordanceOf([concordant, discordant, tied]: Iterable<number>): { concordance?: number } {
  const pairs = concordant + discordant + tied;
  return pairs > 0 ? { concordance: (concordant + tied / 2) / pairs } : {};
}
