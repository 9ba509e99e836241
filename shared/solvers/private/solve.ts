import { NoisyNewton } from './newton.ts';
import type { PrivateSolution, Setting } from './setting.ts';
import { solveByNoisyGradients } from './wide.ts';

/** Noise moves a Hessian's eigenvalues by the 3/2 power of its width, and factoring it costs the cube. */
const MOST_WHITENED = 200;

/** A fixed number of steps that every agent takes alike. The rows are touched only to make noisy sums. */
export async function solvePrivately(setting: Setting): Promise<PrivateSolution> {
  const { live, origin } = setting.problem;
  if (live.length === 0)
    return { w: origin, clip: 0, noise: 0, deviationOf: () => ({ cautious: 0, hopeful: 0 }) };
  return live.length <= MOST_WHITENED ? new NoisyNewton(setting).solve() : solveByNoisyGradients(setting);
}
