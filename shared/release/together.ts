import type { Share } from '#shared/network/shares.ts';
import { withSum, type Gate } from './gate.ts';
import type { Release } from './release.ts';

/** Keeps a joint sum well inside the largest frame. */
const MAX_JOINT_WORDS = 4 * 2 ** 20;

interface Pending {
  lane: number;
  request: readonly Share[];
  answer(reply: Float64Array[]): void;
}

/**
 * Runs tasks side by side so that their messages travel together: once all are waiting, their sums go as one
 * sum. Tasks must decide from agreed values alone, as every solver does.
 */
export async function together<T>(
  gate: Gate,
  release: Release,
  tasks: readonly ((lane: Gate) => Promise<T>)[],
): Promise<T[]> {
  const sums: Pending[] = [];
  const results: T[] = [];
  let running = tasks.length;
  let failure: { error: unknown } | undefined;
  let wake = (): void => {};

  tasks.forEach((task, lane) => {
    const sum: Gate['sum'] = (own, request) =>
      new Promise((answer) => {
        for (const each of [own].flat()) gate.admit(each);
        sums.push({ lane, request, answer });
        wake();
      });
    task({ ...withSum(gate, sum), turn: () => undefined })
      .then(
        (result) => (results[lane] = result),
        (error: unknown) => (failure ??= { error }),
      )
      .finally(() => {
        running -= 1;
        wake();
      });
  });

  for (;;) {
    while (sums.length < running) await new Promise<void>((resolve) => (wake = resolve));
    if (failure) throw failure.error;
    if (running === 0) return results;
    await gate.turn();
    await jointSum(gate, release, takeFrameful(sums.sort((a, b) => a.lane - b.lane)));
  }
}

function takeFrameful(queue: Pending[]): Pending[] {
  let words = 0;
  const overflow = queue.findIndex(({ request }) => {
    for (const share of request) words += share.words.length;
    return words > MAX_JOINT_WORDS;
  });
  return queue.splice(0, overflow < 0 ? queue.length : Math.max(1, overflow));
}

async function jointSum(gate: Gate, release: Release, batch: Pending[]): Promise<void> {
  const totals = await gate.sum(
    release,
    batch.flatMap(({ request }) => request),
  );
  for (const { request, answer } of batch) answer(totals.splice(0, request.length));
}
