// A row whose weight is slight hides no other row in a weighted total, so the rest must be enough by themselves.
import type { Sample } from '#shared/design/sample.ts';
import { countsShare } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import { clamp } from '#shared/optim/vectors.ts';
import type { Group } from './counted.ts';
import { WEIGHT_BINS } from '#shared/release/declared/opening.ts';

/** Of the mean weight. Such rows together hold less than this share of any total over all rows. */
const SLIGHT = 0.1;
/** Weights are counted in bins from one power of two to the next, between these. */
const [LEAST_POWER, MOST_POWER] = [-80, 74];

const binOf = (weight: number): number =>
  clamp(Math.floor(Math.log2(weight)), LEAST_POWER, MOST_POWER) - LEAST_POWER;

/** Each group again, without its rows of slight weight. Nothing if no site has such a row. It sends counts only. */
export async function heavyGroups(
  gate: Gate,
  { fitted, heldOut }: Sample,
  groups: readonly Group[],
): Promise<Group[]> {
  if (!fitted.rows.weights) return [];
  const own = new Float64Array(MOST_POWER - LEAST_POWER + 1);
  for (const { rows } of [fitted, heldOut]) for (const weight of rows.weights ?? []) own[binOf(weight)] += 1;
  const [counts] = await gate.sum(WEIGHT_BINS, [countsShare(own)]);

  const floors = counts.map((_, bin) => Number(1n << BigInt(bin)));
  const rows = counts.reduce((sum, count) => sum + count, 0);
  const mean = counts.reduce((sum, count, bin) => sum + count * floors[bin], 0) / rows;
  const least = floors.findIndex((floor) => floor >= SLIGHT * mean);
  if (least <= counts.findIndex(Boolean)) return [];
  return groups.map(({ part, rows: members }) => ({
    kind: 'heavy',
    part,
    rows: members.filter((row) => binOf(part.rows.weights?.[row] ?? 1) >= least),
  }));
}
