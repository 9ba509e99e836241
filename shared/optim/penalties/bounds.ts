import { clamp } from '#shared/optim/vectors.ts';
import type { Penalty } from './penalty.ts';

/** A penalty plus the constraint lower[j] ≤ w_j ≤ upper[j]. In one dimension the prox is the clamped prox. */
export function bounded(inner: Penalty, lower: Float64Array, upper: Float64Array): Penalty {
  return {
    value: inner.value,
    prox: (j, z, step) => clamp(inner.prox(j, z, step), lower[j], upper[j]),
    slope: (j, w, side) =>
      (side < 0 ? w <= lower[j] : w >= upper[j]) ? side * Infinity : inner.slope(j, w, side),
    kink: (j, w, side) => clamp(inner.kink(j, w, side), lower[j], upper[j]),
  };
}
