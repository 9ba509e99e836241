const PRIME = 2n ** 31n - 1n;

/**
 * A peer's part in a test of whether all who take part hold the same value x: r, r x and r x², for a secret random r.
 * The totals show x if all do, or if one alone takes part. Of exactly two, each can work out the other's.
 */
export function samenessTerms(value: number | undefined): number[] {
  if (value === undefined) return [0, 0, 0];
  const [random] = crypto.getRandomValues(new Uint32Array(1));
  const [r, x] = [1n + (BigInt(random) % (PRIME - 1n)), BigInt(value)];
  return [r, r * x, r * x * x].map((term) => Number(term % PRIME));
}

/** Σr Σrx² − (Σrx)² is the sum of r r′ (x − x′)² over all pairs. */
export function areAllSame(totals: Float64Array): boolean {
  const [a, b, c] = Array.from(totals, BigInt);
  return (a * c - b * b) % PRIME === 0n;
}
