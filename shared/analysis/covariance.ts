import type { Scaling } from '#shared/design/scaling.ts';
import type { Factor } from '#shared/optim/metric/factor.ts';
import { dot, pick } from '#shared/optim/vectors.ts';

/** A combination of the estimates in the columns' own units: a factor for each term, then any for the intercept. */
export type Contrast = ArrayLike<number>;

/** The pooled totals that say how far the estimates vary from sample to sample. */
export interface Information {
  scaling: Scaling;
  /** The coordinates that were estimated. */
  columns: Int32Array;
  /** Present if the matrices below were summed along these directions in their place. */
  directions?: Float64Array[];
  /** Of H, the Hessian of the mean loss. */
  factor: Factor;
  /** For robust errors: M, the mean product of the rows' scores. */
  meat?: Float64Array[];
  /** The covariance is this times H⁻¹, or times H⁻¹ M H⁻¹. */
  multiple: number;
}

/** The contrast as one of the coordinates that the matrices were summed on. */
function inCoordinates({ scaling, columns, directions }: Information, contrast: Contrast): Float64Array {
  const { centres, scales } = scaling;
  const ofIntercept = contrast[scales.length] ?? 0;
  const full = new Float64Array(scales.length + 1).map((_, j) =>
    j < scales.length ? (contrast[j] - ofIntercept * centres[j]) / scales[j] : ofIntercept,
  );
  return directions ? Float64Array.from(directions, (along) => dot(along, full)) : pick(full, columns);
}

/** Two vectors for each contrast: the product of one's first and another's second is their covariance. */
function halvesOf(information: Information, contrast: Contrast): [Float64Array, Float64Array] {
  const { factor, meat, multiple } = information;
  const x = inCoordinates(information, contrast);
  if (!meat) {
    factor.forward(x);
    return [x, x.map((value, i) => (multiple * value) / factor.pivots[i])];
  }
  factor.solve(x);
  return [x, Float64Array.from(meat, (row) => multiple * dot(row, x))];
}

export const varianceOf = (information: Information, contrast: Contrast): number =>
  Math.max(0, dot(...halvesOf(information, contrast)));

/** The covariance matrix of the contrasts, by rows: the model's own, or the sandwich. */
export function covarianceOf(information: Information, contrasts: readonly Contrast[]): Float64Array[] {
  const halves = contrasts.map((contrast) => halvesOf(information, contrast));
  return halves.map((_, a) =>
    Float64Array.from(halves, (_, b) => dot(halves[Math.min(a, b)][0], halves[Math.max(a, b)][1])),
  );
}

/** The contrast that is one estimate alone. The intercept's place is after the last term. */
export const single = ({ scaling }: Information, place: number): Contrast =>
  new Float64Array(scaling.scales.length + 1).fill(1, place, place + 1);
