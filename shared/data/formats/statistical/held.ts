// For formats whose packed parts can be found only by an index at the end of the file.
import type { Bytes } from '#shared/data/formats/bytes.ts';
import { concat, type Chunks } from '#shared/data/formats/chunks.ts';
import { check, Input } from './input.ts';

export function tailOf(pieces: Uint8Array[], size: number): Uint8Array<ArrayBuffer> {
  let first = pieces.length;
  let length = 0;
  while (length < size && first > 0) length += pieces[--first].length;
  check(length >= size);
  return concat(pieces.slice(first)).subarray(length - size);
}

/** Reads the pieces from the start, and lets go of each as it is passed. */
export function replay(pieces: Uint8Array[], file: Bytes): Input {
  async function* chunks(): Chunks {
    for (pieces.reverse(); pieces.length > 0; await file.breathe()) yield pieces.pop()!;
  }
  return new Input(file.name, chunks());
}

/** Unpacks to exactly `size` bytes, with the checksum verified. */
export async function* inflate(packed: Uint8Array, format: CompressionFormat, size: number): Chunks {
  const { readable, writable } = new DecompressionStream(format);
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  // In small steps, since a browser unpacks all that it is given at once. A fault surfaces in `reader.read`.
  const feed = async (): Promise<void> => {
    for (let at = 0; at < packed.length; at += 1 << 16) await writer.write(packed.slice(at, at + (1 << 16)));
    await writer.close();
  };
  void Promise.allSettled([feed()]);
  try {
    for (let left = size; ;) {
      const next = await reader.read().catch(() => undefined);
      check(next && (next.done ? left === 0 : (left -= next.value.length) >= 0));
      if (next.done) return;
      yield next.value;
    }
  } finally {
    await Promise.allSettled([reader.cancel()]);
  }
}
