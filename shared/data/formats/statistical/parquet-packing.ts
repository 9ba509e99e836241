import { decompress } from 'fzstd';
import { snappyUncompress } from 'hyparquet/src/snappy.js';
import { concat } from '#shared/data/formats/chunks.ts';
import { inflate } from './held.ts';
import { check } from './input.ts';
import { decoding } from './parquet-thrift.ts';

/** The methods that are read, each with the best ratio that it can reach. */
export const BEST_RATIOS: Record<string, number> = {
  UNCOMPRESSED: 1,
  SNAPPY: 22,
  LZ4_RAW: 256,
  GZIP: 1_032,
  ZSTD: 32_768,
};

/** The result ends where its buffer does, which is the only end that hyparquet's decoders heed. */
export async function unpack(packed: Uint8Array, codec: string, size: number): Promise<Uint8Array> {
  check(size >= 0 && size <= packed.length * BEST_RATIOS[codec]);
  if (codec === 'UNCOMPRESSED' || size === 0) return packed.slice(0, size);
  if (codec === 'GZIP') {
    const parts: Uint8Array[] = [];
    for await (const chunk of inflate(packed, 'gzip', size)) parts.push(chunk);
    return concat(parts);
  }
  const page = new Uint8Array(size);
  if (codec === 'ZSTD') check(decoding(() => decompress(packed, page)).length === size);
  else decoding(() => (codec === 'SNAPPY' ? snappyUncompress : unpackLz4)(packed, page));
  return page;
}

/** Plain bytes and repeats of earlier ones, in turn. */
function unpackLz4(packed: Uint8Array, page: Uint8Array): void {
  let at = 0;
  let filled = 0;
  const lengthOf = (start: number): number => {
    let length = start;
    for (let more = start === 15; more; more = packed[at++] === 255) length += packed[at];
    check(filled + length <= page.length);
    return length;
  };
  while (at < packed.length) {
    const token = packed[at++];
    for (let left = lengthOf(token >> 4); left > 0; left--) page[filled++] = packed[at++];
    if (at >= packed.length) break;
    const back = packed[at++] + 256 * packed[at++];
    check(back > 0 && back <= filled);
    for (let left = lengthOf(token & 15) + 4; left > 0; left--, filled++) page[filled] = page[filled - back];
  }
  check(at === packed.length && filled === page.length);
}
