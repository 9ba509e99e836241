/** H Δ for a vector Δ that starts at 0 and changes one entry at a time. */
export interface Product {
  at(j: number): number;
  move(j: number, by: number): void;
}

/** A positive semi-definite matrix H that stands in for the pooled Hessian. */
export interface Metric {
  readonly size: number;
  /** How many calls of `solveOn` one prox may spend. */
  readonly effort: number;
  diagonal(j: number): number;
  product(): Product;
  /** Solves the system in the rows and columns `free`. Both vectors have the full size; the result is 0 elsewhere. */
  solveOn(free: readonly number[], rhs: Float64Array): Float64Array;
}

export function productWith(metric: Metric, v: Float64Array): Product {
  const product = metric.product();
  for (let j = 0; j < v.length; j++) if (v[j] !== 0) product.move(j, v[j]);
  return product;
}

export function multiply(
  metric: Metric,
  v: Float64Array,
  out: Float64Array = new Float64Array(v.length),
): Float64Array {
  const product = productWith(metric, v);
  for (let j = 0; j < v.length; j++) out[j] = product.at(j);
  return out;
}
