// The values of a Parquet page. hyparquet believes the counts within one, so they are checked or read here.
import type { ColumnDecoder, DecodedArray, Encoding, SchemaElement } from 'hyparquet/src/types.js';
import { readDataPage } from 'hyparquet/src/datapage.js';
import { deltaBinaryUnpack } from 'hyparquet/src/delta.js';
import { readVarInt } from 'hyparquet/src/thrift.js';
import { LIMITS } from '#shared/data/limits.ts';
import { check, viewOf } from './input.ts';
import { decoding } from './parquet-thrift.ts';
import type { Text } from './text.ts';

/** Small whole numbers, as runs of one value and groups of packed bits. */
export function readRuns(bytes: Uint8Array, width: number, output: Int32Array | Uint8Array): void {
  check(width <= 24);
  const reader = { view: viewOf(bytes), offset: 0 };
  const mask = (1 << width) - 1;
  for (let filled = 0; filled < output.length;) {
    const head = readVarInt(reader);
    const count = (head >>> 1) * (head & 1 ? 8 : 1);
    const end = Math.min(output.length, filled + count);
    let at = reader.offset;
    let bits = 0;
    let held = 0;
    if (head & 1) {
      for (; filled < end; bits >>>= width, held -= width) {
        for (; held < width; held += 8) bits |= bytes[at++] << held;
        output[filled++] = bits & mask;
      }
    } else {
      for (; held < width; held += 8) bits |= bytes[at++] << held;
      output.fill(bits, filled, (filled = end));
    }
    check((reader.offset = at) <= bytes.length);
  }
}

/** Each after its length. Through hyparquet, a column of identifiers would take more memory than in a CSV. */
export function readTexts(bytes: Uint8Array, count: number, text: Text): string[] {
  const view = viewOf(bytes);
  const texts: string[] = [];
  for (let at = 0; texts.length < count;) {
    const from = at + 4;
    at = from + view.getUint32(at, true);
    check(at <= bytes.length);
    texts.push(text.of(bytes, from, at));
  }
  return texts;
}

function checkDeltas(bytes: Uint8Array, encoding: Encoding, count: number): void {
  const reader = { view: viewOf(bytes), offset: 0 };
  let total = 0;
  for (let lists = encoding === 'DELTA_BYTE_ARRAY' ? 2 : 1; lists > 0; lists--) {
    const start = { ...reader };
    const [block, parts, claimed] = [0, 1, 2].map(() => readVarInt(start));
    check(block > 0 && parts > 0 && block % parts === 0 && claimed === count);
    if (encoding === 'DELTA_BINARY_PACKED') return;
    const lengths = new Int32Array(count);
    deltaBinaryUnpack(reader, count, lengths);
    for (const length of lengths) check(length >= 0 && (total += length) <= LIMITS.heldBytes);
  }
}

export function readValues(
  bytes: Uint8Array,
  encoding: Encoding,
  count: number,
  element: SchemaElement,
): DecodedArray {
  if (count === 0) return [];
  if (encoding === 'RLE') {
    const truths = new Uint8Array(count);
    readRuns(bytes.subarray(4), 1, truths);
    return truths;
  }
  return decoding(() => {
    if (encoding.startsWith('DELTA')) checkDeltas(bytes, encoding, count);
    else if (encoding !== 'ALP') {
      const least = element.type === 'FIXED_LEN_BYTE_ARRAY' ? element.type_length! : 1 / 8;
      check(!encoding.endsWith('DICTIONARY') && least > 0 && count * least <= bytes.length);
    }
    // With no path there are no levels, which have been read already.
    const decoder = { type: element.type, element, schemaPath: [] } as unknown as ColumnDecoder;
    const levels = { definition_level_encoding: 'RLE', repetition_level_encoding: 'RLE' } as const;
    return readDataPage(bytes, { num_values: count, encoding, ...levels }, decoder).dataPage;
  });
}
