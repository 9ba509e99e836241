/** The fastest call, in seconds, among as many as fit in a second: the one that other work disturbed least. */
export function fastest(call: () => void): number {
  let least = Infinity;
  for (const end = performance.now() + 1_000; performance.now() < end;) {
    const start = performance.now();
    call();
    least = Math.min(least, performance.now() - start);
  }
  return least / 1_000;
}

export async function timed<T>(work: () => Promise<T>): Promise<{ seconds: number; result: T }> {
  const start = performance.now();
  const result = await work();
  return { seconds: (performance.now() - start) / 1_000, result };
}

export const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1];
