import { randomBytes } from '@noble/hashes/utils.js';
import type { Gate } from './gate.ts';
import type { Release } from './release.ts';

const STEP = 1.04;
const LEAST = 1e-45;
const MOST = 1e50;
/** Words that every agent fills. They drown the carries out of the rungs, which would count the agents there. */
const FLOOR = 2;

/**
 * An upper bound, within 4%, on the largest of one positive number from each agent. A ladder has one word for each
 * rung, from the top down, and each agent fills those that it reaches with uniform bits. The total is zero above the
 * highest rung reached. From there on it is uniform, whether one agent reached a rung or all did.
 */
export async function networkMax(gate: Gate, release: Release, own: number): Promise<number> {
  const rungs = [LEAST];
  while (rungs[rungs.length - 1] < MOST) rungs.push(rungs[rungs.length - 1] * STEP);
  rungs.reverse();
  // The last word takes the carry, which must not reach the next share.
  const words = new Uint32Array(rungs.length + FLOOR + 1);
  const above = rungs.filter((rung) => rung > own && rung > LEAST).length;
  words.set(new Uint32Array(randomBytes(4 * (rungs.length + FLOOR - above)).buffer), above);
  const read = (total: Uint32Array): Float64Array =>
    Float64Array.of((rungs[total.findIndex((word) => word !== 0)] ?? LEAST) * STEP);
  const [[bound]] = await gate.sum(release, [{ words, read }]);
  return bound;
}
