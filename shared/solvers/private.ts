import { FAMILIES } from '#shared/families/index.ts';
import { P2d2 } from '#shared/optim/methods/p2d2.ts';
import { addScaled } from '#shared/optim/vectors.ts';
import type { Accountant } from '#shared/privacy/accountant.ts';
import { clippedGradient } from '#shared/privacy/clipping.ts';
import { WIDE } from '#shared/masking/fixed-point.ts';
import { addNoise } from '#shared/privacy/noise.ts';
import type { Study } from '#shared/study/study.ts';
import { shareOf, type RoundNetwork } from '#shared/network/network.ts';
import { localProblem } from './fixed-steps.ts';
import { networkMax } from '#shared/network/network-max.ts';
import { problemOf } from './problem.ts';
import type { Controls } from './solver.ts';
import type { PrivateDesign } from '#shared/design/private/design.ts';

const ROUNDS = 300;
export const privateRounds = ({ maxRounds }: Study): number => Math.min(ROUNDS, maxRounds);
/** The share of a row's squared length that is taken to lie along one direction, which centring lowers. */
const TOP_SHARE = { centred: 0.25, uncentred: 0.75 };

export interface PrivateSolution {
  w: Float64Array;
  clip: number;
  noise: number;
}

/**
 * A fixed number of P2D2 rounds on clipped and noised gradients. The rows are touched in that one place, once a
 * round; every message, and the next round's previous ψ, is made from those noisy sums.
 */
export async function solvePrivately(
  network: RoundNetwork,
  study: Study,
  design: PrivateDesign,
  accountant: Accountant,
  onRound: Controls['onRound'],
): Promise<PrivateSolution> {
  const { graph, weights, spectrum } = network.seat;
  const { rows, pooled } = design;
  const problem = problemOf(study, design, { moments: pooled }, graph.size);
  const { ridge } = problem.cost.terms;
  const { loss, slope } = FAMILIES[study.loss].clipping;
  const rounds = privateRounds(study);
  const factor = graph.size / pooled.count;

  // The clip and the step follow from the mean squared length of a row, which the noisy moments give.
  const estimated = problem.live.reduce((sum, j) => sum + problem.units[j] * problem.units[j], 0);
  const squaredLength = study.normalizeRows ? Math.min(estimated, study.intercept ? 2 : 1) : estimated;
  const typicalSlope = slope(
    Math.max(pooled.spreads[rows.width], study.intercept ? 0 : problem.residualUnit),
  );
  const clip = typicalSlope * Math.sqrt(squaredLength || 1);
  const topEigenvalue = Math.max(
    Math.min(squaredLength, 3),
    squaredLength * (study.intercept ? TOP_SHARE.centred : TOP_SHARE.uncentred),
  );
  const curvature = Number.isFinite(loss.curvatureBound) ? loss.curvatureBound : 3 * problem.residualUnit;
  const largestShard = await networkMax(
    network,
    'the largest noisy row count',
    Math.max(1, design.ownRows * factor),
  );
  const delta =
    largestShard * curvature * topEigenvalue + ridge.reduce((most, value) => Math.max(most, value), 0);
  const steps = { mu: study.mu ?? (1 - spectrum.sigmaMax) / (delta || 1), alpha: study.alpha ?? 1 };

  const noise = accountant.charge(accountant.remaining, clip, rounds);
  const clipped = clippedGradient(rows, loss, clip);
  const isLive = new Set(problem.live);
  const { prox } = localProblem(problem);
  const gradient = (w: Float64Array, out: Float64Array): void => {
    clipped(w, out);
    addNoise(out, noise);
    for (let j = 0; j < out.length; j++) out[j] = isLive.has(j) ? factor * out[j] + ridge[j] * w[j] : 0;
  };
  const stepper = new P2d2({ gradient, prox }, problem.origin, weights, steps);

  // The mean over the later rounds cancels much of the noise. Taken of z, its prox still has exact zeros.
  const kept = Math.ceil(rounds / 2);
  const mean = new Float64Array(rows.width);
  for (let round = 0; round < rounds; round++) {
    stepper.advance(
      await network.exchange({ vector: stepper.message(), weights: stepper.weights, sizes: problem.sizes }),
    );
    if (round >= rounds - kept) addScaled(mean, 1 / (kept * graph.size), stepper.z);
    onRound(stepper.w);
  }
  const [z] = await network.sum('the mean of the agents’ models', [shareOf(network, mean, WIDE)]);
  const w = new Float64Array(rows.width);
  prox(z, steps.mu, w);
  return { w, clip, noise };
}
