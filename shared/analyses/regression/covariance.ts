import type { Scaling } from '#shared/design/scaling.ts';
import type { Factor } from '#shared/optim/metric/factor.ts';
import { dot, pick } from '#shared/optim/vectors.ts';

/** A combination of the estimates in the columns' own units: a factor for each term, then any for the intercept, block by block. */
export type Contrast = ArrayLike<number>;

/** The pooled totals that say how far the estimates vary from sample to sample. */
export interface Information {
  scaling: Scaling;
  /** Present if each class has a block of coordinates, or gaps follow the intercept. */
  layout?: { blocks: number; width: number };
  /** The coordinates that were estimated. */
  columns: Int32Array;
  /** Present if the matrices below were summed along these directions in their place. */
  directions?: Float64Array[];
  /** Of H, the Hessian of the mean loss. It may end with a parameter that no contrast has. */
  factor: Factor;
  /** For robust errors: M, the mean product of the rows' scores. */
  meat?: Float64Array[];
  /** The covariance is this times H⁻¹, or times H⁻¹ M H⁻¹. */
  multiple: number;
}

export const layoutOf = ({ layout, scaling }: Information): NonNullable<Information['layout']> =>
  layout ?? { blocks: 1, width: scaling.scales.length + 1 };

/** The contrast as one of the coordinates that the matrices were summed on. */
function inCoordinates(information: Information, contrast: Contrast): Float64Array {
  const { scaling, columns, directions } = information;
  const { centres, scales } = scaling;
  const { blocks, width } = layoutOf(information);
  const full = new Float64Array(blocks * width).map((_, at) => {
    const j = at % width;
    const ofIntercept = width > scales.length ? (contrast[at - j + scales.length] ?? 0) : 0;
    return j < scales.length ? (contrast[at] - ofIntercept * centres[j]) / scales[j] : (contrast[at] ?? 0);
  });
  return directions ? Float64Array.from(directions, (along) => dot(along, full)) : pick(full, columns);
}

/** Two vectors for each contrast: the product of one's first and another's second is their covariance. */
function halvesOf(information: Information, contrast: Contrast): [Float64Array, Float64Array] {
  const { factor, meat, multiple } = information;
  const x = new Float64Array(factor.pivots.length);
  x.set(inCoordinates(information, contrast));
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
export function single(information: Information, place: number): Contrast {
  const { blocks, width } = layoutOf(information);
  return new Float64Array(blocks * width).fill(1, place, place + 1);
}
