/** Past this, more analyses at once would only make each wait longer for the thread. */
export const MOST_AT_ONCE = 16;
/** 400 MB as float64. One analysis runs whatever its size. */
export const MOST_CELLS = 50_000_000;

/**
 * Starts the tasks in order, each as soon as there is room. Sites may differ in that: the first unfinished task is
 * under way at all of them, so none waits for ever.
 * @param cells what each task holds in memory
 * @param run is given the result that made room for it, if it had to wait
 */
export async function sideBySide<T>(
  cells: readonly number[],
  run: (at: number, after?: T) => Promise<T>,
): Promise<T[]> {
  const all: Promise<T>[] = [];
  const running = new Set<Promise<T>>();
  let [held, after]: [number, T | undefined] = [0, undefined];
  for (const [at, size] of cells.entries()) {
    while (running.size >= MOST_AT_ONCE || (running.size > 0 && held + size > MOST_CELLS))
      after = await Promise.race(running);
    held += size;
    const task: Promise<T> = run(at, after).finally(() => {
      running.delete(task);
      held -= size;
    });
    running.add(task);
    all.push(task);
  }
  return Promise.all(all);
}
