import { InputError } from '#shared/errors.ts';
import type { Source } from '#shared/data/options.ts';

export type Chunks = AsyncGenerator<Uint8Array, void>;

export function concat(parts: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((offset, part) => (whole.set(part, offset), offset + part.length), 0);
  return whole;
}

export async function* chunksOf(source: Source, reader = source.stream().getReader()): Chunks {
  const { name } = source;
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } catch (error) {
    // A File stands for the bytes as they were when it was chosen. Browsers say so as a "network error" or the like.
    if (!(source instanceof Blob)) throw error;
    throw new InputError(`${name} has changed on disk or has moved since you chose it, so choose it again.`);
  }
}
