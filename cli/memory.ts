import { readFileSync } from 'node:fs';
import { freemem } from 'node:os';
import { measureMemoryBy } from '#shared/memory.ts';

/** For the engine's own heap, and for the vectors that go with the rows. */
const RESERVE = 400e6;

/** Under `ulimit -v` on Linux. */
function addressSpaceLeft(): number {
  const numberIn = (file: string, line: RegExp): number =>
    Number(line.exec(readFileSync(`/proc/self/${file}`, 'utf8'))?.[1]);
  try {
    return (
      numberIn('limits', /address space\s+(\d+)/) - 1024 * numberIn('status', /VmSize:\s+(\d+)/) || Infinity
    );
  } catch {
    return Infinity;
  }
}

/** Other systems count their caches as taken, so only Linux's figure says what is left. */
export function watchMemory(): void {
  if (process.platform !== 'linux') return;
  const inContainer = (): number => (process.constrainedMemory() || Infinity) - process.memoryUsage.rss();
  measureMemoryBy(() => Math.min(freemem(), inContainer(), addressSpaceLeft()) - RESERVE);
}
