import { InputError } from '#shared/errors.ts';
import { FAMILIES } from '#shared/families/index.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import { WIDE } from '#shared/masking/fixed-point.ts';
import type { Binding } from '#shared/study/bind.ts';
import type { Study } from '#shared/study/study.ts';
import { noRowsAnywhere, writeTerms, type Encoding } from './encoding.ts';
import { localMoments, massOf, poolMoments, type Moments } from './moments.ts';
import { shareOf } from '#shared/network/shares.ts';
import type { Gate } from '#shared/release/gate.ts';
import type { Folds, Sample } from './sample.ts';
import { applyScaling, scalingOf, type Scaling } from './scaling.ts';
import { outcomeOf } from '#shared/study/outcome.ts';
import { FILLING_MEANS, MOMENTS } from '#shared/release/declared/fit.ts';

/** Below this the masked sums no longer carry a column's spread, or its square, in full. */
const LEAST_SPREAD = 1e-20;

export interface Within {
  /** The fitted rows less this site's means. All 0 at a site that adds nothing. */
  rows: Rows;
  /** Those means, in the solver's scale. They never leave. */
  means: Float64Array;
  /** Pooled, for each term in the solver's scale: 0 if it is constant within every site that adds something. */
  spreads: Float64Array;
  /** The same of this site's rows alone. They never leave. */
  ownSpreads: Float64Array;
  /** The sites that have rows, and those that add something. */
  sites: number;
  adding: number;
}

/** A shard as the solver sees it. */
export interface Design extends Encoding {
  rows: Rows;
  heldOut: Rows;
  folds?: Folds;
  /** By feature: the fitted cells, at all sites, in which the mean stands for a missing number. */
  filled?: number[];
  scaling: Scaling;
  /** Both in the columns' own units. */
  own: Moments;
  pooled: Moments;
  /** Present if each site has a baseline of its own. The solver then sees these rows. */
  within?: Within;
}

export async function buildDesign(
  gate: Gate,
  study: Study,
  binding: Binding,
  { encoding: agreed, fitted, heldOut: held, folds }: Sample,
): Promise<Design> {
  const [rows, heldOut] = [fitted.rows, held.rows];
  let encoding = agreed;
  if (study.missing !== 'drop') {
    encoding = await withMeanFill(gate, binding, agreed, fitted.positions);
    for (const part of [fitted, held]) writeTerms(part.rows, study, binding, encoding, part.positions);
  }

  const own = localMoments(rows, undefined, encoding.classNames?.length);
  const pooled = await poolMoments(gate, MOMENTS, own);
  if (pooled.count === 0) throw noRowsAnywhere();
  if (massOf(pooled) < LEAST_SPREAD * pooled.count)
    throw new InputError(
      `The weights in "${study.weights}" average less than ${LEAST_SPREAD}. Rescale them.`,
    );
  const tiny = pooled.spreads
    .subarray(0, rows.width + 1)
    .findIndex((spread) => spread > 0 && spread < LEAST_SPREAD);
  if (tiny >= 0) {
    throw new InputError(
      `Column "${encoding.terms[tiny] ?? study.target}" varies by less than ${LEAST_SPREAD}. Rescale it.`,
    );
  }
  const fault = targetFault(study, pooled, encoding);
  if (fault && encoding.classNames) {
    throw InputError.remedied(
      `${fault} among those that are fitted: all of that class are held out. Hold out fewer, or group rare classes.`,
      { setting: 'holdout' },
    );
  }
  if (fault)
    throw new InputError(
      `${fault} at any site, so there is nothing to predict. Check the ${study.event ? 'event column' : 'target'} and its positive values.`,
    );

  const scaling = scalingOf(study, pooled, encoding.terms.length);
  return {
    ...encoding,
    rows: applyScaling(rows, scaling),
    heldOut: applyScaling(heldOut, scaling),
    folds,
    scaling,
    own,
    pooled,
  };
}

/** Why no finite model fits a set of rows, if that is so. */
export function targetFault(
  study: Study,
  { means, spreads, classMasses }: Moments,
  { classNames = [] }: Pick<Encoding, 'classNames'> = {},
): string | undefined {
  const absent = classNames.find((_, k) => classMasses?.[k] === 0);
  if (absent !== undefined) return `No row has "${absent}" in "${study.target}"`;
  const [mean, spread] = [means[means.length - 2], spreads[means.length - 2]];
  const lacking = FAMILIES[study.loss].lacks?.({ mean, spread, exposure: 1 }, outcomeOf(study));
  return lacking ? `No row has ${lacking}` : undefined;
}

async function withMeanFill(
  gate: Gate,
  binding: Binding,
  encoding: Encoding,
  fitted: Int32Array,
): Promise<Encoding & Pick<Design, 'filled'>> {
  const sums = new Float64Array(binding.features.length);
  const counts = new Float64Array(binding.features.length);
  const masses = new Float64Array(binding.features.length);
  binding.features.forEach((bound, j) => {
    if (bound.type !== 'numeric') return;
    for (const position of fitted) {
      const value = bound.values[binding.usable[position]];
      if (Number.isNaN(value)) continue;
      const weight = binding.weights?.[binding.usable[position]] ?? 1;
      counts[j] += 1;
      masses[j] += weight;
      // A running mean, so that a constant column is filled with that constant exactly.
      sums[j] += (value - sums[j]) / (masses[j] / weight);
    }
    sums[j] *= masses[j];
  });
  const shares = [shareOf(gate, sums, WIDE), shareOf(gate, counts), shareOf(gate, [fitted.length])];
  if (binding.weights) shares.push(shareOf(gate, masses, WIDE));
  const [totals, present, [rows], mass = present] = await gate.sum(FILLING_MEANS, shares);
  const features = encoding.features.map((feature, j) => {
    if (feature.type !== 'numeric') return feature;
    if (present[j] === 0)
      throw new InputError(`Column "${feature.name}" has no value at any site. Leave it out.`);
    return { ...feature, fill: totals[j] / mass[j] };
  });
  return {
    ...encoding,
    features,
    filled: features.map(({ type }, j) => (type === 'numeric' ? rows - present[j] : 0)),
  };
}
