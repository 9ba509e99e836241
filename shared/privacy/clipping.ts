import type { Rows } from '#shared/optim/kernels/rows.ts';
import type { Loss } from '#shared/optim/loss.ts';
import { clamp, norm } from '#shared/optim/vectors.ts';

/** The sum of the rows' gradients, each cut to the length `clip`: the most that one row can move the sum. */
export function clippedGradient(
  rows: Rows,
  loss: Loss,
  clip: number,
): (w: Float64Array, out: Float64Array) => void {
  const { values, stride, width, response, offset } = rows;
  // A row's gradient is its slope times the row, so to clip one is to clamp the other.
  const limits = response.map((_, i) => clip / (norm(values.subarray(i * stride, i * stride + width)) || 1));
  const slopes = new Float64Array(rows.count);
  return (w, out) => {
    rows.multiply(w, slopes);
    for (let i = 0; i < slopes.length; i++) {
      slopes[i] = clamp(loss.mean(slopes[i] + offset[i]) - response[i], -limits[i], limits[i]) || 0;
    }
    rows.multiplyTransposed(slopes, out);
  };
}
