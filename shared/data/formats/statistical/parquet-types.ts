// What a Parquet column's stored values mean.
import { parseDecimal, parseFloat16 } from 'hyparquet/src/convert.js';
import type { DecodedArray, SchemaElement } from 'hyparquet/src/types.js';
import { counting } from './dates.ts';
import { check } from './input.ts';
import { decoding } from './parquet-thrift.ts';
import type { Variable } from './store.ts';
import type { Text } from './text.ts';

export interface Meaning extends Variable {
  convert(stored: DecodedArray): ArrayLike<number> | string[];
}

const PER_DAY = { MILLIS: 864e5, MICROS: 864e8, NANOS: 864e11 };
const JULIAN_1970 = 2_440_588n;
const NO_CELLS = ['INTERVAL', 'BSON', 'GEOMETRY', 'GEOGRAPHY'];

function wholeNumbers(stored: DecodedArray, isUnsigned: boolean): ArrayLike<number> {
  const { buffer, byteOffset, length } = stored as Int32Array;
  if (stored instanceof Int32Array && isUnsigned) return new Uint32Array(buffer, byteOffset, length);
  if (!(stored instanceof BigInt64Array)) return stored as ArrayLike<number>;
  // In place and by halves, since a BigInt for each cell is slow.
  const halves = new (isUnsigned ? Uint32Array : Int32Array)(buffer as ArrayBuffer, byteOffset, 2 * length);
  const values = new Float64Array(buffer, byteOffset, length);
  for (let at = 0; at < length; at++) values[at] = halves[2 * at + 1] * 2 ** 32 + (halves[2 * at] >>> 0);
  return values;
}

/** Undefined for a column that holds no single number or text. */
export function meaningOf(element: SchemaElement, text: Text): Meaning | undefined {
  const { name, type, converted_type: older = '', logical_type: logical } = element;
  const kind = logical?.type ?? older;
  check(typeof name === 'string');
  if (!type || element.repetition_type === 'REPEATED' || NO_CELLS.includes(kind)) return undefined;
  const variable = {
    name: name.trim() || 'row names',
    isText: false,
    isRowName: /^__index_level_\d+__$/.test(name),
  };
  const numbers = <T>(read: (stored: T) => number): Meaning => ({
    ...variable,
    convert: (stored) => decoding(() => Float64Array.from(stored as ArrayLike<T>, (value) => read(value))),
  });
  const words = <T>(read: (stored: T) => string): Meaning => ({
    ...variable,
    isText: true,
    convert: (stored) => decoding(() => Array.from(stored as ArrayLike<T>, (value) => read(value))),
  });

  if (kind === 'DECIMAL') {
    const unit = Number(`1e${(logical?.type === 'DECIMAL' ? logical.scale : element.scale) ?? 0}`);
    check(unit >= 1);
    return numbers((value) => {
      if (!(value instanceof Uint8Array)) return Number(value) / unit;
      check(value.length <= 128);
      return parseDecimal(value) / unit;
    });
  }
  if (kind === 'FLOAT16') return numbers<Uint8Array>((bytes) => parseFloat16(bytes)!);
  if (type === 'BOOLEAN') return words((value) => (value ? 'TRUE' : 'FALSE'));
  if (type === 'BYTE_ARRAY' || kind === 'STRING') return words<Uint8Array>((bytes) => text.of(bytes));
  if (type === 'FIXED_LEN_BYTE_ARRAY')
    return words<Uint8Array>((bytes) =>
      bytes.reduce((hex, byte) => hex + byte.toString(16).padStart(2, '0'), '0x'),
    );
  if (type === 'INT96') {
    const nanoseconds = (value: bigint): number =>
      Number(((value >> 64n) - JULIAN_1970) * BigInt(PER_DAY.NANOS) + BigInt.asUintN(64, value));
    return { ...numbers(nanoseconds), toDays: counting(PER_DAY.NANOS) };
  }
  const unit = logical && 'unit' in logical ? logical.unit : /^TIME.*_(\w+)$/.exec(older)?.[1];
  const perDay = kind === 'DATE' ? 1 : PER_DAY[unit as keyof typeof PER_DAY];
  const isUnsigned = logical?.type === 'INTEGER' ? !logical.isSigned : older.startsWith('UINT');
  const toDays = perDay ? counting(perDay) : undefined;
  return { ...variable, toDays, convert: (stored) => wholeNumbers(stored, isUnsigned) };
}
