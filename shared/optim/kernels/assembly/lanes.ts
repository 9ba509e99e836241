/** sum + a × b */
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** The sum of a's two lanes, beside the sum of b's. */
export function totals(a: v128, b: v128): v128 {
  return f64x2.add(f64x2.shuffle(a, b, 0, 2), f64x2.shuffle(a, b, 1, 3));
}

export function addTo(at: usize, amount: v128): void {
  v128.store(at, f64x2.add(v128.load(at), amount));
}
