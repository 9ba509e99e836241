import { xchacha20poly1305 } from '@noble/ciphers/chacha.js';
import { bytesToUtf8, managedNonce } from '@noble/ciphers/utils.js';
import { hkdf } from '@noble/hashes/hkdf.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex, concatBytes, hexToBytes, randomBytes, utf8ToBytes } from '@noble/hashes/utils.js';
import { base64 } from '@scure/base';
import { deflateSync, inflateSync } from 'fflate';
import * as v from 'valibot';

/** Boxes come in multiples of this size, so that a length tells little of a name. */
const BLOCK = 256;
/** A longer text, such as the plan of a very wide table, is deflated. A byte that starts no JSON marks it. */
const [LONGEST_PLAIN, DEFLATED] = [2 ** 18, 0];
export const MAX_SEALED_TEXT = 12e6;

function packed(text: Uint8Array): Uint8Array {
  if (text.length <= LONGEST_PLAIN || text.length > MAX_SEALED_TEXT) return text;
  return concatBytes(Uint8Array.of(DEFLATED), deflateSync(text, { level: 1 }));
}

/** A peer's box unpacks to a bounded size, past which it is no JSON. */
const unpacked = (bytes: Uint8Array): Uint8Array =>
  bytes[0] === DEFLATED ? inflateSync(bytes.subarray(1), { out: new Uint8Array(MAX_SEALED_TEXT) }) : bytes;

/** 128 random bits, as hexadecimal. */
export const newSecret = (): string => bytesToHex(randomBytes(16));

/** What follows from a room's secret: the id that the server sees, and a key that it never does. */
export class Seal {
  readonly room: string;
  private readonly key: Uint8Array;

  constructor(secret: string) {
    const derive = (use: string, bytes: number): Uint8Array =>
      hkdf(sha256, hexToBytes(secret), undefined, utf8ToBytes(`p2d2 ${use}`), bytes);
    this.room = bytesToHex(derive('room', 16));
    this.key = derive('seal', 32);
  }

  /** @param label what the box is, from whom and for whom: under any other label it does not open */
  close(label: string, value: unknown): string {
    const text = packed(utf8ToBytes(JSON.stringify(value)));
    const padded = new Uint8Array(Math.ceil(text.length / BLOCK) * BLOCK).fill(' '.charCodeAt(0));
    padded.set(text);
    return base64.encode(this.cipher(label).encrypt(padded));
  }

  /** Undefined for a box that is forged, relabelled or of the wrong shape. */
  open<T>(label: string, box: string, schema: v.GenericSchema<unknown, T>): T | undefined {
    try {
      return v.parse(
        schema,
        JSON.parse(bytesToUtf8(unpacked(this.cipher(label).decrypt(base64.decode(box))))),
      );
    } catch {
      return undefined;
    }
  }

  private cipher(label: string): ReturnType<typeof xchacha20poly1305> {
    return managedNonce(xchacha20poly1305)(this.key, utf8ToBytes(label));
  }
}
