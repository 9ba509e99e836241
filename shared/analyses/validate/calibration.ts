// Two logistic fits of the outcome on a linear predictor: with its slope held at 1, and with the slope free.
import { FAMILIES, familyFor } from '#shared/families/index.ts';
import { WIDE } from '#shared/masking/fixed-point.ts';
import { waldOf, type Wald } from '#shared/model/estimate.ts';
import { shareOf } from '#shared/network/shares.ts';
import { clamp } from '#shared/optim/vectors.ts';
import type { Gate } from '#shared/release/gate.ts';
import { PREDICTOR_SUMS } from './releases.ts';

const [MOST_STEPS, TOLERANCE, LONGEST_STEP] = [30, 1e-9, 2];

export const riskAt = FAMILIES[familyFor(true)].predict;

/** A fit that does not settle, as the slope of a score that separates the outcomes, is left out. */
export async function calibrate(
  gate: Gate,
  predictors: Float64Array,
  outcomes: Float64Array,
  { centre, spread, observed }: { centre: number; spread: number; observed: number },
): Promise<{ intercept?: Wald; slope?: Wald }> {
  const logit = Math.log(observed / (1 - observed));
  let [shift, level, tilt] = [logit - centre, logit, 0];
  const found: { intercept?: Wald; slope?: Wald } = {};
  const short = (step: number): number => clamp(step, -LONGEST_STEP, LONGEST_STEP) || 0;
  for (let step = 0; step < MOST_STEPS && !(found.intercept && (found.slope || spread === 0)); step++) {
    const own = new Float64Array(7);
    predictors.forEach((t, row) => {
      const z = spread && (t - centre) / spread;
      const [held, free] = [riskAt(shift + t), riskAt(level + tilt * z)];
      const [residual, weight] = [outcomes[row] - free, free * (1 - free)];
      [
        outcomes[row] - held,
        held * (1 - held),
        residual,
        residual * z,
        weight,
        weight * z,
        weight * z * z,
      ].forEach((part, at) => (own[at] += part));
    });
    const [[g, h, g0, g1, h00, h01, h11]] = await gate.sum(PREDICTOR_SUMS, [shareOf(gate, own, WIDE)]);
    const determinant = h00 * h11 - h01 * h01;
    const [byLevel, byTilt] = [(h11 * g0 - h01 * g1) / determinant, (h00 * g1 - h01 * g0) / determinant];
    if (Math.abs(g / h) < TOLERANCE) found.intercept = waldOf(shift, 1 / Math.sqrt(h));
    if (Math.abs(byLevel) + Math.abs(byTilt) < TOLERANCE)
      found.slope = waldOf(tilt / spread, Math.sqrt(h00 / determinant) / spread);
    [shift, level, tilt] = [shift + short(g / h), level + short(byLevel), tilt + short(byTilt)];
  }
  return found;
}
