import { InputError } from '#shared/errors.ts';
import { LIMITS, tooLarge } from '#shared/data/limits.ts';
import type { ReadControl, Source } from '#shared/data/options.ts';
import { chunksOf, concat, type Chunks } from './chunks.ts';
import { gunzip } from './gzip.ts';

const CHUNK_BYTES = 1 << 16;
const HEAD_BYTES = 1 << 12;
const BREATH_MS = 100;
/** Below this, no packing ratio is suspect. */
const HARMLESS_BYTES = 64e6;

/** A file's content, unpacked. */
export interface Bytes {
  name: string;
  gzip: boolean;
  /** The first few thousand bytes, which `chunks` also yields. */
  head: Uint8Array;
  chunks: Chunks;
  /** The share of the source that has been read; 0 where its size is not known. */
  share(): number;
  /** Reports progress and hears a cancellation. `chunks` does it too. */
  breathe(): Promise<void>;
  close(): Promise<void>;
}

export const startsWith = (bytes: Uint8Array, magic: string): boolean =>
  [...magic].every((char, index) => bytes[index] === char.charCodeAt(0));

export async function openBytes(source: Source, { signal, onProgress }: ReadControl): Promise<Bytes> {
  const { name, size } = source;
  if (size > LIMITS.bytes) throw tooLarge(name, LIMITS.bytes, 'bytes');
  const reader = source.stream().getReader();
  let taken = 0;
  const share = (): number => (size > 0 ? Math.min(1, taken / size) : 0);

  async function* raw(): Chunks {
    for await (const piece of chunksOf(source, reader)) {
      for (let from = 0; from < piece.length; from += CHUNK_BYTES) {
        const chunk = piece.subarray(from, from + CHUNK_BYTES);
        taken += chunk.length;
        yield chunk;
      }
    }
  }

  let lastBreath = performance.now();
  async function breathe(): Promise<void> {
    if (performance.now() - lastBreath > BREATH_MS) {
      onProgress?.(share());
      // Lets a worker hear the message that cancels it.
      await new Promise((resume) => setTimeout(resume));
      lastBreath = performance.now();
    }
    signal?.throwIfAborted();
  }

  async function* watched(chunks: Chunks): Chunks {
    let unpacked = 0;
    for await (const chunk of chunks) {
      unpacked += chunk.length;
      if (unpacked > LIMITS.bytes) throw tooLarge(name, LIMITS.bytes, 'unpacked bytes');
      if (unpacked > HARMLESS_BYTES && unpacked > taken * LIMITS.packingRatio) {
        throw new InputError(
          `${name} unpacks to over ${LIMITS.packingRatio} times its size, which is the limit. If it is a real table, unpack it first.`,
        );
      }
      await breathe();
      yield chunk;
    }
  }

  const packed = await peek(raw());
  const gzip = startsWith(packed.head, '\x1f\x8b');
  const { head, chunks } = await peek(watched(gzip ? gunzip(name, packed.chunks) : packed.chunks));
  const close = async (): Promise<void> => {
    // A stream that has failed fails again here, and has been reported by then.
    await Promise.allSettled([chunks.return(), reader.cancel()]);
  };
  return { name, gzip, head, chunks, share, breathe, close };
}

async function peek(rest: Chunks): Promise<{ head: Uint8Array; chunks: Chunks }> {
  let start = new Uint8Array();
  while (start.length < HEAD_BYTES) {
    const next = await rest.next();
    if (next.done) break;
    start = concat([start, next.value]);
  }
  async function* chunks(): Chunks {
    yield start;
    yield* rest;
  }
  return { head: start.subarray(0, HEAD_BYTES), chunks: chunks() };
}
