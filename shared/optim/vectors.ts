// Only + − × ÷ and √ appear in what all agents compute alike: IEEE 754 fixes their results on every engine.
// What runs at every step is a plain loop: a typed array's `map` and `reduce` box each number.

export function dot(a: Float64Array, b: Float64Array, length = a.length): number {
  let even = 0;
  let odd = 0;
  let j = 0;
  for (; j + 1 < length; j += 2) {
    even += a[j] * b[j];
    odd += a[j + 1] * b[j + 1];
  }
  return even + odd + (j < length ? a[j] * b[j] : 0);
}

/** target += factor × v */
export function addScaled(target: Float64Array, factor: number, v: Float64Array, length = v.length): void {
  for (let j = 0; j < length; j++) target[j] += factor * v[j];
}

export function total(v: ArrayLike<number>): number {
  let sum = 0;
  for (let j = 0; j < v.length; j++) sum += v[j];
  return sum;
}

export const norm = (v: Float64Array): number => Math.sqrt(dot(v, v));

export function difference(a: Float64Array, b: Float64Array): Float64Array {
  const result = new Float64Array(a.length);
  for (let j = 0; j < a.length; j++) result[j] = a[j] - b[j];
  return result;
}

/** False too if an entry is NaN. */
export function isWithin(v: Float64Array, limit: number): boolean {
  for (let j = 0; j < v.length; j++) if (!(Math.abs(v[j]) < limit)) return false;
  return true;
}

export function pick(
  v: Float64Array,
  indices: ArrayLike<number>,
  out: Float64Array = new Float64Array(indices.length),
): Float64Array {
  for (let i = 0; i < indices.length; i++) out[i] = v[indices[i]];
  return out;
}

/** The inverse of `pick`: writes the values into the target, and returns it. */
export function place(values: Float64Array, indices: ArrayLike<number>, target: Float64Array): Float64Array {
  for (let i = 0; i < indices.length; i++) target[indices[i]] = values[i];
  return target;
}

export const clamp = (value: number, lower: number, upper: number): number =>
  Math.min(Math.max(value, lower), upper);
