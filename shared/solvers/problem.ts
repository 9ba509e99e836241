import type { Family } from '#shared/families/family.ts';
import type { LocalCost } from '#shared/optim/cost.ts';
import { familyOf } from '#shared/families/index.ts';
import { withRandomIntercept, withSiteIntercepts } from '#shared/families/site-intercepts.ts';
import { weightsOf, type Rows } from '#shared/optim/kernels/rows.ts';
import { bounded } from '#shared/optim/penalties/bounds.ts';
import { l1 } from '#shared/optim/penalties/l1.ts';
import type { Penalty } from '#shared/optim/penalties/penalty.ts';
import { difference, pick } from '#shared/optim/vectors.ts';
import { unpenalisedTerms } from '#shared/study/unpenalised.ts';
import { hasBounds, isUnpenalised, type Study } from '#shared/study/study.ts';
import { blocksOf, hasReference } from '#shared/design/blocks.ts';
import type { Design } from '#shared/design/design.ts';
import { massOf, type Moments } from '#shared/design/moments.ts';
import { settled, shiftOf, type Shift } from './shifts.ts';

/** One agent's side of a fit. All but `cost` is the same at every agent. Vectors are laid out as in `blocks.ts`. */
export interface Problem {
  family: Family;
  cost: LocalCost;
  /** The rows before any family expands them by their outcomes, with weights of mean 1. */
  table: { rows: Rows; weights?: Float64Array };
  penalty: Penalty;
  /** The model with no feature: where a first run starts. */
  origin: Float64Array;
  /** The coordinates that can move. Constant columns and a reference class stay as in `origin`. */
  live: Int32Array;
  /** Of each coordinate's column. */
  names: readonly string[];
  intercepts: readonly number[];
  /** By column, where there are several blocks. */
  shifts?: readonly Shift[];
  /** Typical sizes, by which tolerances and masked sums are free of the data's units: of each column, … */
  units: Float64Array;
  /** … of a residual, and of a change in the linear predictor. */
  residualUnit: number;
  predictorUnit: number;
  /** The typical size of each coefficient. */
  sizes: Float64Array;
  /** Whether nothing holds some coefficients back if the loss keeps falling. */
  canRunAway: boolean;
  /** Whether there is a penalty, and the study exempts some terms from it. */
  hasUnpenalisedTerms: boolean;
  isUnpenalised: boolean;
  /** The size of each column before centring, to which its rounding is in proportion. */
  magnitudes: Float64Array;
  /** Where this is another problem in a new basis: that one, its model for ours, and the changes' number and error. */
  outer?: { problem: Problem; modelAt(v: Float64Array): Float64Array; depth: number; blur: number };
}

/** Some of the rows, with their pooled moments in the columns' own units. */
export interface Subset {
  /** 1 for each row to take, and 0 for the rest. */
  weights?: Float64Array;
  moments: Moments;
}

type Scaled = Pick<Design, 'rows' | 'scaling' | 'terms' | 'groups' | 'within' | 'classNames' | 'isOrdered'>;

/** A study with the parameters that are found between its fits: θ, and the variance of the sites' effects. */
export type Tuned = Study & { theta?: number; variance?: number };

/** The rows and weights that a family's cost takes, for a model of so many coordinates. */
export function solverRows(
  { ordered }: Family,
  table: Rows,
  coordinates: number,
  chosen?: Float64Array,
): { rows: Rows; weights?: Float64Array } {
  const weights = weightsOf(table, chosen);
  if (!ordered) return { rows: table, weights };
  const { rows, sources } = ordered.expand(table, coordinates - table.width);
  return { rows, weights: weights && pick(weights, sources) };
}

function familyIn(study: Tuned, { within }: Scaled, meanWeight: number): Family {
  const family = familyOf(study);
  if (study.randomIntercept) return withRandomIntercept(family, study.variance ?? 1, meanWeight);
  return within && study.siteIntercepts ? withSiteIntercepts(family) : family;
}

export function problemOf(
  study: Tuned,
  design: Scaled,
  { weights: chosen, moments }: Subset,
  agents: number,
): Problem {
  const { terms, within } = design;
  const { rows: table } = within ?? design;
  const { centres, scales, responseCentre } = design.scaling;
  const { means, spreads, count, classMasses } = moments;
  // At a mean of 1, the scale of the weights matters to no step, tolerance or penalty.
  const meanWeight = massOf(moments) / count;
  const family = familyIn(study, design, meanWeight);
  const gapped = family.ordered?.nullModel(classMasses!.map((mass) => mass / massOf(moments)));
  const { rows, weights: prior } = solverRows(family, table, terms.length + (gapped?.w.length ?? 0), chosen);
  const weights = prior?.map((weight) => weight / meanWeight);
  const [blocks, { width }] = [blocksOf(design), rows];
  const isTerm = (coordinate: number): boolean => coordinate % width < terms.length;
  const perTerm = (value: (j: number) => number, forIntercept: number): Float64Array =>
    new Float64Array(blocks * width).map((_, at) => (isTerm(at) ? value(at % width) : forIntercept));
  const size = (mean: number, spread: number): number => Math.sqrt(mean * mean + spread * spread);

  const exempt = new Uint8Array(terms.length);
  unpenalisedTerms(study, study.unpenalised).forEach((isExempt, at) => {
    const { first, names } = design.groups[at];
    if (isExempt) exempt.fill(1, first, first + names.length);
  });
  const hasUnpenalisedTerms =
    exempt.includes(1) && (study.l1 > 0 || study.l2 > 0 || study.crossValidation !== null);
  // The penalty acts on columns standardised over these rows, whatever scale the solver works in.
  const factors = perTerm((j) => (exempt[j] ? 0 : (study.standardize ? spreads[j] : 1) / scales[j]), 0);
  const lasso = l1(factors.map((factor) => study.l1 * factor));
  const bound = (value: number | null, none: number): Float64Array =>
    perTerm((j) => (value ?? none) * scales[j], none);
  const penalty = hasBounds(study)
    ? bounded(lasso, bound(study.lower, -Infinity), bound(study.upper, Infinity))
    : lasso;
  const ridge = factors.map((factor) => study.l2 * factor * factor);

  // Where only differences within a site count, steps and tolerances go by that spread. The penalty does not.
  const units = perTerm((j) => within?.spreads[j] ?? size(means[j] - centres[j], spreads[j]) / scales[j], 1);
  if (gapped) units.set(gapped.units, terms.length);
  const standsForIntercept = (j: number): boolean => !study.intercept && means[j] !== 0;
  const varies = (j: number): boolean =>
    within
      ? within.spreads[j] > 0 && spreads[j] > 0
      : j >= terms.length || spreads[j] > 0 || standsForIntercept(j);
  const isAnchored = hasReference(study, design);
  const coordinates = [...units.keys()];
  const live = Int32Array.from(coordinates.slice(isAnchored ? width : 0)).filter((at) => varies(at % width));
  const intercepts = coordinates.filter((at) => !isTerm(at));
  const shifts =
    blocks > 1
      ? Array.from({ length: width }, (_, j) => shiftOf(isAnchored, study.l1 * factors[j], ridge[j]))
      : undefined;
  // A quadratic in a column's sum over the classes, which is 0 at the solution and keeps the Hessian regular.
  // It is as steep as the loss is where all classes are equally likely.
  const centring =
    shifts &&
    Float64Array.from(shifts, (shift, j) =>
      shift === 'mean' ? (units[j] * units[j]) / (blocks * blocks) : 0,
    );

  const response = {
    mean: means[table.width] - responseCentre,
    spread: spreads[table.width],
    exposure: family.takesExposure ? means[table.width + 1] : 1,
  };
  const { residual, predictor } = family.units(response);
  const origin = perTerm((j) => penalty.prox(j, 0, 1), 0);
  intercepts.forEach((at, k) => {
    origin[at] =
      gapped?.w[k] ??
      family.baseline(classMasses ? { ...response, mean: classMasses[k] / massOf(moments) } : response);
  });
  const sizes = units.map(
    (unit, j) => predictor / (Math.sqrt(unit * unit + (ridge[j] * predictor) / residual) || 1),
  );
  if (study.randomIntercept) {
    // The sites' effects take up most of a change in the intercept, so it needs longer steps.
    const rowsInformation = family.loss!.curvature(
      family.baseline({ ...response, exposure: 1 }),
      response.mean,
    );
    const perSite = (family.estimatesVariance ? count : massOf(moments)) / agents;
    sizes[terms.length] *= Math.sqrt(1 + (study.variance ?? 1) * perSite * Math.fround(rowsInformation));
  }
  return {
    family,
    isUnpenalised: isUnpenalised(study),
    magnitudes: perTerm((j) => size(means[j], spreads[j]) / scales[j], 1),
    cost: family.cost({ rows, weights, pooledRows: count, agents, ridge, blocks, centring }),
    table: { rows: table, weights: weightsOf(table, chosen)?.map((weight) => weight / meanWeight) },
    penalty,
    origin: settled({ shifts }, origin),
    live,
    names: coordinates.map((at) => terms[at % width] ?? 'the intercept'),
    intercepts,
    shifts,
    units: units.map((unit) => unit || 1),
    residualUnit: residual,
    predictorUnit: predictor,
    sizes,
    canRunAway: family.isExtreme !== undefined && (hasUnpenalisedTerms || (study.l1 === 0 && study.l2 === 0)),
    hasUnpenalisedTerms,
  };
}

/** The columns of some coordinates, each once. */
export const namesOf = ({ names }: Problem, coordinates: readonly number[]): string[] => [
  ...new Set(coordinates.map((j) => names[j])),
];

export function withoutIntercepts({ intercepts }: Problem, w: Float64Array): Float64Array {
  const rest = w.slice();
  for (const j of intercepts) rest[j] = 0;
  return rest;
}

export const outermost = (problem: Problem): NonNullable<Problem['outer']> =>
  problem.outer ?? { problem, modelAt: (w) => w, depth: 0, blur: 0 };

/** A step as a change of the model, whatever the basis. */
export function inModel(problem: Problem, step: Float64Array): Float64Array {
  const { modelAt } = outermost(problem);
  return difference(modelAt(step), modelAt(step.map(() => 0)));
}

export const strideOf = (problem: Problem, step: Float64Array): number =>
  lengthOf(outermost(problem).problem, inModel(problem, step));

/** The length of a vector of coefficients, by its effect on the predictor. */
export function lengthOf({ units, predictorUnit }: Problem, w: Float64Array): number {
  let squares = 0;
  for (let j = 0; j < w.length; j++) squares += w[j] * units[j] * w[j] * units[j];
  return Math.sqrt(squares) / predictorUnit;
}
