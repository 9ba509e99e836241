// The variance of the sites' effects, as lme4 finds it: by Laplace's approximation, or for squared loss by REML.
import type { Design } from '#shared/design/design.ts';
import { massOf } from '#shared/design/moments.ts';
import { InputError } from '#shared/errors.ts';
import { WIDE } from '#shared/masking/fixed-point.ts';
import { rounded } from '#shared/model/format.ts';
import type { Model } from '#shared/model/model.ts';
import { shareOf } from '#shared/network/shares.ts';
import type { Factor } from '#shared/optim/metric/factor.ts';
import { RandomInterceptCost } from '#shared/optim/random-intercept.ts';
import { dot, pick } from '#shared/optim/vectors.ts';
import type { Gate } from '#shared/release/gate.ts';
import { MAX_DENSE } from '#shared/solvers/curvature.ts';
import type { Problem, Tuned } from '#shared/solvers/problem.ts';
import { survey, type Survey } from '#shared/solvers/survey.ts';
import { present } from '#shared/wording.ts';
import { VARIANCE_SLOPES } from './releases.ts';

/** A variance at this bound is reported as 0. */
export const LEAST_VARIANCE = 2 ** -40;
/** In the logarithm of the variance. */
const STEP = 2 ** -10;
const FEW_SITES = 3;

const costOf = ({ cost }: Problem): RandomInterceptCost => cost as RandomInterceptCost;

/** The slope, in the logarithm of the variance, of the deviance or of the REML criterion at these coefficients. */
export async function varianceSlope(gate: Gate, problem: Problem, w: Float64Array): Promise<number> {
  const [cost, { live, family }] = [costOf(problem), problem];
  if (gate.seat.graph.size < 2)
    throw InputError.remedied('A random intercept varies between sites, so it takes two or more.', {
      setting: 'formula',
    });
  if (live.length > MAX_DENSE)
    throw new InputError(`A model with a random intercept has at most ${MAX_DENSE} terms.`);
  const { pull, spread, centre } = cost.summaryAt(cost.predictors(w));
  if (!family.estimatesVariance) {
    const [[slope]] = await gate.sum(VARIANCE_SLOPES, [shareOf(gate, [spread - pull], WIDE)]);
    return slope;
  }
  // REML adds the logarithm of the pooled Hessian's determinant, whose slope is a sum over sites too.
  const { curvature, cost: halfMeanSquare } = await survey(gate, problem, w, { columns: live });
  const [m, { pooledRows }] = [pick(centre, live), cost.terms];
  const leverage =
    dot(m, curvature!.metric.solveOn([...live.keys()], m.slice())) / pooledRows / cost.variance;
  const residualVariance = (2 * pooledRows * halfMeanSquare) / (pooledRows - live.length);
  const [[slope]] = await gate.sum(VARIANCE_SLOPES, [
    shareOf(gate, [spread - leverage - (pull / residualVariance || 0)], WIDE),
  ]);
  return slope;
}

/** The model with this site's own effect, and what that adds to minus the log-likelihood. */
export function withOwnEffect(
  { cost }: Problem,
  { w, predictors }: Survey,
): { w: Float64Array; excess: number[] } {
  if (!(cost instanceof RandomInterceptCost)) return { w, excess: [] };
  const { effect } = cost.summaryAt(predictors);
  return { w: w.slice().fill(w.at(-1)! + effect, -1), excess: [cost.excess(predictors)] };
}

/** Adds the variance as a last parameter, so that the errors allow for its uncertainty, as those of `glmer` do. */
export async function appendVariance(
  gate: Gate,
  problem: Problem,
  w: Float64Array,
  { pooled }: Design,
  factor: Factor,
): Promise<void> {
  const [above, below] = [STEP, -STEP].map((step) => {
    const [cost, gradient] = [costOf(problem).withVarianceTimes(Math.exp(step)), new Float64Array(w.length)];
    cost.gradient(w, gradient);
    const { pull, spread } = cost.summaryAt(cost.predictors(w));
    return [
      ...pick(gradient, problem.live).map((slope) => slope / cost.terms.agents),
      (spread - pull) / 2 / massOf(pooled),
    ];
  });
  const [row] = await gate.sum(VARIANCE_SLOPES, [
    shareOf(
      gate,
      above.map((slope, j) => (slope - below[j]) / (2 * STEP)),
      WIDE,
    ),
  ]);
  factor.append(row, (pivot) => (pivot > 0 ? pivot : Infinity));
}

export function randomInterceptOf(
  { variance = 0 }: Tuned,
  { family }: Problem,
  { pooled, rows }: Design,
  dispersion: number,
): NonNullable<Model['randomIntercept']> {
  const scale = family.estimatesVariance ? (dispersion * pooled.count) / massOf(pooled) : 1;
  const between = variance > LEAST_VARIANCE ? variance * scale : 0;
  const within = family.latentVariance!({ mean: pooled.means[rows.width] }, dispersion);
  return {
    deviation: rounded(Math.sqrt(between)),
    icc: rounded(between / (between + within) || 0),
    ...(family.estimatesVariance && { residualDeviation: rounded(Math.sqrt(dispersion)) }),
  };
}

export const randomCautions = (sites: number): string[] =>
  present([
    sites <= FEW_SITES &&
      `${sites === 2 ? 'Two' : 'Three'} sites say very little about how sites vary, so the deviation and the intraclass correlation are rough guesses. Site intercepts adjust for the site without them.`,
  ]);
