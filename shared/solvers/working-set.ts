import { multiply } from '#shared/optim/metric/metric.ts';
import { isFree, violation } from '#shared/optim/penalties/penalty.ts';
import { difference, pick } from '#shared/optim/vectors.ts';
import { MAX_DENSE } from './curvature.ts';
import type { Problem } from './problem.ts';
import type { Survey } from './survey.ts';

/** With no more coordinates than this, choosing among them would cost more exchanges than it saves bytes. */
export const SMALL = 128;

/** A few resting coordinates come along, so that a small shift does not call for a new set. */
const spareFor = (free: number): number => Math.ceil((SMALL + free) / 8);

/**
 * The coordinates that a Newton step may move: the free ones, and those nearest to leaving their kink.
 * @param isShared whether it is for like problems too, whose free coordinates differ
 */
export function workingSet(
  { live, penalty }: Problem,
  w: Float64Array,
  violated: Float64Array,
  isShared = false,
): Int32Array {
  const free = live.filter((j) => isFree(penalty, j, w[j]));
  const resting = live
    .filter((j) => !isFree(penalty, j, w[j]))
    .sort((a, b) => violated[b] - violated[a] || a - b);
  const violators = isShared ? Infinity : resting.filter((j) => violated[j] > 0).length;
  const spare = SMALL / 8 + spareFor(free.length);
  const size = Math.max(SMALL, free.length + Math.min(violators, Math.max(SMALL, free.length)) + spare);
  if (free.length + spare > MAX_DENSE || (size >= live.length && !isShared)) return live;
  return Int32Array.from([...free, ...resting.subarray(0, Math.min(size, MAX_DENSE) - free.length)]).sort();
}

/** What is worth keeping of a working set after a step to `target`. A Hessian costs the square of its columns. */
export function narrowedSet(
  { live, penalty }: Problem,
  { w, gradient, curvature: { columns, metric } }: Required<Survey>,
  target: Float64Array,
): Int32Array {
  if (live.length <= SMALL) return columns;
  const turn = multiply(metric, pick(difference(target, w), columns));
  // The step may be cut short, so what is free at either end stays.
  const nearness = Array.from(columns, (j, a) =>
    isFree(penalty, j, w[j]) || isFree(penalty, j, target[j]) || w[j] !== target[j]
      ? Infinity
      : violation(penalty, j, target[j], gradient[j] + turn[a]),
  );
  const free = nearness.filter((near) => near === Infinity).length;
  const kept = [...columns.keys()].sort((a, b) => nearness[b] - nearness[a] || a - b);
  return Int32Array.from(kept.slice(0, free + spareFor(free)), (a) => columns[a]).sort();
}
