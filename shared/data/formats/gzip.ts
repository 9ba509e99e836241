import { InputError } from '#shared/errors.ts';
import { concat, type Chunks } from './chunks.ts';

const HEADER_BYTES = 10;
/** A member ends in its unpacked size. */
const SIZE_BYTES = 4;
/** The most that can be written to a decompressor and not yet read: two chunks, at deflate's best ratio. */
const MOST_PENDING = 2 * 65_536 * 1_032;

/** Packed bytes. Where they start like a member, `sizeBefore` is the size that the member before would declare. */
interface Piece {
  bytes: Uint8Array;
  sizeBefore?: number;
}

/** Browsers refuse whatever follows a member, so each member gets a decompressor of its own. */
export async function* gunzip(name: string, packed: Chunks): Chunks {
  const pieces = cutAtHeaders(packed);
  let next = await pieces.next();
  while (!next.done) {
    const { readable, writable } = new DecompressionStream('gzip');
    const [reader, writer] = [readable.getReader(), writable.getWriter()];
    let unpacked = 0;
    let sourceFault: unknown;
    // Packed data can look like a header by chance, but hardly with a fitting size before it.
    const endsMember = ({ sizeBefore = NaN }: Piece): boolean =>
      sizeBefore >= unpacked && sizeBefore <= unpacked + MOST_PENDING;
    // One chunk at a time, because Node's `pipeThrough` reads the whole file ahead.
    const feed = async (): Promise<void> => {
      while (!next.done) {
        await writer.write(next.value.bytes as Uint8Array<ArrayBuffer>);
        next = await pieces.next().catch((fault: unknown) => Promise.reject((sourceFault = fault)));
        if (!next.done && endsMember(next.value)) break;
      }
      await writer.close();
    };
    const fed = feed();
    // A fault on either side surfaces in `reader.read`.
    void fed.catch((fault: unknown) => Promise.allSettled([writer.abort(fault)]));
    try {
      for (let read = await reader.read(); !read.done; read = await reader.read()) {
        unpacked += read.value.length;
        yield read.value;
      }
      await fed;
      // Even a run of empty members can be cancelled.
      if (unpacked === 0) yield new Uint8Array();
    } catch {
      throw (
        sourceFault ??
        new InputError(`${name} is a gzip file that is damaged or cut short. Copy or pack it again.`)
      );
    } finally {
      await Promise.allSettled([reader.cancel()]);
    }
  }
}

function isHeader(bytes: Uint8Array, at: number): boolean {
  if (bytes[at + 1] !== 0x8b || bytes[at + 2] !== 8) return false;
  const [flags, effort, system] = [bytes[at + 3], bytes[at + 8], bytes[at + 9]];
  return flags < 32 && [0, 2, 4].includes(effort) && (system < 20 || system === 255);
}

async function* cutAtHeaders(packed: Chunks): AsyncGenerator<Piece, void> {
  // The end of each chunk waits for the next, since a size and a header may lie across the two.
  let held = new Uint8Array();
  for await (const chunk of packed) {
    const bytes = concat([held, chunk]);
    const searched = bytes.length - HEADER_BYTES;
    let from = 0;
    let sizeBefore: number | undefined;
    for (
      let at = bytes.indexOf(0x1f, SIZE_BYTES);
      at >= 0 && at <= searched;
      at = bytes.indexOf(0x1f, at + 1)
    ) {
      if (!isHeader(bytes, at)) continue;
      yield { bytes: bytes.subarray(from, at), sizeBefore };
      [from, sizeBefore] = [at, new DataView(bytes.buffer).getUint32(at - SIZE_BYTES, true)];
    }
    const end = Math.max(sizeBefore === undefined ? 0 : from + 1, searched + 1 - SIZE_BYTES);
    if (end > 0) yield { bytes: bytes.subarray(from, end), sizeBefore };
    held = bytes.slice(end);
  }
  if (held.length > 0) yield { bytes: held };
}
