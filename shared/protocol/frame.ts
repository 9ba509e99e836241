import { bytesToUtf8, utf8ToBytes } from '@noble/ciphers/utils.js';
import * as v from 'valibot';

const FRAME_VERSION = 3;

/**
 * round: a method's vector · sum: a masked share on its way to a total · total: the result of a sum
 * offer, agreed: set-up, on the way up and down the tree · abort: why the run cannot go on · bundle: frames of several lanes
 */
export const FRAME_KINDS = ['round', 'sum', 'total', 'offer', 'agreed', 'abort', 'bundle'] as const;
export type FrameKind = (typeof FRAME_KINDS)[number];

export interface Frame {
  kind: FrameKind;
  epoch: number;
  /** 0 for the plan as a whole, and else the number of an analysis. */
  lane?: number;
  /** The rounds that the sender has finished. */
  round: number;
  /** The longest chain of messages that ends with this one. */
  depth: number;
  payload: Uint8Array;
}

const VERSION_AT = 0;
const KIND_AT = 1;
const LANE_AT = 2;
const EPOCH_AT = 4;
const ROUND_AT = 8;
const DEPTH_AT = 12;
export const HEADER_BYTES = 16;
export const MAX_FRAME_BYTES = 64 * 2 ** 20;

/** Its message completes the sentence "The peer sent …". */
export class FrameError extends Error {}

export function encodeFrame({ kind, epoch, lane = 0, round, depth, payload }: Frame): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES + payload.length);
  const view = new DataView(bytes.buffer);
  bytes[VERSION_AT] = FRAME_VERSION;
  bytes[KIND_AT] = FRAME_KINDS.indexOf(kind);
  view.setUint16(LANE_AT, lane, true);
  view.setUint32(EPOCH_AT, epoch, true);
  view.setUint32(ROUND_AT, round, true);
  view.setUint32(DEPTH_AT, depth, true);
  bytes.set(payload, HEADER_BYTES);
  return bytes;
}

export function decodeFrame(bytes: Uint8Array): Frame {
  if (bytes.length < HEADER_BYTES) throw new FrameError('a frame that is too short');
  if (bytes.length > MAX_FRAME_BYTES) throw new FrameError('a frame that is too large');
  if (bytes[VERSION_AT] !== FRAME_VERSION) {
    throw new FrameError('a frame of another protocol version (please reload the page on every device)');
  }
  const kind = FRAME_KINDS.at(bytes[KIND_AT]);
  if (!kind) throw new FrameError('a frame of an unknown kind');
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  return {
    kind,
    epoch: view.getUint32(EPOCH_AT, true),
    lane: view.getUint16(LANE_AT, true),
    round: view.getUint32(ROUND_AT, true),
    depth: view.getUint32(DEPTH_AT, true),
    payload: bytes.subarray(HEADER_BYTES),
  };
}

/** Each frame follows its length, and both are padded to 8 bytes, so that its numbers can be read in place. */
const padded = (length: number): number => 8 + 8 * Math.ceil(length / 8);

export function bundleOf(epoch: number, frames: readonly Uint8Array[]): Uint8Array {
  const payload = new Uint8Array(frames.reduce((sum, { length }) => sum + padded(length), 0));
  const view = new DataView(payload.buffer);
  let at = 0;
  for (const frame of frames) {
    view.setUint32(at, frame.length, true);
    payload.set(frame, at + 8);
    at += padded(frame.length);
  }
  return encodeFrame({ kind: 'bundle', epoch, round: 0, depth: 0, payload });
}

export function* framesIn({ payload }: Frame): Iterable<Frame> {
  const view = new DataView(payload.buffer, payload.byteOffset, payload.length);
  for (let at = 0; at < payload.length;) {
    const length = at + 8 <= payload.length ? view.getUint32(at, true) : Infinity;
    if (at + padded(length) > payload.length) throw new FrameError('a malformed bundle');
    yield decodeFrame(payload.subarray(at + 8, at + 8 + length));
    at += padded(length);
  }
}

/** The bytes of a vector, not copied. Every platform with WebRTC is little-endian. */
export function bytesOf(vector: Float64Array | Uint32Array): Uint8Array {
  return new Uint8Array(vector.buffer, vector.byteOffset, vector.byteLength);
}

/** Where a payload's numbers can be read: in place, or in a copy if it is not aligned. */
function aligned(payload: Uint8Array, bytes: number): [ArrayBufferLike, number] {
  if (payload.length !== bytes) throw new FrameError(`${payload.length} bytes where ${bytes} were due`);
  return payload.byteOffset % 8 === 0
    ? [payload.buffer, payload.byteOffset]
    : [new Uint8Array(payload).buffer, 0];
}

export function readVector(payload: Uint8Array, length: number): Float64Array {
  const vector = new Float64Array(...aligned(payload, 8 * length), length);
  for (let j = 0; j < length; j++) {
    if (!Number.isFinite(vector[j])) throw new FrameError('a number that is not finite');
  }
  return vector;
}

export function readWords(payload: Uint8Array, length: number): Uint32Array {
  return new Uint32Array(...aligned(payload, 4 * length), length);
}

export function jsonBytes(value: unknown): Uint8Array {
  return utf8ToBytes(JSON.stringify(value));
}

export function readJson<T>(payload: Uint8Array, schema: v.GenericSchema<unknown, T>): T {
  try {
    return v.parse(schema, JSON.parse(bytesToUtf8(payload)), { abortEarly: true });
  } catch {
    throw new FrameError('a malformed message');
  }
}
