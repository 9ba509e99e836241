import { FAMILIES } from '#shared/families/index.ts';
import type { Rows } from '#shared/optim/kernels/rows.ts';
import { CentredRows } from '#shared/optim/kernels/centred.ts';
import { SparseRows } from '#shared/optim/kernels/sparse.ts';
import { clamp } from '#shared/optim/vectors.ts';
import type { Study } from '#shared/study/study.ts';
import type { Moments } from './moments.ts';
import { hasBaseline } from '#shared/study/outcome.ts';

/** The solver sees term j as (x − centres[j]) / scales[j], and the response less `responseCentre`. */
export interface Scaling {
  centres: Float64Array;
  scales: Float64Array;
  responseCentre: number;
}

export interface Coefficients {
  intercept: number;
  coefficients: number[];
  /** Of ordered classes. The first is minus the intercept. */
  thresholds?: number[];
}

/** Centring changes no model that has an intercept, so it is done whether or not the study standardises. */
export function scalingOf(study: Study, { means, spreads }: Moments, terms: number): Scaling {
  return {
    centres: means.slice(0, terms).map((mean) => (hasBaseline(study) ? mean : 0)),
    scales: spreads.slice(0, terms).map((spread) => (study.standardize && spread > 0 ? spread : 1)),
    responseCentre: study.intercept && FAMILIES[study.loss].centresResponse ? means[means.length - 2] : 0,
  };
}

/** Only a column that is held in full is centred in place. */
function scaledSparse(rows: SparseRows, centres: Float64Array, factors: Float64Array): Rows {
  const { starts, values } = rows.byColumn;
  const left = factors.map((factor, j) => {
    const centre = starts[j + 1] - starts[j] === rows.count ? centres[j] : 0;
    for (let at = starts[j]; at < starts[j + 1]; at++) values[at] = (values[at] - centre) * factor;
    return (centres[j] - centre) * factor;
  });
  rows.index();
  return left.some(Boolean) ? new CentredRows(rows, left) : rows;
}

/** It changes the rows, and gives those that the solver is to see. */
export function applyScaling(rows: Rows, { centres, scales, responseCentre }: Scaling): Rows {
  const factors = scales.map((scale) => 1 / scale);
  for (let i = 0; i < rows.count; i++) rows.response[i] -= responseCentre;
  if (rows instanceof SparseRows) return scaledSparse(rows, centres, factors);
  const { values, stride } = rows;
  const scaled = 1 + factors.findLastIndex((factor, j) => factor !== 1 || centres[j] !== 0);
  for (let i = 0; i < rows.count; i++) {
    for (let j = 0, at = i * stride; j < scaled; j++)
      values[at + j] = (values[at + j] - centres[j]) * factors[j];
  }
  return rows;
}

/** The solver's vector in the columns' own units. A coefficient on a bound is that bound exactly. */
export function toOwnUnits(
  study: Study,
  { centres, scales, responseCentre }: Scaling,
  w: Float64Array,
): Coefficients {
  const [lower, upper] = [study.lower ?? -Infinity, study.upper ?? Infinity];
  const coefficients = Array.from(scales, (scale, j) => {
    const bound = [lower, upper].find((value) => w[j] === value * scale);
    return (bound ?? clamp(w[j] / scale, lower, upper)) || 0;
  });
  const shift = coefficients.reduce((sum, value, j) => sum + value * centres[j], 0);
  return { intercept: study.intercept ? w[scales.length] + responseCentre - shift : 0, coefficients };
}

export function toSolverUnits(
  study: Study,
  scaling: Scaling,
  { intercept, coefficients }: Coefficients,
): Float64Array {
  const shift = coefficients.reduce((sum, value, j) => sum + value * scaling.centres[j], 0);
  const w = coefficients.map((value, j) => value * scaling.scales[j]);
  return Float64Array.from(study.intercept ? [...w, intercept + shift - scaling.responseCentre] : w);
}

/** Moments taken of scaled rows, as they would be of the rows before scaling. */
export function inOwnUnits(
  { means, spreads, ...size }: Moments,
  { centres, scales, responseCentre }: Scaling,
): Moments {
  const response = means.length - 2;
  return {
    ...size,
    means: means.map((mean, j) =>
      j < scales.length ? mean * scales[j] + centres[j] : mean + (j === response ? responseCentre : 0),
    ),
    spreads: spreads.map((spread, j) => spread * (scales[j] ?? 1)),
  };
}
