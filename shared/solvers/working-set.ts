import { isFree } from '#shared/optim/penalties/penalty.ts';
import { MAX_DENSE } from './curvature.ts';
import type { Problem } from './problem.ts';

/** With no more coordinates than this, choosing among them would cost more exchanges than it saves bytes. */
export const SMALL = 128;

/** The coordinates that a Newton step may move: the free ones, and those nearest to leaving their kink. */
export function workingSet({ live, penalty }: Problem, w: Float64Array, violated: Float64Array): Int32Array {
  const free = live.filter((j) => isFree(penalty, j, w[j]));
  const resting = live
    .filter((j) => !isFree(penalty, j, w[j]))
    .sort((a, b) => violated[b] - violated[a] || a - b);
  const violators = resting.filter((j) => violated[j] > 0).length;
  // A few that are not yet violators come along, so that a small shift does not call for a new set.
  const spare = Math.ceil(SMALL / 4 + free.length / 8);
  const size = Math.max(SMALL, free.length + Math.min(violators, Math.max(SMALL, free.length)) + spare);
  if (size >= live.length || free.length + spare > MAX_DENSE) return live;
  return Int32Array.from([...free, ...resting.subarray(0, Math.min(size, MAX_DENSE) - free.length)]).sort();
}
