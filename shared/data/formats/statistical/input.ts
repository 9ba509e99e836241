import type { Chunks } from '#shared/data/formats/chunks.ts';
import { LIMITS, tooLarge } from '#shared/data/limits.ts';

/** A `RangeError` means a damaged file here, since a `DataView` throws one too when it is read past its end. */
export function check(holds: unknown): asserts holds {
  if (!holds) throw new RangeError('The file contradicts itself.');
}

/** About how many bytes of rows are taken at a time. */
export const BATCH_BYTES = 1 << 16;

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export const roundUp = (size: number, unit: number): number => Math.ceil(size / unit) * unit;

/** For a format's own short words. */
export const ascii = (bytes: Uint8Array, from = 0, to = bytes.length): string =>
  String.fromCharCode(...bytes.subarray(from, Math.min(to, from + 256)));

/** As `subarray`, but all of it must be there. */
export function part(bytes: Uint8Array, from: number, length: number): Uint8Array {
  check(from >= 0 && length >= 0 && from + length <= bytes.length);
  return bytes.subarray(from, from + length);
}

export function unsigned(bytes: Uint8Array, from: number, size: number, isLittle: boolean): number {
  check(from + size <= bytes.length);
  let value = 0;
  for (let at = 0; at < size; at++) value = value * 256 + bytes[from + (isLittle ? size - 1 - at : at)];
  return value;
}

/** Reads forwards. Memory is taken as bytes arrive, never because a size was asked for. */
export class Input {
  isLittle = true;
  position = 0;
  #buffer = new Uint8Array();
  #from = 0;
  #to = 0;

  constructor(
    readonly name: string,
    readonly chunks: Chunks,
  ) {}

  /** The next bytes, or as many as are left. Like those of `take`, they hold only until the next call. */
  async peek(size: number): Promise<Uint8Array> {
    check(size >= 0);
    while (this.#to - this.#from < size) {
      const next = await this.chunks.next();
      if (next.done) break;
      this.#append(next.value);
    }
    return this.#buffer.subarray(this.#from, Math.min(this.#to, this.#from + size));
  }

  async upTo(size: number): Promise<Uint8Array> {
    const bytes = await this.peek(size);
    this.#from += bytes.length;
    this.position += bytes.length;
    return bytes;
  }

  async take(size: number): Promise<Uint8Array> {
    return part(await this.upTo(size), 0, size);
  }

  async copy(size: number): Promise<Uint8Array<ArrayBuffer>> {
    return (await this.take(size)).slice();
  }

  async skip(size: number): Promise<void> {
    check(size >= 0);
    for (let left = size; left > 0; left -= BATCH_BYTES) await this.take(Math.min(left, BATCH_BYTES));
  }

  async unsigned(size: number): Promise<number> {
    return unsigned(await this.take(size), 0, size, this.isLittle);
  }

  async int32(): Promise<number> {
    return (await this.unsigned(4)) | 0;
  }

  /** Passes over these words, if they come next. */
  async accept(words: string): Promise<boolean> {
    const isNext = ascii(await this.peek(words.length)) === words;
    if (isNext) await this.take(words.length);
    return isNext;
  }

  async isOver(): Promise<boolean> {
    return (await this.peek(1)).length === 0;
  }

  /** All that is left, for a format whose index is at its end. */
  async rest(): Promise<Uint8Array[]> {
    const pieces: Uint8Array[] = [await this.copy(this.#to - this.#from)];
    for await (const chunk of this.chunks) {
      pieces.push(chunk);
      this.#limit((this.position += chunk.length));
    }
    return pieces;
  }

  #limit(held: number): void {
    if (held > LIMITS.heldBytes) throw tooLarge(this.name, LIMITS.heldBytes, 'bytes held at once');
  }

  #append(chunk: Uint8Array): void {
    if (this.#to + chunk.length > this.#buffer.length) {
      const held = this.#buffer.subarray(this.#from, this.#to);
      const size = held.length + chunk.length;
      this.#limit(size);
      if (size > this.#buffer.length) this.#buffer = new Uint8Array(2 * size);
      this.#buffer.set(held);
      [this.#from, this.#to] = [0, held.length];
    }
    this.#buffer.set(chunk, this.#to);
    this.#to += chunk.length;
  }
}
