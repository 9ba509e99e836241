import { concatBytes } from '@noble/hashes/utils.js';
import { FrameError, MAX_FRAME_BYTES } from '#shared/protocol/frame.ts';

/**
 * The first byte of each message on a wire. A frame is any number of `chunk`s, then one `last`.
 * epoch: the frames that follow are of this epoch · missing: asks for a packet again
 */
export const TAGS = { last: 0, chunk: 1, ping: 2, pong: 3, gossip: 4, epoch: 5, missing: 6 } as const;

/** A `last`, `chunk` or `epoch` ends with its own number, and the count of those that its sender has received. */
export const TRAILER_BYTES = 8;
/** A size that every browser accepts. */
const MAX_PACKET_BYTES = 2 ** 16;
export const CHUNK_BYTES = MAX_PACKET_BYTES - 1 - TRAILER_BYTES;

/** What a numbered packet carries. */
export interface Piece {
  tag: number;
  body: Uint8Array;
}

export function tagged(tag: number, body: Uint8Array, spare = 0): Uint8Array {
  const packet = new Uint8Array(1 + body.length + spare);
  packet[0] = tag;
  packet.set(body, 1);
  return packet;
}

export const countBytes = (count: number): Uint8Array => new Uint8Array(Uint32Array.of(count).buffer);

export function readCount(body: Uint8Array): number {
  if (body.length !== 4) throw new FrameError('a malformed message');
  return new DataView(body.buffer, body.byteOffset).getUint32(0, true);
}

export function numbered({ tag, body }: Piece, number: number, received: number): Uint8Array {
  const packet = tagged(tag, body, TRAILER_BYTES);
  const trailer = new DataView(packet.buffer, 1 + body.length);
  trailer.setUint32(0, number, true);
  trailer.setUint32(4, received, true);
  return packet;
}

export function readNumbered(packet: Uint8Array): Piece & { number: number; received: number } {
  const end = packet.length - TRAILER_BYTES;
  if (end < 1 || packet.length > MAX_PACKET_BYTES) throw new FrameError('a packet of the wrong size');
  const trailer = new DataView(packet.buffer, packet.byteOffset + end);
  const [number, received] = [trailer.getUint32(0, true), trailer.getUint32(4, true)];
  return { tag: packet[0], body: packet.subarray(1, end), number, received };
}

/** Views, so a frame for many neighbours is held once. */
export function chunksOf(frame: Uint8Array): Piece[] {
  const pieces: Piece[] = [];
  let at = 0;
  for (; frame.length - at > CHUNK_BYTES; at += CHUNK_BYTES) {
    pieces.push({ tag: TAGS.chunk, body: frame.subarray(at, at + CHUNK_BYTES) });
  }
  pieces.push({ tag: TAGS.last, body: frame.subarray(at) });
  return pieces;
}

export class Reassembler {
  private chunks: Uint8Array[] = [];

  /** Returns the frame once its last chunk is in. */
  add({ tag, body }: Piece): Uint8Array | undefined {
    const isLast = tag === TAGS.last;
    if (!isLast && body.length !== CHUNK_BYTES) throw new FrameError('a chunk of the wrong size');
    if (this.chunks.length * CHUNK_BYTES + body.length > MAX_FRAME_BYTES) {
      throw new FrameError('a frame that is too large');
    }
    if (isLast) return this.chunks.length === 0 ? body : concatBytes(...this.chunks.splice(0), body);
    this.chunks.push(body);
    return undefined;
  }
}
