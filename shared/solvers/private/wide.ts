import { addScaled, norm, pick, place } from '#shared/optim/vectors.ts';
import { ClippedRows } from '#shared/privacy/clipping.ts';
import {
  clipFactor,
  measureSize,
  priorPrecisions,
  richnessOf,
  SIZES_SHARE,
  typicalRow,
  type PrivateSolution,
  type Setting,
} from './setting.ts';
import { clippingOf } from '#shared/families/family.ts';
import { NOISY_GRADIENTS } from '#shared/release/declared/noisy.ts';

const STEPS = 200;
/** The size of a row's gradient is measured anew after so many steps. */
const STRETCH = 25;
const MOST_MOMENTUM = 0.95;
/** A step is stable up to 4/3 over the top curvature, which is at most the trace. */
const SHARE_OF_TRACE = 0.75;

/** Accelerated proximal steps on noisy gradients, for designs so wide that noise would drown their Hessian. */
export async function solveByNoisyGradients(setting: Setting): Promise<PrivateSolution> {
  const { design, problem, sums } = setting;
  const { rows } = design;
  const { count } = design.pooled;
  const { live, origin, penalty, family } = problem;
  const factor = clipFactor(richnessOf(setting));
  const steps = Math.min(STEPS, setting.mostSteps);
  const kept = Math.ceil(steps * 0.75);
  const sizes = sums.reserve(SIZES_SHARE * sums.remaining, Math.ceil(steps / STRETCH));
  const gradients = sums.reserve(sums.remaining, steps);

  const { values, stride, width } = rows;
  const lengths = rows.response.map((_, i) => norm(values.subarray(i * stride, i * stride + width)));
  const typical = typicalRow(setting);
  const clipped = new ClippedRows(rows, clippingOf(family), lengths, typical.curvature);
  const { curvatureBound } = clippingOf(family).loss;
  const steepest = Number.isFinite(curvatureBound) ? curvatureBound : 3 * typical.curvature;
  const trace = steepest * design.squaredLength;
  const ridge = pick(problem.cost.terms.ridge, live);
  const precision = priorPrecisions(setting, origin).reduce((sum, value) => sum + value) / live.length;

  let size = typical.reach * Math.sqrt(design.squaredLength);
  let [w, previous] = [origin, origin];
  let [clip, deviation, shrinkage, step] = [0, 0, 0, 0];
  const mean = new Float64Array(width);
  const prox = (z: Float64Array): Float64Array =>
    place(
      Float64Array.from(live, (j) => penalty.prox(j, z[j], step)),
      live,
      origin.slice(),
    );
  const mostRidge = ridge.reduce((most, value) => Math.max(most, value), 0);
  for (let at = 0; at < steps; at++) {
    if (at % STRETCH === 0) {
      size = await measureSize(sizes, (most) => clipped.squaredSizes(w, 'gradient', most), size, count);
      clip = factor * size;
      deviation = (gradients.noise * clip) / Math.sqrt(kept) / count;
      shrinkage = (deviation * Math.sqrt(precision)) / 2;
      step = 1 / (SHARE_OF_TRACE * trace + mostRidge + shrinkage);
    }
    const root = Math.sqrt(step * shrinkage);
    const momentum = Math.min(MOST_MOMENTUM, (1 - root) / (1 + root), at / (at + 3));
    const z = w.map((value, j) => value + momentum * (value - previous[j]));
    const own = pick(clipped.gradient(z, { gradient: clip, curvature: Infinity }), live);
    const total = await gradients.sum(NOISY_GRADIENTS, own, clip);
    live.forEach((j, i) => {
      z[j] -= step * (total[i] / count + ridge[i] * z[j] + shrinkage * (z[j] - origin[j]));
    });
    [previous, w] = [w, prox(z)];
    // Taken before the prox, the mean still gives exact zeros.
    if (at >= steps - kept) addScaled(mean, 1 / kept, z);
    await setting.onStep(w, steps);
  }
  // The worst case is a direction with no curvature of its own.
  const most = place(
    ridge.map((value) => {
      const pull = shrinkage / Math.sqrt(precision);
      return Math.sqrt(deviation * deviation + pull * pull) / (value + shrinkage);
    }),
    live,
    new Float64Array(width),
  );
  return {
    w: prox(mean),
    clip,
    noise: gradients.noise * clip,
    deviationOf: (combination) => ({
      cautious: norm(combination.map((by, j) => by * most[j])),
      hopeful: (norm(combination) * deviation) / (trace / live.length + mostRidge + shrinkage),
    }),
    isBound: true,
  };
}
