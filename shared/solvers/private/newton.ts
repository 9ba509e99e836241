import { Matrix } from 'ml-matrix';
import { DenseMetric } from '#shared/optim/metric/dense.ts';
import { multiply } from '#shared/optim/metric/metric.ts';
import { proxInMetric } from '#shared/optim/metric/prox.ts';
import { isFree, restrict, type Penalty } from '#shared/optim/penalties/penalty.ts';
import { addScaled, difference, dot, norm, pick, place } from '#shared/optim/vectors.ts';
import { ClippedRows, type Limits } from '#shared/privacy/clipping.ts';
import type { Releases } from '#shared/release/noisy-sums.ts';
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
import { rowsOf, Whitening } from './whitening.ts';
import { clippingOf } from '#shared/families/family.ts';
import { NOISY_CLIPPING } from '#shared/release/declared/noisy.ts';

/** Shares of the solver's budget. The last stage's gradients have the rest. */
const SHARES = { hessians: 0.4, early: 0.1 };
const STEPS_A_STAGE = 2;
const LAST_STEPS = 30;
/** The share of the last stage's steps that count toward the mean, and the length of each. */
const KEPT = 0.75;
const DAMPING = 0.7;
/** In units of the predictor, the most that a step moves one term. */
const MOST_STRIDE = 2;
/** A level is whitened until it alone would make a row's curvature the limit over this. */
const SLACK = 0.3;

/** The stages before the last, and the last one's steps. More budget pays for more refinement. */
function scheduleOf(richness: number, mostSteps: number): { stages: number; lastSteps: number } {
  const wanted = 1 + [4, 16, 64, 256, 512, 1_024, 4_096].filter((least) => richness > least).length;
  const stages = Math.min(wanted, Math.floor(mostSteps / 2 / STEPS_A_STAGE));
  return { stages, lastSteps: Math.min(LAST_STEPS, mostSteps - stages * STEPS_A_STAGE) };
}

/** What stays the same over a few steps. Vectors and matrices are over the live coordinates. */
interface Stage {
  shape: Matrix;
  basis: Whitening;
  clipped: ClippedRows;
  limits: Limits;
  precisions: Float64Array;
  /** The ridge that the noise calls for. */
  shrinkage: Float64Array;
  curvature: ReturnType<Whitening['denoised']>;
  metric: DenseMetric;
  /** The last step, the slope that it was taken on, and by how much the metric then fell short. */
  last?: { step: Float64Array; slope: Float64Array; stiffness: number };
}

const metricOf = (matrix: Matrix): DenseMetric =>
  new DenseMetric(rowsOf(matrix), new Float64Array(matrix.rows));

/**
 * Proximal Newton steps on noisy sums. Each stage whitens the rows by the last noisy curvature, sums the curvature
 * anew in that basis and takes a few steps. The last stage takes many, and their mean cancels much of the noise.
 */
export class NoisyNewton {
  private readonly richness: number;
  private readonly schedule: ReturnType<typeof scheduleOf>;
  private readonly releases: Record<'sizes' | 'hessians' | 'last', Releases> & { early?: Releases };
  private readonly kept: number;
  /** In the mean of the kept gradients over all rows, for a limit of 1. */
  private readonly meanNoise: number;
  private readonly typical: ReturnType<typeof typicalRow>;
  private readonly penalty: Penalty;
  private readonly ridge: Float64Array;
  private readonly start: Float64Array;
  private w: Float64Array;
  /** The root mean square of the rows' sizes in the last basis. */
  private readonly sizes: Limits;

  constructor(private readonly setting: Setting) {
    const { design, problem, sums } = setting;
    const { live } = problem;
    this.richness = richnessOf(setting);
    const { stages, lastSteps } = (this.schedule = scheduleOf(this.richness, setting.mostSteps));
    const budget = sums.remaining;
    this.releases = {
      sizes: sums.reserve(SIZES_SHARE * budget, 2 * stages + 3),
      hessians: sums.reserve(SHARES.hessians * budget, stages + 1),
      early: stages > 0 ? sums.reserve(SHARES.early * budget, stages * STEPS_A_STAGE) : undefined,
      last: sums.reserve(sums.remaining, lastSteps),
    };
    this.kept = Math.ceil(KEPT * lastSteps);
    this.meanNoise = this.releases.last.noise / Math.sqrt(this.kept) / design.pooled.count;
    this.typical = typicalRow(setting);
    this.penalty = restrict(problem.penalty, live);
    this.ridge = pick(problem.cost.terms.ridge, live);
    this.w = this.start = pick(problem.origin, live);
    this.sizes = {
      gradient: this.typical.reach * Math.sqrt(live.length / this.typical.curvature),
      curvature: live.length,
    };
  }

  async solve(): Promise<PrivateSolution> {
    const { live, units } = this.setting.problem;
    const { stages, lastSteps } = this.schedule;
    const { early, last } = this.releases;
    const diagonal = Array.from(
      live,
      (j, at) => this.typical.curvature * units[j] * units[j] + this.ridge[at],
    );
    let stage = await this.nextStage(Matrix.diag(diagonal));
    for (let done = 0; early && done < stages; done++) {
      for (let step = 0; step < STEPS_A_STAGE; step++) await this.advance(stage, early, 1);
      stage = await this.nextStage(stage.curvature.metric);
    }

    const [centre, meanSlope] = [new Float64Array(live.length), new Float64Array(live.length)];
    for (let step = 0; step < lastSteps; step++) {
      const from = this.w;
      const slope = await this.advance(stage, last, DAMPING);
      if (step >= lastSteps - this.kept) {
        addScaled(centre, 1 / this.kept, from);
        addScaled(meanSlope, 1 / this.kept, slope);
      }
    }
    // One short step from the means, and not the mean of the steps, keeps a lasso's exact zeros.
    this.w = this.newtonPoint(metricOf(Matrix.add(stage.shape, stage.curvature.metric)), centre, meanSlope);
    const clip = stage.limits.gradient;
    return {
      w: this.model,
      clip,
      noise: last.noise * clip,
      deviationOf: await this.deviations(stage, centre, meanSlope),
    };
  }

  private get model(): Float64Array {
    const { live, origin } = this.setting.problem;
    return place(this.w, live, origin.slice());
  }

  private async nextStage(believed: Matrix): Promise<Stage> {
    const { setting, richness, typical, model } = this;
    const { rows, pooled, isDummy } = setting.design;
    const { live, family } = setting.problem;
    const { sizes, hessians } = this.releases;
    const factor = Math.max(1.5, 0.6 * Math.sqrt(Math.sqrt(richness)));
    // Whitened in full, a rare level's rows would be so long that the limits would all but drop them.
    const slack = Array.from(live, (j) =>
      isDummy[j] ? (SLACK * typical.curvature) / (factor * live.length) : 0,
    );
    const shape = Matrix.diag(slack).add(believed);
    const basis = new Whitening(shape);
    const clipped = new ClippedRows(rows, clippingOf(family), basis.lengthsOf(rows, live), typical.curvature);
    for (const limit of ['gradient', 'curvature'] as const) {
      const squaredSizes = (most: number): number => clipped.squaredSizes(model, limit, most);
      this.sizes[limit] = await measureSize(sizes, squaredSizes, this.sizes[limit], pooled.count);
    }
    // Whitened in full, a row's curvature is about the number of coordinates. Until then it is less.
    const most = factor * Math.min(this.sizes.curvature, live.length);
    const limits = { gradient: clipFactor(richness) * this.sizes.gradient, curvature: most };

    const deviation = this.meanNoise * limits.gradient;
    const precisions = priorPrecisions(setting, model);
    // Twice what a posterior mean would take, as the noisy curvature errs on the high side.
    const shrinkage = precisions.map((precision) => 2 * deviation * deviation * precision);
    const noisy = await basis.sumHessian(hessians, clipped.hessian(model, limits, live), most);
    const curvature = basis.denoised(
      noisy.div(pooled.count),
      this.ridge.map((value, at) => value + shrinkage[at]),
      (hessians.noise * most * Math.sqrt(live.length / 2)) / pooled.count,
    );
    return {
      shape,
      basis,
      clipped,
      limits,
      precisions,
      shrinkage,
      curvature,
      metric: metricOf(curvature.metric),
    };
  }

  private async slope(
    { basis, clipped, limits, shrinkage }: Stage,
    releases: Releases,
  ): Promise<Float64Array> {
    const { w, ridge, start } = this;
    const { design, problem } = this.setting;
    const own = pick(clipped.gradient(this.model, limits), problem.live);
    const total = await basis.sumGradient(releases, own, limits.gradient);
    return total.map(
      (sum, at) => sum / design.pooled.count + ridge[at] * w[at] + shrinkage[at] * (w[at] - start[at]),
    );
  }

  private newtonPoint(metric: DenseMetric, centre: Float64Array, slope: Float64Array): Float64Array {
    const { penalty } = this;
    // A mean of points on a bound may lie a rounding beyond it.
    const point = centre.map((value, at) => penalty.prox(at, value, 0));
    const rounding = slope.map((value) => 1e-9 * Math.abs(value));
    proxInMetric({ metric, penalty, centre, z: slope.map((value) => -value), rounding }, point);
    return point;
  }

  /** No noisy objective could judge a step, so each stays where the summed curvature can be trusted. Returns the slope. */
  private async advance(stage: Stage, releases: Releases, share: number): Promise<Float64Array> {
    const { metric } = stage;
    const slope = await this.slope(stage, releases);
    const stiffness = this.stiffness(stage, slope, releases);
    const { design, problem, onStep } = this.setting;
    const { live, units, predictorUnit } = problem;
    const step = difference(this.newtonPoint(metric, this.w, slope), this.w);
    const moved = step.reduce(
      (most, by, at) =>
        Math.max(most, (Math.abs(by) * (design.isDummy[live[at]] || units[live[at]])) / MOST_STRIDE),
      Math.sqrt(Math.max(0, dot(step, multiply(metric, step))) / this.typical.curvature),
    );
    const taken = step.map((by) => Math.min(predictorUnit / moved, share / stiffness) * by);
    stage.last = { step: taken, slope, stiffness };
    this.w = this.w.map((value, at) => value + taken[at]);
    await onStep(this.model, this.schedule.stages * STEPS_A_STAGE + this.schedule.lastSteps);
    return slope;
  }

  /** How much more the slope turned over the last step than the metric and the noise explain: the sign of a swing. */
  private stiffness({ last, metric, basis, limits }: Stage, slope: Float64Array, releases: Releases): number {
    if (!last) return 1;
    const { step } = last;
    const noise = (releases.noise * limits.gradient) / this.setting.design.pooled.count;
    // The step followed the last slope's noise, so all of that may lie along it.
    const chance = noise * basis.lengthOfStep(step) * (Math.sqrt(step.length) + 3);
    const turn = dot(step, difference(slope, last.slope)) - chance;
    return Math.max(1, DAMPING * last.stiffness, turn > 0 ? turn / dot(step, multiply(metric, step)) : 0);
  }

  /** The noise as the inverse curvature carries it into the model, the ridge's pull, and the way still to go. */
  private async deviations(
    stage: Stage,
    centre: Float64Array,
    slope: Float64Array,
  ): Promise<PrivateSolution['deviationOf']> {
    const { basis, clipped, limits, precisions, shrinkage, curvature } = stage;
    const { w, penalty, meanNoise } = this;
    const { live } = this.setting.problem;
    const { count } = this.setting.design.pooled;
    const { sizes } = this.releases;
    const own = Float64Array.of(clipped.squaredLosses(this.model, limits));
    const [losses] = await sizes.sum(NOISY_CLIPPING, own, 1);
    // What the weights took off moves the model as more noise would.
    const lost = Math.max(0, losses - sizes.noise) / live.length / (count * count);
    const scatter = limits.gradient * Math.sqrt(meanNoise * meanNoise + lost);
    const free = [...w.keys()].filter((at) => isFree(penalty, at, w[at]));
    const least = metricOf(curvature.least());
    // At the least curvature this is about the most that is left, so it counts as two deviations.
    const unfinished = difference(this.newtonPoint(least, centre, slope), w).map((by) => by / 2);
    const noiseUnder = (metric: DenseMetric, wanted: Float64Array): number => {
      const used = [...wanted.keys()].filter((at) => wanted[at] !== 0);
      // A coefficient that the penalty holds still is judged as if it alone were let go.
      const moving = used.length === 1 && !free.includes(used[0]) ? [...free, used[0]] : free;
      const response = metric.solveOn(moving, wanted);
      const fromRidge = norm(response.map((by, at) => (by * shrinkage[at]) / Math.sqrt(precisions[at])));
      return norm(Float64Array.of(scatter * basis.lengthOfStep(response), fromRidge));
    };
    return (combination) => {
      const wanted = pick(combination, live);
      return {
        cautious: norm(Float64Array.of(noiseUnder(least, wanted), dot(wanted, unfinished))),
        hopeful: noiseUnder(stage.metric, wanted),
      };
    };
  }
}
