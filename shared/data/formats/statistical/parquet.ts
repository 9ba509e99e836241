// Parquet, a page at a time: hyparquet's own loop makes an object of each cell, and believes each size.
// Its inner modules are used for that, so its version is pinned.
import { parquetHeader } from 'hyparquet/src/column.js';
import { parquetMetadata, parquetSchema } from 'hyparquet/src/metadata.js';
import type { ColumnMetaData, Encoding, SchemaElement, SchemaTree } from 'hyparquet/src/types.js';
import { InputError } from '#shared/errors.ts';
import { quoteAll } from '#shared/data/cells/gather.ts';
import { LIMITS, tooLarge } from '#shared/data/limits.ts';
import type { Dataset } from './dataset.ts';
import { replay, tailOf } from './held.ts';
import { ascii, BATCH_BYTES, check, part, unsigned, viewOf, type Input } from './input.ts';
import { BEST_RATIOS, unpack } from './parquet-packing.ts';
import { checkThrift, decoding } from './parquet-thrift.ts';
import { meaningOf, type Meaning } from './parquet-types.ts';
import { readRuns, readTexts, readValues } from './parquet-values.ts';
import type { Store } from './store.ts';

/** One column's part of a group of rows. */
interface Chunk {
  from: number;
  meta: ColumnMetaData;
  element: SchemaElement;
  store: Store;
}

const leavesOf = (node: SchemaTree): number =>
  node.children.reduce((sum, child) => sum + leavesOf(child), 0) || 1;

export async function read(file: Input, dataset: Dataset): Promise<void> {
  const pieces = await file.rest();
  const end = tailOf(pieces, 8);
  check(ascii(end, 4) === 'PAR1');
  const footer = tailOf(pieces, unsigned(end, 0, 4, true) + 8);
  checkThrift(footer);
  const metadata = decoding(() => parquetMetadata(footer.slice().buffer));
  dataset.checkSize(Number(metadata.num_rows), metadata.schema.length - 1);
  dataset.text.declare('utf-8');
  let leaves = 0;
  const all = decoding(() => parquetSchema(metadata)).children.map((node) => {
    const { element, children } = node;
    const leaf = leaves;
    leaves += leavesOf(node);
    return {
      element,
      leaf,
      meaning: children.length > 0 ? undefined : decoding(() => meaningOf(element, dataset.text)),
    };
  });
  const columns = all.filter(({ meaning }) => meaning);
  const others = all.filter(({ meaning }) => !meaning).map(({ element }) => element.name);
  if (others.length > 0)
    dataset.notices.push({
      message: `Left out ${quoteAll(others)}, whose cells are not single numbers or texts.`,
    });
  dataset.declare(
    columns.map(({ meaning }) => meaning!),
    Number(metadata.num_rows),
  );

  const input = replay(pieces, dataset.file);
  const pages = new Pages(input, dataset);
  for (const group of metadata.row_groups) {
    const rows = Number(group.num_rows);
    check(rows >= 0 && group.columns.length === leaves);
    if (rows === 0) continue;
    const chunks = columns.map(({ element, leaf }, index): Chunk => {
      const { meta_data: meta, file_path } = group.columns[leaf];
      check(meta && !file_path && meta.type === element.type && Number(meta.num_values) === rows);
      const [data, dictionary] = [meta.data_page_offset, meta.dictionary_page_offset].map(Number);
      return {
        from: dictionary > 0 && dictionary < data ? dictionary : data,
        meta,
        element,
        store: dataset.stores[index],
      };
    });
    const first = dataset.extend(rows);
    for (const chunk of chunks.sort((a, b) => a.from - b.from)) {
      await input.skip(chunk.from - input.position);
      await pages.read(chunk, first, first + rows);
    }
  }
}

class Pages {
  #unpacked = 0;

  constructor(
    private readonly input: Input,
    private readonly dataset: Dataset,
  ) {}

  async read({ meta: { codec }, element, store }: Chunk, first: number, end: number): Promise<void> {
    const { input } = this;
    check(codec);
    if (!(codec in BEST_RATIOS))
      throw new InputError(
        `${input.name} is a Parquet file packed with ${codec}. Write it with snappy, gzip or zstd.`,
      );
    const { convert, isText } = store.variable as Meaning;
    const decode = (bytes: Uint8Array, encoding: Encoding, count: number): ReturnType<typeof convert> =>
      isText && element.type === 'BYTE_ARRAY' && encoding === 'PLAIN'
        ? readTexts(bytes, count, this.dataset.text)
        : convert(readValues(bytes, encoding, count, element));
    const isOptional = element.repetition_type !== 'REQUIRED';
    let dictionary: ReturnType<typeof convert> = [];
    for (let row = first; row < end; await this.dataset.file.breathe()) {
      const header = await this.#header();
      const { type, data_page_header: older, data_page_header_v2: newer } = header;
      const packed = await input.take(header.compressed_page_size);
      // The newer kind of page has its levels before the packed part.
      const levelSize = newer?.definition_levels_byte_length ?? 0;
      const method = newer?.is_compressed === false ? 'UNCOMPRESSED' : codec;
      const rest = part(packed, levelSize, packed.length - levelSize);
      let bytes = await unpack(rest, method, header.uncompressed_page_size - levelSize);
      if (type === 'DICTIONARY_PAGE') {
        const count = header.dictionary_page_header?.num_values ?? -1;
        check(count >= 0 && count <= LIMITS.lines);
        dictionary = decode(bytes, 'PLAIN', count);
        continue;
      }
      const page = newer ?? older;
      check(page?.encoding && Number.isInteger(page.num_values) && page.num_values <= end - row);
      const isPresent = new Uint8Array(page.num_values);
      if (!isOptional) isPresent.fill(1);
      else if (newer) readRuns(part(packed, 0, levelSize), 1, isPresent);
      else {
        const levels = part(bytes, 4, unsigned(bytes, 0, 4, true));
        readRuns(levels, 1, isPresent);
        bytes = bytes.subarray(4 + levels.length);
      }
      let count = 0;
      for (let at = 0; at < isPresent.length; at++) count += isPresent[at];
      check(count <= isPresent.length);
      if (page.encoding.endsWith('DICTIONARY')) {
        const indices = new Int32Array(count);
        readRuns(bytes.subarray(1), bytes[0] ?? 0, indices);
        spread(dictionary, indices, isPresent, store, row);
      } else spread(decode(bytes, page.encoding, count), undefined, isPresent, store, row);
      row += isPresent.length;
    }
  }

  async #header(): Promise<ReturnType<typeof parquetHeader>> {
    const { input } = this;
    // Its size is not stated, and it may quote the page's longest texts.
    for (let size = BATCH_BYTES; ; size *= 16) {
      const bytes = await input.peek(size);
      try {
        checkThrift(bytes);
      } catch (error) {
        if (bytes.length < size || size > LIMITS.lineLength) throw error;
        continue;
      }
      const reader = { view: viewOf(bytes), offset: 0 };
      const header = decoding(() => parquetHeader(reader));
      await input.skip(reader.offset);
      const {
        uncompressed_page_size: unpacked,
        compressed_page_size: packed,
        data_page_header_v2: newer,
      } = header;
      check([unpacked, packed, newer?.definition_levels_byte_length ?? 0].every(Number.isInteger));
      if (unpacked > LIMITS.heldBytes) throw tooLarge(input.name, LIMITS.heldBytes, 'bytes held at once');
      if ((this.#unpacked += unpacked) > LIMITS.bytes)
        throw tooLarge(input.name, LIMITS.bytes, 'unpacked bytes');
      return header;
    }
  }
}

/** A page stores only the values that are present, as they are or as indices into a dictionary. */
function spread(
  values: ArrayLike<number | string>,
  indices: Int32Array | undefined,
  isPresent: Uint8Array,
  store: Store,
  first: number,
): void {
  const { isText } = store.variable;
  for (let at = 0, next = 0; at < isPresent.length; at++) {
    const index = !isPresent[at] ? -1 : indices ? indices[next++] : next++;
    check(index < values.length);
    if (isText) store.addText(first + at, index < 0 ? '' : (values[index] as string));
    else store.values[first + at] = index < 0 ? NaN : (values[index] as number);
  }
}
