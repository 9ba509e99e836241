import { wrap, type Remote } from 'comlink';

const LOST = 'The page’s worker could not be loaded, or has failed. Check the connection, and reload.';

/** A worker's methods. Comlink alone would leave a call waiting for ever on a worker that has failed. */
export function connectWorker<T>(worker: Worker): Remote<T> {
  const failure = new Promise<never>((_, reject) =>
    worker.addEventListener('error', ({ message }) =>
      reject(new Error(message ? `The page’s worker has failed. The browser says: ${message}` : LOST)),
    ),
  );
  // Told to each caller, below.
  failure.catch(() => {});
  const remote = wrap<Record<string, (...args: unknown[]) => unknown>>(worker);
  return new Proxy({} as Remote<T>, {
    get:
      (_, method: string) =>
      (...args: unknown[]) =>
        Promise.race([failure, remote[method](...args)]),
  });
}
