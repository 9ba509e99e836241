import logGamma from '@stdlib/math-base-special-gammaln';
import type { Model } from '#shared/model/model.ts';
import { predictorsAt } from '#shared/optim/cost.ts';
import { DenseMetric } from '#shared/optim/metric/dense.ts';
import { COUNTS, FINE, WIDE } from '#shared/masking/fixed-point.ts';
import { Factor } from '#shared/optim/metric/factor.ts';
import type { Metric } from '#shared/optim/metric/metric.ts';
import { LOSES_DIGITS, rebase } from '#shared/solvers/basis.ts';
import { survey } from '#shared/solvers/survey.ts';
import { isRobust, isUnpenalised, type Study } from '#shared/study/study.ts';
import { counted, listed } from '#shared/wording.ts';
import type { Design } from '#shared/design/design.ts';
import { countsShare, shareOf, type Share } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import { blocksInOwnUnits } from '#shared/design/blocks.ts';
import { curvatureRequest, MAX_DENSE } from '#shared/solvers/curvature.ts';
import { namesOf, type Problem, type Tuned } from '#shared/solvers/problem.ts';
import type { Solution } from '#shared/solvers/solver.ts';
import {
  designCautions,
  extremeRows,
  fillingCaution,
  parametersOf,
  predictorsPerRow,
  solverCautions,
} from './cautions.ts';
import { classConfusionOf, confusionCounts } from './class-confusion.ts';
import { clusterCounts, clusteringOf } from './clusters.ts';
import {
  appendVariance,
  LEAST_VARIANCE,
  randomCautions,
  randomInterceptOf,
  withOwnEffect,
} from './random-intercept.ts';
import type { Contrast } from './covariance.ts';
import { curvesOf } from './curves.ts';
import { inferenceOf, reachOf, type Fit } from './inference.ts';
import { binnedCounts, mergedCounts, rocOf, type Binning } from './roc.ts';
import { pooledMeat } from './sandwich.ts';
import { scoreSums } from './scores.ts';
import { withMeanIntercept } from './site-intercepts.ts';
import { SCORES } from '#shared/analyses/regression/releases.ts';

export type FitFindings = Pick<
  Model,
  | 'classConfusion'
  | 'deviance'
  | 'training'
  | 'holdout'
  | 'inference'
  | 'covariance'
  | 'noInference'
  | 'curves'
  | 'proportionalHazards'
  | 'randomIntercept'
  | 'clusters'
  | 'thresholdErrors'
  | 'warnings'
>;

/** One last network sum gives the scores, the held-out evaluation and the standard errors. */
export async function report(
  gate: Gate,
  study: Tuned,
  design: Design,
  solved: Problem,
  solution: Solution,
  binning: Binning,
): Promise<FitFindings> {
  const [{ w, predictors }, problem] = [solution.at, informed(solved)];
  const own = withOwnEffect(solved, solution.at);
  const obstacle = inferenceObstacle(study, problem, solution);
  const request = obstacle ? undefined : curvatureRequest(gate, problem, predictors, problem.live, FINE);
  const { family } = problem;
  const constant =
    (request && family.likelihoodConstant?.(design.rows.response, design.rows.weights, logGamma)) ?? 0;
  const extremes = problem.canRunAway ? extremeRows(study, design, predictors) : 0;
  const [
    trainingSums,
    heldOutSums,
    bins,
    confused,
    [constantSum, undefinedAt, extreme, overflows, excess = 0],
    clusters,
    hessian,
  ] = await gate.sum(SCORES, [
    shareOf(gate, scoreSums(study, design.rows, own.w), WIDE),
    shareOf(gate, scoreSums(study, design.heldOut, own.w), WIDE),
    await rocShare(gate, study, design, w, own.w, binning),
    countsShare(confusionCounts(study, design, w)),
    shareOf(
      gate,
      [
        constant || 0,
        Number(Number.isNaN(constant)),
        extremes,
        Number(request?.hasOverflowed ?? false),
        ...own.excess,
      ],
      WIDE,
    ),
    shareOf(gate, clusterCounts(design.rows), WIDE),
    ...(request ? [request.share] : []),
  ]);

  const training = family.scores(trainingSums);
  delete training.confusion;
  const [heldOut, roc] = [family.scores(heldOutSums), rocOf(bins)];
  const holdout = heldOut.rows > 0 && { ...heldOut, ...(roc && { roc }) };
  const warnings = [
    ...designCautions(study, design, problem, w),
    ...solverCautions(problem, solution),
    ...(study.randomIntercept ? randomCautions(gate.seat.graph.size) : []),
    extreme > 0 &&
      `The model is all but certain of ${counted(extreme, 'row')}. Look for values far from the others; if the data are nearly separable, a small l2 would steady it.`,
    study.holdout > 0 && !holdout && 'The shards are too small to hold out any row.',
  ].filter((warning) => warning !== false);
  const estimates = blocksInOwnUnits(study, design, w);
  // A curve is of a single predictor.
  const curvesWith = (reach?: (contrast: Contrast) => number): Pick<Model, 'curves'> =>
    estimates.length === 1 ? curvesOf(study, design, estimates[0].coefficients, reach) : {};
  const classConfusion = classConfusionOf(study, confused, binning.minimum);
  const parameters = parametersOf(study, design, problem);
  const freedom = training.rows * predictorsPerRow(design) - parameters;
  const squares =
    (family.pearson?.(trainingSums) ?? training.deviance) +
    2 * excess * ((training.weight ?? training.rows) / training.rows);
  const dispersion = family.estimatesVariance ? squares / freedom : 1;
  const scores = {
    ...(study.randomIntercept && { randomIntercept: randomInterceptOf(study, problem, design, dispersion) }),
    deviance: training.deviance,
    training,
    ...(holdout && { holdout }),
    ...(classConfusion && { classConfusion }),
    ...curvesWith(),
    warnings,
  };

  let factor = overflows === 0 ? factorOf(request?.read(hessian).metric) : undefined;
  const basis =
    factor && factor.leastPivot < LOSES_DIGITS
      ? (solution.basis?.movedTo(solution.at) ?? (await rebase(gate, problem, solution.at)))
      : undefined;
  if (basis?.dependent.length) {
    const names = listed(namesOf(problem, basis.dependent));
    const noInference = `The design is rank-deficient: ${names} depend linearly on one another${design.within ? ' and on the site' : ''}, so other coefficients would fit as well. Leave one of them out, or add a penalty.`;
    return { ...scores, noInference, warnings: [...warnings, noInference] };
  }
  const summed = basis ? informed(basis.problem) : problem;
  if (basis) {
    const { origin, live } = summed;
    factor = factorOf(
      (await survey(gate, summed, origin, { columns: live, format: FINE })).curvature?.metric,
    );
  }
  if (!factor) return { ...scores, noInference: obstacle ?? 'The curvature is too large to sum.' };
  if ((family.estimatesVariance || isRobust(study)) && !(Math.abs(training.deviance) > 0 && freedom > 0)) {
    return {
      ...scores,
      noInference: 'The model fits every row exactly, so there is no variance to estimate.',
    };
  }
  const clustering = clusteringOf(study, clusters, training.rows, binning.minimum);
  if (clustering.obstacle) return { ...scores, noInference: clustering.obstacle };
  if (!family.estimatesVariance && (study.variance ?? 0) > LEAST_VARIANCE)
    await appendVariance(gate, summed, basis ? summed.origin : w, design, factor.factor);
  const meat = isRobust(study)
    ? await pooledMeat(
        gate,
        summed,
        predictors,
        // Small weights can take a partial likelihood above 1.
        Math.abs(training.deviance) / (training.weight ?? training.rows),
      )
    : undefined;
  if (isRobust(study) && !meat) return { ...scores, noInference: 'The rows’ scores are too large to sum.' };
  const totals = {
    scaling: design.scaling,
    ...(w.length > design.rows.width && {
      layout: { blocks: estimates.length, width: w.length / estimates.length },
    }),
    columns: problem.live,
    directions: basis?.directions,
    factor: factor.factor,
    meat,
  };
  const fit: Fit = {
    study,
    design,
    totals:
      study.siteIntercepts && design.within
        ? await withMeanIntercept(gate, design.within, [problem, summed], predictors, totals)
        : totals,
    freedom,
    estimates,
    training,
    dispersion: meat ? clustering.factor : dispersion,
    // REML's criterion compares no two sets of terms.
    aic:
      undefinedAt > 0 || (study.randomIntercept && family.estimatesVariance)
        ? NaN
        : family.aic(training, parameters + own.excess.length, constantSum + excess, logGamma),
  };
  const { inference, ...covariance } = inferenceOf(fit);
  const banded = curvesWith(reachOf(fit));
  const certain = inference.terms.filter(({ standardError }) => !(standardError > 0)).map(({ name }) => name);
  if (meat && certain.length > 0) {
    const noInference = `The model fits exactly all the rows that ${listed([...new Set(certain)])} rests on, so the robust error would be 0. Merge or leave out such levels, or fit without robust errors.`;
    return { ...scores, noInference };
  }
  const misfit = !meat && family.misfit?.(trainingSums, inference.residualDegreesOfFreedom);
  warnings.push(
    ...clustering.warnings,
    ...fillingCaution(design, study.describe),
    ...(misfit ? [misfit] : []),
  );
  return { ...scores, ...banded, ...covariance, ...(study.cluster && { clusters: clusters[0] }), inference };
}

/** Standard errors go by the expected curvature, as in `glm`. */
const informed = (problem: Problem): Problem =>
  problem.family.loss?.information
    ? { ...problem, cost: problem.family.cost({ ...problem.cost.terms, isExpected: true }) }
    : problem;

function factorOf(metric?: Metric): { factor: Factor; leastPivot: number } | undefined {
  if (!(metric instanceof DenseMetric)) return undefined;
  const factor = new Factor();
  metric.rows.forEach((row, j) => factor.append(row, (pivot) => Math.max(pivot, 1e-16 * row[j])));
  return { factor, leastPivot: Math.min(...factor.pivots.map((pivot, j) => pivot / metric.diagonal(j))) };
}

function inferenceObstacle(study: Study, { live }: Problem, { converged }: Solution): string | undefined {
  if (!isUnpenalised(study)) {
    return 'A penalty or bound pulls the coefficients away from their estimates and selects among them, so the usual standard errors would mislead. Fit without one to get them.';
  }
  if (!converged) return 'The fit did not converge.';
  if (live.length === 0) return 'There is no coefficient to estimate.';
  return live.length > MAX_DENSE
    ? `Standard errors are computed for up to ${MAX_DENSE} parameters.`
    : undefined;
}

async function rocShare(
  gate: Gate,
  study: Study,
  { heldOut, pooled, scaling, classes }: Design,
  w: Float64Array,
  atOwnSite: Float64Array,
  binning: Binning,
): Promise<Share> {
  if (!classes || study.event || study.holdout === 0) return shareOf(gate, []);
  let [centre, variance] = [study.intercept ? w[w.length - 1] : 0, 0];
  scaling.scales.forEach((scale, j) => {
    const effect = (w[j] * pooled.spreads[j]) / scale;
    centre += (w[j] * (pooled.means[j] - scaling.centres[j])) / scale;
    variance += effect * effect;
  });
  const predictors = predictorsAt(heldOut, atOwnSite);
  const binned = (weights?: Float64Array): Float64Array =>
    binnedCounts(predictors, heldOut.response, centre, Math.sqrt(variance), weights);
  const merged = await mergedCounts(gate, binned(), binning, binned(heldOut.weights));
  return shareOf(gate, merged, heldOut.weights ? WIDE : COUNTS);
}
