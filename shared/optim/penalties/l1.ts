import type { Penalty } from './penalty.ts';

/** r_j(w) = strengths[j] × |w|. A strength of 0 leaves a coordinate unpenalised. */
export function l1(strengths: Float64Array): Penalty {
  return {
    value: (j, w) => strengths[j] * Math.abs(w),
    prox(j, z, step) {
      const threshold = step * strengths[j];
      return Math.abs(z) <= threshold ? 0 : z - Math.sign(z) * threshold;
    },
    slope: (j, w, side) => strengths[j] * (Math.sign(w) || side),
    kink: (j, w, side) => (strengths[j] > 0 && w * side < 0 ? 0 : side * Infinity),
  };
}
