import { InputError, RunError } from '#shared/errors.ts';
import { FAMILIES } from '#shared/families/index.ts';
import type { CrossValidation } from '#shared/model/model.ts';
import { violation } from '#shared/optim/penalties/penalty.ts';
import { WIDE } from '#shared/masking/fixed-point.ts';
import { solveByNewton } from '#shared/solvers/newton.ts';
import { formulaOf } from '#shared/study/formula.ts';
import type { Study } from '#shared/study/study.ts';
import { targetFault, type Design } from '#shared/design/design.ts';
import { localMoments, massOf, poolMoments, type Moments } from '#shared/design/moments.ts';
import { shareOf } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import { solvePaths } from './cross-validation-paths.ts';
import { scoreSums } from './scores.ts';
import { atOwnSite } from './site-intercepts.ts';
import { inOwnUnits } from '#shared/design/scaling.ts';
import { blockNames, blocksInOwnUnits } from '#shared/design/blocks.ts';
import { problemOf, type Problem, type Subset } from '#shared/solvers/problem.ts';
import { quietControls, type Controls } from '#shared/solvers/solver.ts';
import { survey, type Survey } from '#shared/solvers/survey.ts';
import { together } from '#shared/release/together.ts';
import { predictorsAt } from '#shared/optim/cost.ts';
import { FOLD_ERRORS, FOLD_MOMENTS } from '#shared/release/declared/fit.ts';

const STRENGTHS = 30;
/** From one strength to the next: the 29th roots of 1e-3, and of 1e-2 for more terms than rows. */
const RATIO = 0.7880462815669912;
const WIDE_RATIO = 0.8531678524172808;

export interface Tuning {
  curve: CrossValidation;
  l1: number;
  /** The model on all rows at that strength. */
  w: Float64Array;
}

/** Chooses l1. Each fold is standardised on its own training rows, as in cv.glmnet. */
export async function crossValidate(
  gate: Gate,
  study: Study,
  plan: NonNullable<Study['crossValidation']>,
  design: Design,
  onProgress: (done: number, total: number, residual?: number) => void,
  onNewtonStep: () => void,
): Promise<Tuning> {
  const folds = await foldsOf(gate, study, plan.folds, design);
  const whole = { moments: design.pooled };
  const problemAt = (subset: Subset, l1: number): Problem =>
    problemOf({ ...study, l1 }, design, subset, gate.seat.graph.size);

  const total = (1 + folds.length) * STRENGTHS;
  let done = 0;
  const controls: Controls = {
    ...quietControls(study.tolerance, study.maxRounds),
    onNewtonStep,
    onCheck: (_, residual) => onProgress(done, total, residual),
  };
  const [free, atOne] = [problemAt(whole, 0), problemAt(whole, 1)];
  const start = await nullModel(gate, study, free, atOne, controls);
  const strengths = strengthsOf(await survey(gate, free, start), free, atOne, design);
  const ofFolds = folds.map((fold) => problemAt(fold, 1));
  const paths = await solvePaths(gate, [atOne, ...ofFolds], strengths, controls, () =>
    onProgress(++done, total),
  );

  const ownPaths = ofFolds.map(({ cost }, at) => paths[at + 1].map((w) => atOwnSite(design, cost, w)));
  const { errors, standardErrors } = await errorCurve(gate, study, design, folds, ownPaths);
  const best = errors.indexOf(Math.min(...errors));
  const sparser = errors.findIndex((error) => error <= errors[best] + standardErrors[best]);
  const models = paths[0].map((w) => blocksInOwnUnits(study, design, w));
  const path = (blockNames(design)?.map((name) => ({ class: name })) ?? [{}])
    .flatMap((whose, block) =>
      design.terms.map((name, j) => ({
        name,
        ...whose,
        values: models.map((model) => model[block].coefficients[j]),
      })),
    )
    .filter(({ values }) => values.some(Boolean));
  const chosen = plan.rule === 'min' ? best : sparser;
  return {
    curve: {
      folds: folds.length,
      strengths,
      errors,
      standardErrors,
      path,
      best: strengths[best],
      oneStandardError: strengths[sparser],
    },
    l1: strengths[chosen],
    w: paths[0][chosen],
  };
}

type Fold = Required<Subset>;

/** For each fold, the rows that remain without it. */
async function foldsOf(gate: Gate, study: Study, kind: number | 'sites', design: Design): Promise<Fold[]> {
  const { names } = gate.seat;
  const { rows, scaling, folds } = design;
  if (!folds) throw new TypeError('The design has no folds');
  const { count, assigned } = folds;
  const tasks = Array.from({ length: count }, (_, fold) => async (lane: Gate): Promise<Fold> => {
    const weights = Float64Array.from(assigned, (own) => Number(own !== fold));
    const own = localMoments(rows, weights, design.classNames?.length);
    return { weights, moments: inOwnUnits(await poolMoments(lane, FOLD_MOMENTS, own), scaling) };
  });
  const all = await together(gate, FOLD_MOMENTS, tasks);

  all.forEach(({ moments }, fold) => {
    const fault = moments.count === 0 ? 'No row is left' : targetFault(study, moments, design);
    const without = kind === 'sites' ? `without ${names[fold]}` : `outside fold ${fold + 1}`;
    if (fault)
      throw new InputError(
        `${fault} ${without}, so cross-validation cannot work. Use other folds, or set l1 yourself.`,
      );
  });
  return all.filter(({ moments }) => moments.count < design.pooled.count);
}

/** The model under any large l1: the fit of the intercept and the unpenalised terms, beside the offset. */
async function nullModel(
  gate: Gate,
  { formula }: Study,
  free: Problem,
  atOne: Problem,
  controls: Controls,
): Promise<Float64Array> {
  const live = free.live.filter((j) => atOne.penalty.value(j, 1) === 0);
  const hasOffset = formulaOf(formula, []).offsets.length > 0;
  if (!live.some((j) => hasOffset || !free.intercepts.includes(j))) return free.origin;
  const { at, converged } = await solveByNewton(gate, { ...free, live }, free.origin, controls);
  if (converged) return at.w;
  throw new RunError(
    'Cross-validation did not converge on the model with no penalised term. Allow more rounds, or leave fewer terms unpenalised.',
  );
}

/** From the least l1 at which no feature enters the null model, downward. */
function strengthsOf(
  { w, gradient }: Survey,
  free: Problem,
  atOne: Problem,
  { terms, pooled }: Design,
): number[] {
  let largest = 0;
  for (const j of free.live.filter((column) => !free.intercepts.includes(column))) {
    const side = gradient[j] > 0 ? -1 : 1;
    const slopePerStrength = side * (atOne.penalty.slope(j, w[j], side) - free.penalty.slope(j, w[j], side));
    if (slopePerStrength > 0)
      largest = Math.max(largest, violation(free.penalty, j, w[j], gradient[j]) / slopePerStrength);
  }
  if (largest === 0)
    throw new InputError('No feature can enter the model at any strength, so there is no l1 to choose.');
  // A hair above, so that rounding lets no feature in at the first strength.
  const strengths = [largest * (1 + 1e-6)];
  while (strengths.length < STRENGTHS)
    strengths.push(strengths[strengths.length - 1] * (terms.length < pooled.count ? RATIO : WIDE_RATIO));
  return strengths;
}

/** The mean held-out deviance at each strength, and its standard error over the folds, which count by their rows' weights. */
async function errorCurve(
  gate: Gate,
  study: Study,
  { rows, pooled }: Design,
  folds: readonly Fold[],
  paths: readonly Float64Array[][],
): Promise<Pick<CrossValidation, 'errors' | 'standardErrors'>> {
  const { scores, strata } = FAMILIES[study.loss];
  const shares = folds.map(({ weights }, fold) => {
    if (!weights.includes(0)) return shareOf(gate, new Float64Array(STRENGTHS), WIDE);
    const left = weights.map((weight) => 1 - weight);
    return shareOf(
      gate,
      paths[fold].map(
        (w) =>
          strata?.foldDeviance(rows, predictorsAt(rows, w), weights) ??
          scores(scoreSums(study, rows, w, left)).deviance,
      ),
      WIDE,
    );
  });
  const deviances = await gate.sum(FOLD_ERRORS, shares);
  const sizeOf = (moments: Moments): number => massOf(moments) * (strata ? moments.means[rows.width] : 1);
  const mass = sizeOf(pooled);
  // A fold with no event has a size of 0, but for rounding.
  const sizes = folds
    .map(({ moments }) => mass - sizeOf(moments))
    .map((size) => (size > 1e-12 * mass ? size : 0));
  const errors = paths[0].map((_, i) => deviances.reduce((sum, fold) => sum + fold[i], 0) / mass);
  const standardErrors = errors.map((mean, i) => {
    const squares = sizes.reduce(
      (sum, size, fold) =>
        size > 0 ? sum + size * (deviances[fold][i] / size - mean) * (deviances[fold][i] / size - mean) : sum,
      0,
    );
    return Math.sqrt(squares / mass / (folds.length - 1));
  });
  return { errors, standardErrors };
}
