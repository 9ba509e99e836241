import { blocksOf } from '#shared/design/blocks.ts';
import type { Design } from '#shared/design/design.ts';
import { addingRows, withinCautions } from '#shared/design/within-sites.ts';
import { FAMILIES } from '#shared/families/index.ts';
import type { CrossValidation } from '#shared/model/model.ts';
import { CONSTANT_OPENING } from './wording/notes.ts';
import { pick } from '#shared/optim/vectors.ts';
import { namesOf, type Problem } from '#shared/solvers/problem.ts';
import type { Solution } from '#shared/solvers/solver.ts';
import type { Study } from '#shared/study/study.ts';
import { counted, listed, present } from '#shared/wording.ts';
import { hasBaseline } from '#shared/study/outcome.ts';

/** All that the fit estimates, the sites' own intercepts too. */
export const parametersOf = ({ siteIntercepts }: Study, { within }: Design, { live }: Problem): number =>
  live.length + (siteIntercepts && within ? within.sites : 0);

/** How many free predictors a row has in a fit with no penalty: one for each class but the reference. */
export const predictorsPerRow = (design: Design): number => Math.max(1, blocksOf(design) - 1);

/** Where the columns alone make a result misleading. */
export function designCautions(study: Study, design: Design, problem: Problem, w: Float64Array): string[] {
  const { terms, features, pooled } = design;
  const width = w.length / blocksOf(design);
  const constants = terms.filter((_, j) => pooled.spreads[j] === 0 && w[w.length - width + j] === 0);
  const hasConstant = problem.live.some((j) => pooled.spreads[j % width] === 0);
  const [category] = features.flatMap((feature) =>
    feature.type === 'categorical' && feature.levels.length > 1 ? feature : [],
  );
  const perRow = predictorsPerRow(design);
  const parameters = parametersOf(study, design, problem) / perRow;
  return present([
    constants.length > 0 && `${CONSTANT_OPENING}: ${listed(constants)}.`,
    ...withinCautions(design),
    category &&
      !hasBaseline(study) &&
      !study.formula &&
      !hasConstant &&
      `With no intercept, the first level of "${category.name}", "${category.levels[0]}", has no term at all, so its baseline is forced to 0. Fit an intercept, or add a column of ones.`,
    problem.isUnpenalised &&
      parameters > pooled.count &&
      `There are more parameters (${parameters}${perRow > 1 ? ' for each class' : ''}) than rows (${pooled.count}), so endlessly many models fit as well as this one. Add a penalty, or leave out columns.`,
  ]);
}

/** How many of this site's rows the model is all but certain of. */
export function extremeRows(study: Study, { rows }: Design, predictors: Float64Array): number {
  const { isExtreme, strata } = FAMILIES[study.loss];
  if (!strata) return predictors.filter((t) => isExtreme?.(t)).length;
  // Only differences within a site count. They are taken from its median, since one far row moves the mean.
  const compared = pick(predictors, addingRows(study, rows)).sort();
  const median = compared[compared.length >> 1];
  return compared.filter((t) => isExtreme?.(t - median)).length;
}

/** What the solver could not settle. */
export function solverCautions(problem: Problem, { converged, limit, tied = [] }: Solution): string[] {
  const columns = listed(namesOf(problem, tied));
  return present([
    limit === 'precision' &&
      'The tolerance cannot be reached within the precision of 64-bit numbers. Loosen it, centre or leave out columns that nearly depend on one another, or add a small l2.',
    converged &&
      tied.length > 0 &&
      !problem.isUnpenalised &&
      `The coefficient of ${columns} is not settled: as far as the sums can tell, it depends linearly on other terms in the model. Leave one of them out, or add a small l2.`,
  ]);
}

export function fillingCaution({ filled = [], features }: Design, isDescribed = false): string[] {
  const names = features.filter((_, i) => filled[i] > 0).map(({ name }) => name);
  const cells = filled.reduce((sum, count) => sum + count, 0);
  // Their number would give away one that Table 1 hides.
  const gaps = isDescribed ? 'missing cells' : counted(cells, 'missing cell');
  return present([
    cells > 0 &&
      `The mean stands in for ${gaps} of ${listed(names)}. The standard errors and p-values take them for measured, and can be far too small, for the other terms too. Compare with a fit that drops those rows.`,
  ]);
}

export function pathCaution({ strengths, errors, best }: CrossValidation): string[] {
  const [last, before] = [errors[errors.length - 1], errors[errors.length - 2]];
  // A curve that has levelled off has nothing more to give.
  const isFalling = best === strengths.at(-1) && before - last > 1e-3 * last;
  return present([
    isFalling &&
      `The best l1 is the smallest one tried, ${best.toPrecision(3)}, and the error is still falling there. Try a smaller l1, or none.`,
  ]);
}
