import { readVarInt } from 'hyparquet/src/thrift.js';
import { check, viewOf } from './input.ts';

const [BYTE, I64, DOUBLE, BINARY, LIST, STRUCT] = [3, 6, 7, 8, 9, 12];
const DEEPEST = 16;

/** Walks one Thrift structure, since hyparquet makes room for a list by the length that it claims. */
export function checkThrift(bytes: Uint8Array): void {
  const reader = { view: viewOf(bytes), offset: 0 };
  const byte = (): number => reader.view.getUint8(reader.offset++);
  const pass = (type: number, depth: number): void => {
    check(depth < DEEPEST && reader.offset < bytes.length);
    if (type <= BYTE) byte();
    else if (type <= I64) readVarInt(reader);
    else if (type <= BINARY) {
      const size = type === DOUBLE ? 8 : readVarInt(reader) >>> 0;
      reader.offset += size;
    } else if (type === LIST) {
      const head = byte();
      for (let left = head >> 4 === 15 ? readVarInt(reader) >>> 0 : head >> 4; left > 0; left--)
        pass(head & 15, depth + 1);
    } else {
      check(type === STRUCT);
      for (let head = byte(); head & 15; head = byte()) {
        if (head >> 4 === 0) readVarInt(reader);
        // A field that is true or false has that in its type.
        if ((head & 15) >= BYTE) pass(head & 15, depth + 1);
      }
    }
  };
  pass(STRUCT, 0);
}

/** To hyparquet and fzstd, a damaged file is any kind of error. */
export function decoding<T>(decode: () => T): T {
  try {
    return decode();
  } catch (cause) {
    throw new RangeError('It cannot be decoded.', { cause });
  }
}
