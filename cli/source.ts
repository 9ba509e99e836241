import { open, stat, type FileHandle } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Source } from '#shared/data/options.ts';
import { InputError } from '#shared/errors.ts';
import { explainFileError } from './files.ts';

const READ_BYTES = 1 << 18;

/** A file that gives the same bytes each time it is read. Those of a pipe are kept for that. */
export async function sourceAt(path: string, name: string): Promise<Source> {
  const explain = (error: unknown): never => {
    throw explainFileError(path, error);
  };
  const whole = resolve(path);
  const first = await stat(whole).catch(explain);
  const kept: Uint8Array[] | undefined = first.isFile() ? undefined : [];
  let isDrained = false;
  // A pipe stays open until it ends, since a second reading goes on where the first one stopped.
  let pipe: FileHandle | undefined;

  async function* fromPipe(chunks: Uint8Array[]): AsyncGenerator<Uint8Array, void> {
    for (let at = 0; at < chunks.length || !isDrained; at++) {
      if (at === chunks.length) {
        const chunk = await chunkOf((pipe ??= await open(whole)));
        isDrained = chunk.length === 0;
        if (isDrained) return pipe.close();
        chunks.push(chunk.slice());
      }
      yield chunks[at];
    }
  }
  async function* fromDisk(): AsyncGenerator<Uint8Array, void> {
    const file = await open(whole);
    try {
      const { size, mtimeMs } = await file.stat();
      if (size !== first.size || mtimeMs !== first.mtimeMs)
        throw new InputError(
          `${path} has changed since it was first read. Start again.`,
          'Its file has changed.',
        );
      for (let chunk = await chunkOf(file); chunk.length > 0; chunk = await chunkOf(file)) yield chunk;
    } finally {
      await file.close();
    }
  }

  const stream = (): ReadableStream<Uint8Array> => {
    const chunks = kept ? fromPipe(kept) : fromDisk();
    return new ReadableStream(
      {
        async pull(controller) {
          const { value } = await chunks.next().catch(explain);
          if (value) controller.enqueue(value);
          else controller.close();
        },
        cancel: async () => void (await chunks.return()),
      },
      { highWaterMark: kept ? 0 : 1 },
    );
  };
  return { name, size: first.size, stream };
}

async function chunkOf(file: FileHandle): Promise<Uint8Array> {
  const { buffer, bytesRead } = await file.read(new Uint8Array(READ_BYTES), 0, READ_BYTES);
  return buffer.subarray(0, bytesRead);
}
