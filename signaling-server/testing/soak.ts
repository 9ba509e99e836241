// A thread of the soak: it takes the next seed until none is left, and reports on each.
import { parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '#shared/errors.ts';
import { playSeed } from './schedule.ts';

const { end, next } = workerData;
for (let seed; (seed = Atomics.add(next, 0, 1)) < end;) {
  const failure = await playSeed(seed).catch((error) => `Seed ${seed} fails. ${messageOf(error)}`);
  parentPort.postMessage(failure);
}
