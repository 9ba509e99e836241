import { randomBytes } from '@noble/hashes/utils.js';
import { COUNTS } from '#shared/masking/fixed-point.ts';
import { shareOf, type Network } from './network.ts';

const STEP = 1.04;
const LEAST = 1e-45;
const MOST = 1e50;

/**
 * An upper bound, within 4%, on the largest of one positive number from each agent. Each marks the rungs of
 * a ladder up to its own number with random amounts, and the masked sum shows the highest rung marked.
 */
export async function networkMax(network: Network, topic: string, own: number): Promise<number> {
  const rungs = [LEAST];
  while (rungs[rungs.length - 1] < MOST) rungs.push(rungs[rungs.length - 1] * STEP);
  const amounts = randomBytes(rungs.length);
  const marks = rungs.map((rung, i) => (i === 0 || rung <= own ? 1 + amounts[i] : 0));
  const [total] = await network.sum(topic, [shareOf(network, marks, COUNTS)]);
  return rungs[total.findLastIndex((mark) => mark > 0)] * STEP;
}
