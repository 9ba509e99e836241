import type { Network, Share } from './network.ts';

/** Keeps a joint sum well inside the largest frame. */
const MAX_JOINT_WORDS = 4 * 2 ** 20;

interface Pending<T> {
  lane: number;
  request: T;
  answer(reply: Float64Array[]): void;
}

/**
 * Runs tasks side by side so that their messages travel together: once all are waiting, their rounds go as
 * one round or their sums as one sum. Tasks must decide from agreed values alone, as every solver does.
 */
export async function together<T>(
  network: Network,
  topic: string,
  tasks: readonly ((lane: Network) => Promise<T>)[],
): Promise<T[]> {
  const rounds: Pending<Float64Array>[] = [];
  const sums: Pending<readonly Share[]>[] = [];
  const results: T[] = [];
  let running = tasks.length;
  let failure: { error: unknown } | undefined;
  let wake = (): void => {};

  tasks.forEach((task, lane) => {
    const enqueue = <R>(queue: Pending<R>[], request: R): Promise<Float64Array[]> =>
      new Promise((answer) => {
        queue.push({ lane, request, answer });
        wake();
      });
    task({
      seat: network.seat,
      span: network.span,
      exchange: (vector) => enqueue(rounds, vector),
      sum: (_, shares) => enqueue(sums, shares),
    })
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
    while (rounds.length + sums.length < running) await new Promise<void>((resolve) => (wake = resolve));
    if (failure) throw failure.error;
    if (running === 0) return results;
    if (rounds.length > 0) await jointRound(network, inOrder(rounds).splice(0));
    else await jointSum(network, topic, takeFrameful(inOrder(sums)));
  }
}

const inOrder = <T>(queue: Pending<T>[]): Pending<T>[] => queue.sort((a, b) => a.lane - b.lane);

function takeFrameful(queue: Pending<readonly Share[]>[]): Pending<readonly Share[]>[] {
  let words = 0;
  const overflow = queue.findIndex(({ request }) => {
    for (const share of request) words += share.words.length;
    return words > MAX_JOINT_WORDS;
  });
  return queue.splice(0, overflow < 0 ? queue.length : Math.max(1, overflow));
}

async function jointRound(network: Network, batch: Pending<Float64Array>[]): Promise<void> {
  const received = await network.exchange(Float64Array.from(batch.flatMap(({ request }) => [...request])));
  let at = 0;
  for (const { request, answer } of batch) {
    answer(received.map((vector) => vector.subarray(at, at + request.length)));
    at += request.length;
  }
}

async function jointSum(network: Network, topic: string, batch: Pending<readonly Share[]>[]): Promise<void> {
  const totals = await network.sum(
    topic,
    batch.flatMap(({ request }) => request),
  );
  for (const { request, answer } of batch) answer(totals.splice(0, request.length));
}
