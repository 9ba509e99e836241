export type Side = -1 | 1;

/** The common regulariser R(w) = Σ r_j(w_j), with each r_j convex and linear between its kinks. */
export interface Penalty {
  value(j: number, w: number): number;
  /** The minimiser of ½(w − z)² + step × r_j(w). */
  prox(j: number, z: number, step: number): number;
  /** The slope of r_j just below (−1) or above (1) w: the ends of its subdifferential. */
  slope(j: number, w: number, side: Side): number;
  /** Where the slope next changes, going from w to that side. */
  kink(j: number, w: number, side: Side): number;
}

export function penaltyValue(penalty: Penalty, w: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < w.length; j++) sum += penalty.value(j, w[j]);
  return sum;
}

/** The distance from −gradient to the subdifferential; inside it, minus the room to spare. */
export function violation(penalty: Penalty, j: number, w: number, gradient: number): number {
  return Math.max(gradient + penalty.slope(j, w, -1), -gradient - penalty.slope(j, w, 1));
}

/** Whether w lies between kinks, where the objective is smooth. */
export function isFree(penalty: Penalty, j: number, w: number): boolean {
  return penalty.slope(j, w, -1) === penalty.slope(j, w, 1);
}

/** R on some of the coordinates, numbered from 0. */
export function restrict(penalty: Penalty, columns: Int32Array): Penalty {
  return {
    value: (j, w) => penalty.value(columns[j], w),
    prox: (j, z, step) => penalty.prox(columns[j], z, step),
    slope: (j, w, side) => penalty.slope(columns[j], w, side),
    kink: (j, w, side) => penalty.kink(columns[j], w, side),
  };
}
