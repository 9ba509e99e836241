/** This process's, in milliseconds: for calls so long that other work interrupts every one. */
export function cpuTime(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1_000;
}

/** The fastest call, in seconds, among as many as fit in a second: the one that other work disturbed least. */
export function fastest(call: () => void, clock = (): number => performance.now()): number {
  let least = Infinity;
  for (const end = performance.now() + 1_000; performance.now() < end;) {
    const start = clock();
    call();
    least = Math.min(least, clock() - start);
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
