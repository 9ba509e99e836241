import { once } from 'node:events';
import { Worker, type TransferListItem } from 'node:worker_threads';
import type { Table } from '#shared/data/table.ts';
import type { Runner } from '#shared/room/runner.ts';
import { remoteRunner } from '#shared/worker/bridge.ts';

/** In a checkout the thread must first learn to load TypeScript. */
function entry(): URL {
  if (!import.meta.url.endsWith('.ts')) return new URL('agent-thread.js', import.meta.url);
  const [loader, source] = [
    import.meta.resolve('tsx/esm/api'),
    new URL('agent-thread.ts', import.meta.url),
  ].map((url) => JSON.stringify(url));
  const script = `(await import(${loader})).register(); await import(${source});`;
  return new URL(`data:text/javascript,${encodeURIComponent(script)}`);
}

/** Runs each epoch's agent in a new thread, which ends with it. */
export function threadRunner(shard: () => Table): Runner {
  return remoteRunner((line) => {
    const { port1: thread, port2: port } = new MessageChannel();
    const transferList = [port as unknown as TransferListItem];
    const worker = new Worker(entry(), { workerData: { port, line, table: shard() }, transferList });
    return { thread, served: once(worker, 'exit') };
  });
}
