// What follows a fit with site intercepts: their mean, its variance, and what each site is told of its own.
import type { Design, Within } from '#shared/design/design.ts';
import { toOwnUnits } from '#shared/design/scaling.ts';
import { idleReason } from '#shared/design/within-sites.ts';
import { FAMILIES } from '#shared/families/index.ts';
import { WIDE } from '#shared/masking/fixed-point.ts';
import { shareOf } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import { predictorsAt, type LocalCost } from '#shared/optim/cost.ts';
import { OwnInterceptCost } from '#shared/optim/own-intercept.ts';
import { dot, pick } from '#shared/optim/vectors.ts';
import type { Problem } from '#shared/solvers/problem.ts';
import type { Study } from '#shared/study/study.ts';
import { counted } from '#shared/wording.ts';
import type { Information } from './covariance.ts';
import { INTERCEPT_VARIANCE, MEAN_INTERCEPT } from '#shared/analyses/regression/releases.ts';

/** A predictor beyond this leaves no loss that float64 could show. */
const CERTAIN = 45;

/** For this peer's eyes only. */
export interface OwnIntercept {
  /** In the columns' own units. Absent where no finite one fits. */
  estimate?: number;
  /** Why this site adds nothing to the coefficients, if that is so. */
  idle?: string;
}

/** The shared model with this site's intercept, fitted to the rows of this cost. Without site intercepts, w itself. */
export function atOwnSite({ within }: Design, cost: LocalCost, w: Float64Array): Float64Array {
  const shift = cost instanceof OwnInterceptCost ? cost.interceptAt(w) : undefined;
  if (!within || shift === undefined) return w;
  return w.slice().fill(shift - dot(within.means, w), -1);
}

const hasIntercept = (cost: LocalCost): cost is OwnInterceptCost =>
  cost instanceof OwnInterceptCost && cost.hasIntercept;

/** The total of the counts, and of what a log link expects of them. */
function countsAt(rows: Design['rows'], w: Float64Array): number[] {
  const totalOf = (values: Float64Array): number =>
    values.reduce((sum, value, i) => sum + value * (rows.weights?.[i] ?? 1), 0);
  return [totalOf(rows.response), totalOf(predictorsAt(rows, w).map((t) => Math.exp(Math.min(t, CERTAIN))))];
}

/**
 * One masked sum gives the mean of the finite intercepts, by their rows. What sets this site apart from that mean
 * goes into the offsets of the design's rows, so that every score of the shared model is then taken at the site's own.
 */
export async function averageIntercepts(
  gate: Gate,
  study: Study,
  design: Design,
  { cost, predictorUnit }: Problem,
  fitted: Float64Array,
): Promise<{ w: Float64Array; own: OwnIntercept; shift?: number }> {
  const { rows, heldOut, scaling } = design;
  const own = hasIntercept(cost) ? atOwnSite(design, cost, fitted) : undefined;
  const intercept = own?.at(-1) ?? 0;
  const count = own ? rows.count : 0;
  const [[total, counts], [observed, expected]] = await gate.sum(MEAN_INTERCEPT, [
    shareOf(gate, [(count * intercept) / predictorUnit, count], WIDE),
    shareOf(gate, FAMILIES[study.loss].takesExposure ? countsAt(rows, fitted.slice().fill(0, -1)) : [], WIDE),
  ]);
  const mean = (total / counts) * predictorUnit;
  const shift = expected > 0 ? Math.log(observed / expected) - mean : undefined;
  const w = fitted.slice().fill(mean, -1);

  const idle = idleReason(study, rows);
  const told = idle && {
    idle: `${idle} at this site. With an intercept of its own, it adds nothing to the coefficients.`,
  };
  if (own) {
    for (const { offset } of [rows, heldOut]) offset.set(offset.map((value) => value + intercept - mean));
    return { w, shift, own: { estimate: toOwnUnits(study, scaling, own).intercept, ...told } };
  }
  // An infinite intercept fits these rows exactly. Held-out rows may be of the other kind, and are left at the mean.
  predictorsAt(rows, w).forEach(
    (t, i) => (rows.offset[i] += (rows.response[i] > 0 ? CERTAIN : -CERTAIN) - t),
  );
  return { w, shift, own: { ...told } };
}

type Totals = Omit<Information, 'multiple'>;

/**
 * Adds the mean intercept as a last coordinate, by one masked sum. Taken at the sites' centres of curvature, it has
 * no Hessian entry in common with the coefficients.
 * @param summed the problem whose coordinates the totals have: `problem`, or the same in a better basis
 */
export async function withMeanIntercept(
  gate: Gate,
  { rows, means }: Within,
  [problem, summed]: [Problem, Problem],
  predictors: Float64Array,
  { scaling, columns, directions, factor, meat }: Totals,
): Promise<Totals> {
  const { cost, live, units, residualUnit, predictorUnit } = summed;
  const pivot = hasIntercept(problem.cost) ? problem.cost.pivotAt(predictors) : undefined;
  const count = pivot ? rows.count : 0;
  // How far the sum of intercepts moves with a row's residual. A site that is all but separated has no bound on it.
  const leverage = pivot ? count / Math.max((pivot.curvature * predictorUnit) / residualUnit, 1e-20) : 0;
  const scores = meat && hasIntercept(cost) ? cost.interceptScores(predictors) : undefined;
  const sizes = pick(problem.units, [...means.keys()]);
  const [[counts, inverse], centres, [squares], products] = await gate.sum(
    INTERCEPT_VARIANCE,
    [
      [count, count * leverage],
      means.map((mean, j) => (count * (mean + (pivot?.centre[j] ?? 0))) / sizes[j]),
      [(scores?.squares ?? 0) * (leverage / residualUnit) ** 2],
      Array.from(
        meat ? live : [],
        (j) => (leverage * (scores?.products[j] ?? 0)) / units[j] / residualUnit ** 2,
      ),
    ].map((values) => shareOf(gate, values, WIDE)),
  );

  const place = means.length;
  const curvature = ((counts * counts) / inverse) * (residualUnit / predictorUnit);
  factor.append(new Float64Array(factor.pivots.length + 1).fill(curvature, -1));
  const reach = (counts / inverse) * residualUnit;
  const lastOfMeat = [
    ...products.map((sum, i) => reach * sum * units[live[i]] * residualUnit),
    reach * reach * squares,
  ];
  return {
    scaling: {
      ...scaling,
      centres: scaling.centres.map(
        (centre, j) => centre + (centres[j] / counts) * sizes[j] * scaling.scales[j],
      ),
    },
    columns: Int32Array.from([...columns, place]),
    directions: directions && [...directions, new Float64Array(place + 1).fill(1, place)],
    factor,
    meat:
      meat &&
      [...meat.map((row, a) => [...row, lastOfMeat[a]]), lastOfMeat].map((row) => Float64Array.from(row)),
  };
}

const idleWords = (sites: number, adding: number): string =>
  `At ${sites - adding} of ${counted(sites, 'site')} there is no event, or none with another row at risk. Rows are compared only within a site, so those rows add nothing to the fit.`;

/** Where sites that add nothing leave too few for the masks to hide among. The same at every site. */
export function companyCautions({ siteIntercepts }: Study, { sites, adding }: Within): string[] {
  if (adding === sites) return [];
  // With site intercepts, each such site is told beside its own.
  if (adding > 2) return siteIntercepts ? [] : [idleWords(sites, adding)];
  const shown =
    adding === 1
      ? `The coefficients are that site’s own${siteIntercepts ? ', and the model shows its intercept' : ''}.`
      : `Each of the two can work out the other’s sums${siteIntercepts ? ', and its intercept' : ''}.`;
  return [
    ...(siteIntercepts ? [] : [idleWords(sites, adding)]),
    `Only ${adding} of ${counted(sites, 'site')} ${adding === 1 ? 'adds' : 'add'} to the fit. ${shown}`,
  ];
}
