// The agent of a headless peer. It has a thread of its own, so that heartbeats go on while it computes.
import { workerData } from 'node:worker_threads';
import type { Table } from '#shared/data/table.ts';
import { serveRunner } from '#shared/worker/bridge.ts';
import { localRunner } from '#shared/worker/local-runner.ts';

const { port, line, table } = workerData as { port: MessagePort; line: number; table: Table };
serveRunner(
  port,
  line,
  localRunner(() => table),
);
