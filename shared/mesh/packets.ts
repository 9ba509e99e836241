import { concatBytes } from '@noble/hashes/utils.js';
import { FrameError, MAX_FRAME_BYTES } from '#shared/protocol/frame.ts';

/** The first byte of each message on a wire. A frame is any number of `chunk`s, then one `last`. */
export const TAGS = { last: 0, chunk: 1, ping: 2, pong: 3, gossip: 4 } as const;

/** With its tag, a message of 64 KiB: a size that every browser accepts. */
export const CHUNK_BYTES = 2 ** 16 - 1;

export function tagged(tag: number, body: Uint8Array): Uint8Array {
  const packet = new Uint8Array(1 + body.length);
  packet[0] = tag;
  packet.set(body, 1);
  return packet;
}

/** Made as they are taken, so a frame for many neighbours is held once. */
export function* chunksOf(frame: Uint8Array): Generator<Uint8Array, void> {
  let at = 0;
  for (; frame.length - at > CHUNK_BYTES; at += CHUNK_BYTES) {
    yield tagged(TAGS.chunk, frame.subarray(at, at + CHUNK_BYTES));
  }
  yield tagged(TAGS.last, frame.subarray(at));
}

export class Reassembler {
  private chunks: Uint8Array[] = [];

  /** Returns the frame once its last chunk is in. */
  add(packet: Uint8Array): Uint8Array | undefined {
    const body = packet.subarray(1);
    const isLast = packet[0] === TAGS.last;
    if (!isLast && body.length !== CHUNK_BYTES) throw new FrameError('a chunk of the wrong size');
    if (this.chunks.length * CHUNK_BYTES + body.length > MAX_FRAME_BYTES) {
      throw new FrameError('a frame that is too large');
    }
    if (isLast) return this.chunks.length === 0 ? body : concatBytes(...this.chunks.splice(0), body);
    this.chunks.push(body);
    return undefined;
  }
}
