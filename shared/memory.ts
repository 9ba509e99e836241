// The need is worked out before memory is taken: an engine that runs out may end the tab or the process with no word.
import { InputError } from './errors.ts';

/** Near what one tab can hold. */
const MOST_BYTES = 3.2e9;
/** Smaller needs are not worth asking about. */
const LEAST_BYTES = 2 ** 24;

let roomLeft = (): number => {
  const { deviceMemory = Infinity } =
    (globalThis as { navigator?: { deviceMemory?: number } }).navigator ?? {};
  return deviceMemory * 0.5e9;
};

/** For a host that knows how many bytes the process can still take. */
export function measureMemoryBy(measure: () => number): void {
  roomLeft = measure;
}

const gigabytes = (bytes: number): string => `${Number((bytes / 1e9).toPrecision(2))} GB`;

/** @param what completes "… would take 4 GB" */
export function withMemory<T>(bytes: number, what: string, take: () => T): T {
  const advice = 'Leave out columns, or split the file between peers.';
  const refusal = (room: string): InputError =>
    new InputError(
      `${what} would take ${gigabytes(bytes)} of memory, ${room}. ${advice}`,
      `Its rows do not fit in its memory. ${advice}`,
    );
  const room = bytes < LEAST_BYTES ? Infinity : Math.min(MOST_BYTES, roomLeft());
  if (bytes > room) throw refusal(`and this peer has ${gigabytes(Math.max(0, room))} for that`);
  try {
    return take();
  } catch (error) {
    throw error instanceof RangeError ? refusal('more than this peer could get') : error;
  }
}
