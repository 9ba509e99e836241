/** Replaces a row's predictors by the probabilities of its classes. Less the largest, none overflows. */
export function softmax(t: Float64Array): void {
  let [largest, sum] = [-Infinity, 0];
  for (let k = 0; k < t.length; k++) largest = Math.max(largest, t[k]);
  for (let k = 0; k < t.length; k++) sum += t[k] = Math.exp(t[k] - largest);
  for (let k = 0; k < t.length; k++) t[k] /= sum;
}
